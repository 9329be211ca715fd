// Reads JSON Lines, and knows a file that is one JSON array instead.
import type { JsonFormat } from '#core/plan/file-formats.js';
import type { ReadHints, SplitReader } from '../io/format.js';
import { type BadRow, type ReadReport, unsettledRow } from '../io/read-report.js';
import { TextInput } from '../text/input.js';
import { ValueReader } from './reader.js';

const ONE_VALUE_A_LINE =
  'JSON Lines has one whole value on each line. If the file is one JSON object, read it with wholeTextFiles() and ' +
  'JSON.parse().';
const ONE_ARRAY = 'The file is one JSON array, and not a value on each line. Read its elements with jsonFile().';

export function jsonLinesReader(format: JsonFormat, hints: ReadHints): SplitReader {
  return function* (file, split, report) {
    const input = new TextInput(file, format, report);
    const range = input.rangeOf(split);
    if (range === undefined) return;
    let isOneArray: boolean | undefined;
    const reader = new ValueReader(format, hints, file.size, (index, fault) => {
      const row: BadRow = { ...fault, path: file.path, place: (cheaply) => input.placeOf(range.from, index, cheaply) };
      // Every split looks at the file's beginning, so that the advice is the same whichever task fails first.
      if ((isOneArray ??= isArrayOverLines(input.head()))) {
        if (!format.skipsBadRows) throw unsettledRow({ ...row, remedy: ONE_ARRAY });
        report.warn('JSON_ARRAY', `left out elements of ${file.path} as bad rows. ${ONE_ARRAY}`);
      }
      const isPart = /[,[{]$|^[\]}]$/.test(row.text.trim());
      report.reject({ remedy: isOneArray ? ONE_ARRAY : isPart ? ONE_VALUE_A_LINE : undefined, ...row });
    });
    const isWholeFile = split.start === 0 && (!input.isSplittable || range.to >= file.size);
    let startsWithRecords = false;
    for (const chunk of input.chunks(range, reader)) {
      yield* reader.batchesOf(chunk);
      if (isWholeFile && reader.lines === 1) startsWithRecords = /^\s*\[\s*\{/.test(chunk.decoded());
    }
    if (startsWithRecords && reader.lines === 1) warnOfOneArray(file.path, report);
  };
}

/** Within one array, a line that ends a value is never followed by one that starts a value. */
function isArrayOverLines(head: string): boolean {
  const lines = head
    .split(/[\r\n]/)
    .map((line) => line.trim())
    .filter((line) => line !== '');
  const startsValue = (line: string, i: number): boolean =>
    i > 0 && /^[^,:\]}]/.test(line) && !/[,:[{]$/.test(lines[i - 1]);
  return lines.length > 1 && lines[0].startsWith('[') && !lines.some(startsValue);
}

function warnOfOneArray(path: string, report: ReadReport): void {
  if (/part-\d+[^/\\]*$/.test(path)) return;
  report.warn('JSON_ARRAY', `read ${path} as one row, since it is one JSON array. Read its elements with jsonFile().`);
}
