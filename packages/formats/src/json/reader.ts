import { batchFrom } from '#columns/batches/row-batches.js';
import type { JsonLinesFormat } from '#core/plan/file-formats.js';
import type { SplitReader } from '../io/format.js';
import { TextInput } from '../text/input.js';
import { splitLines } from '../text/lines.js';
import { mayHoldBigInteger, parseLine } from './parse-line.js';

export function jsonLinesReader(format: JsonLinesFormat): SplitReader {
  return function* (file, split, report) {
    const input = new TextInput(file, format, report);
    const range = input.rangeOf(split);
    if (range === undefined) return;
    let index = 0;

    function parseAll(text: string, rows: unknown[]): void {
      const bigIntegers = format.bigIntegers !== 'number' && mayHoldBigInteger(text) ? format.bigIntegers : 'number';
      for (const line of splitLines(text)) {
        const at = index++;
        if (line === '') continue;
        try {
          rows.push(parseLine(line, bigIntegers));
        } catch (error) {
          // Files that were joined end to end have byte-order marks within, which count as blank here.
          const trimmed = line.trim();
          if (trimmed === '' || tryAgain(trimmed, line, rows)) continue;
          report.reject({
            path: file.path,
            place: (cheaply) => input.placeOf(range!.from, at, cheaply),
            text: line,
            problem: (error as Error).message,
            remedy: /^[[{]$|[,[{]$/.test(trimmed) ? ONE_VALUE_A_LINE : undefined,
          });
        }
      }
    }

    function tryAgain(trimmed: string, line: string, rows: unknown[]): boolean {
      if (trimmed === line) return false;
      try {
        rows.push(parseLine(trimmed, format.bigIntegers));
        return true;
      } catch {
        return false;
      }
    }

    for (const text of input.read(range)) {
      yield* batchFrom((rows) => parseAll(text, rows));
      const isWholeFile = split.start === 0 && index === 1 && (!input.isSplittable || range.to >= file.size);
      if (isWholeFile && /^\s*\[\s*\{/.test(text) && !/part-\d+[^/\\]*$/.test(file.path)) {
        const message = `read ${file.path} as one row, since it is one JSON array. Add .flatMap((rows) => rows) to get its elements.`;
        report.warn('JSON_ARRAY', message);
      }
    }
  };
}

const ONE_VALUE_A_LINE =
  'JSON Lines has one whole value on each line. If the file is one JSON array or object, ' +
  'read it with wholeTextFiles() and JSON.parse().';
