// Gives a part the columns of all parts. Fields keep their bytes, and only move to their place in the line.
import { appendSpan } from '#columns/bytes/append-strings.js';
import { ByteBuffer } from '#columns/bytes/byte-buffer.js';
import type { Inference, PartReport } from '../io/format.js';
import type { InputFile } from '../io/input-file.js';
import type { PartFile } from '../io/part-file.js';
import { noColumns } from '../tables/rows.js';
import { type CsvWriteFormat, LineWriter, quotingRule } from './line-writer.js';
import { QUOTE } from './quotes.js';
import type { CsvLayout } from './writer.js';

export function repairCsv(part: PartFile, format: CsvWriteFormat, original: InputFile, found: Inference): PartReport {
  const { headerBytes, formulas } = found.layout as CsvLayout;
  const { columns = [], delimiter } = format;
  if (columns.length === 0 && !found.isComplete) throw noColumns();
  const names = columns.map(([name]) => name);
  const oldIndexes = new Map(found.columns.map(([name], index) => [name, index]));
  const sources = names.map((name) => oldIndexes.get(name) ?? columns.length);
  const [loneRule, rule] = [quotingRule(delimiter, true), quotingRule(delimiter, names.length === 1)];
  const lines = new LineWriter(part, format);
  lines.writeHeader(names);

  function appendField(text: ByteBuffer, start: number, end: number, wasLone: boolean): void {
    let dropsQuotes = false;
    if (text.bytes[start] === QUOTE) {
      // Quotes go if they only marked an empty row, or if only a lone column needs them.
      const inner = wasLone ? text.bytes.toString('utf8', start + 1, end - 1) : '';
      dropsQuotes = end - start === 2 || (loneRule.test(inner) && !rule.test(inner));
    }
    if (dropsQuotes) appendSpan(part.buffer, text, start + 1, end - 1);
    else appendSpan(part.buffer, text, start, end);
  }

  const splitter = new LineSplitter(delimiter, (text, starts, count) => {
    for (let i = 0; i < sources.length; i++) {
      const source = sources[i];
      if (i > 0) lines.appendDelimiter();
      if (source < count) appendField(text, starts[source], starts[source + 1] - 1, count === 1);
    }
    lines.endLine(sources.length);
  });
  let skipped = 0;
  for (const chunk of format.compression === 'gzip' ? original.content() : original.chunks(0, Infinity)) {
    splitter.push(chunk.subarray(headerBytes - skipped));
    skipped = Math.min(headerBytes, skipped + chunk.length);
  }
  return { warnings: lines.warnings(names, formulas) };
}

/** Field `i` starts at `starts[i]`, and ends one byte before the next would start. */
type TakeLine = (text: ByteBuffer, starts: readonly number[], count: number) => void;

/** Splits the writer's own lines, in which each quote opens or closes a quoted stretch. */
class LineSplitter {
  readonly #delimiter: number;
  readonly #take: TakeLine;
  readonly #text = new ByteBuffer();
  readonly #starts = [0];
  #count = 0;
  #isQuoted = false;

  constructor(delimiter: string, take: TakeLine) {
    this.#delimiter = delimiter.charCodeAt(0);
    this.#take = take;
  }

  push(chunk: Uint8Array): void {
    const text = this.#text;
    const starts = this.#starts;
    const delimiter = this.#delimiter;
    const from = text.length;
    text.append(chunk);
    const { bytes, length } = text;
    for (let at = from; at < length; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) this.#isQuoted = !this.#isQuoted;
      if ((byte !== delimiter && byte !== 0x0a) || this.#isQuoted) continue;
      starts[++this.#count] = at + 1;
      if (byte === delimiter) continue;
      this.#take(text, starts, this.#count);
      starts[0] = at + 1;
      this.#count = 0;
    }
    this.#dropWholeLines();
  }

  #dropWholeLines(): void {
    const dropped = this.#starts[0];
    if (dropped === 0) return;
    this.#text.bytes.copyWithin(0, dropped, this.#text.length);
    this.#text.length -= dropped;
    for (let i = 0; i <= this.#count; i++) this.#starts[i] -= dropped;
  }
}
