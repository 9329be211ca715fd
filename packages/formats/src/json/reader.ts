import { ArrayColumn, type Batch } from '#columns/batches/column.js';
import { batchFrom } from '#columns/batches/row-batches.js';
import { NullableColumn, RowState } from '#columns/batches/views.js';
import type { JsonLinesFormat } from '#core/plan/file-formats.js';
import type { FileSplit } from '#core/plan/ops.js';
import type { Projection } from '#core/plan/projection.js';
import type { SplitReader } from '../io/format.js';
import type { ReadReport } from '../io/read-report.js';
import type { TextChunk } from '../text/chunk.js';
import { type LineRange, TextInput } from '../text/input.js';
import { CR, LF, splitLines } from '../text/lines.js';
import { mayHoldBigInteger, parseLine } from './parse-line.js';
import { Scanner } from './scanner.js';
import { MAX_SCANNED_BYTES } from './tokens.js';

/** A smaller file is parsed sooner than the scanner warms up, if nothing can be left out. */
const MIN_FLAT_BYTES = 8 << 20;
const MAX_FLAT_FIELDS = 100;

/** For a line that is blank or skipped. */
const NO_ROW = Symbol('no row');

const ONE_VALUE_A_LINE =
  'JSON Lines has one whole value on each line. If the file is one JSON array or object, ' +
  'read it with wholeTextFiles() and JSON.parse().';

export function jsonLinesReader(format: JsonLinesFormat, projection: Projection): SplitReader {
  return function* (file, split, report) {
    const input = new TextInput(file, format, report);
    const range = input.rangeOf(split);
    if (range) yield* new RangeReader(format, input, range, report).batches(split, projection);
  };
}

/** The keys of the first line, if it is a flat record. Lines with just those keys fit typed columns whole. */
function flatShapeOf(chunk: TextChunk): Projection {
  // Strings with escapes would be both scanned and parsed.
  if (chunk.bytes.subarray(0, chunk.length).includes('\\')) return undefined;
  const line = chunk.text(0, lineEnd(chunk, 0));
  let entries: [string, unknown][];
  try {
    entries = line.startsWith('{') ? Object.entries(JSON.parse(line)) : [];
  } catch {
    return undefined;
  }
  const isFlat = entries.every(([, value]) => typeof value !== 'object' || value === null);
  if (!isFlat || entries.length === 0 || entries.length > MAX_FLAT_FIELDS) return undefined;
  return new Map(entries.map(([name]) => [name, undefined]));
}

function lineEnd({ bytes, length }: TextChunk, start: number): number {
  let at = start;
  while (at < length && bytes[at] !== LF && bytes[at] !== CR) at++;
  return at;
}

class RangeReader {
  readonly #format: JsonLinesFormat;
  readonly #input: TextInput;
  readonly #range: LineRange;
  readonly #report: ReadReport;
  /** How many lines have been read. */
  #lines = 0;
  /** The current batch's rows that the scanner left out. Once there was one, this stays, and so does the layout. */
  #unusual: Map<number, unknown> | undefined;

  constructor(format: JsonLinesFormat, input: TextInput, range: LineRange, report: ReadReport) {
    this.#format = format;
    this.#input = input;
    this.#range = range;
    this.#report = report;
  }

  *batches(split: FileSplit, projection: Projection): Generator<Batch> {
    let scanner: Scanner | undefined;
    for (const chunk of this.#input.chunks(this.#range)) {
      if (this.#lines === 0) scanner = this.#scannerFor(projection, chunk);
      if (scanner && !scanner.hasGivenUp && chunk.length < MAX_SCANNED_BYTES) yield* this.#scanned(chunk, scanner);
      else yield* batchFrom((rows) => this.#parseAll(chunk.decoded(), rows));
      if (split.start === 0 && this.#lines === 1) this.#warnIfOneArray(chunk.decoded());
    }
  }

  #scannerFor(projection: Projection, first: TextChunk): Scanner | undefined {
    const isExact = projection === undefined;
    const wanted = isExact && this.#input.file.size >= MIN_FLAT_BYTES ? flatShapeOf(first) : projection;
    const { bigIntegers } = this.#format;
    const parse = (json: string): unknown => parseLine(json, bigIntegers);
    return wanted && new Scanner(wanted, { parse, roundsIntegers: bigIntegers === 'number', isExact });
  }

  /** The rows before an error are given first, so what `take` sees never depends on splits. */
  *#scanned(chunk: TextChunk, scanner: Scanner): Generator<Batch> {
    this.#unusual?.clear();
    scanner.begin(chunk, 0, chunk.length, 0);
    try {
      this.#scan(chunk, scanner);
    } catch (error) {
      if (scanner.rows > 0) yield this.#batchOf(chunk, scanner);
      throw error;
    }
    if (scanner.rows > 0) yield this.#batchOf(chunk, scanner);
  }

  #scan(chunk: TextChunk, scanner: Scanner): void {
    for (let at = 0; at < chunk.length; ) {
      const before = scanner.rows;
      at = scanner.scanLines(at, chunk.length);
      this.#lines += scanner.rows - before;
      if (at < chunk.length) at = this.#parseUnusual(chunk, scanner, at);
    }
  }

  /** Gives where the next line starts. */
  #parseUnusual(chunk: TextChunk, scanner: Scanner, start: number): number {
    const end = lineEnd(chunk, start);
    const value = this.#parse(chunk.text(start, end), this.#format.bigIntegers);
    this.#lines++;
    if (value === NO_ROW) {
      scanner.dropRow();
    } else {
      (this.#unusual ??= new Map()).set(scanner.rows, value);
      scanner.skipRow();
    }
    return chunk.bytes[end] === CR && chunk.bytes[end + 1] === LF ? end + 2 : end + 1;
  }

  #batchOf(chunk: TextChunk, scanner: Scanner): Batch {
    const to = scanner.rows;
    const records = scanner.finish(chunk);
    if (this.#unusual === undefined) return { rows: records, from: 0, to };
    const states = new Uint8Array(to);
    const others: unknown[] = new Array(to);
    for (const [row, value] of this.#unusual) {
      states[row] = RowState.other;
      others[row] = value;
    }
    return { rows: new NullableColumn(records, states, new ArrayColumn(others)), from: 0, to };
  }

  #parseAll(text: string, rows: unknown[]): void {
    const given = this.#format.bigIntegers;
    const bigIntegers = given !== 'number' && mayHoldBigInteger(text) ? given : 'number';
    for (const line of splitLines(text)) {
      const value = this.#parse(line, bigIntegers);
      if (value !== NO_ROW) rows.push(value);
      this.#lines++;
    }
  }

  #parse(line: string, bigIntegers: JsonLinesFormat['bigIntegers']): unknown {
    if (line === '') return NO_ROW;
    try {
      return parseLine(line, bigIntegers);
    } catch (error) {
      return this.#parseTrimmed(line, (error as Error).message);
    }
  }

  /** Files that were joined end to end have byte-order marks within, which count as blank here. */
  #parseTrimmed(line: string, problem: string): unknown {
    const trimmed = line.trim();
    if (trimmed === '') return NO_ROW;
    try {
      if (trimmed !== line) return parseLine(trimmed, this.#format.bigIntegers);
    } catch {
      // The first problem speaks of the line as it is in the file.
    }
    const index = this.#lines;
    this.#report.reject({
      path: this.#input.file.path,
      place: (cheaply) => this.#input.placeOf(this.#range.from, index, cheaply),
      text: line,
      problem,
      remedy: /^[[{]$|[,[{]$/.test(trimmed) ? ONE_VALUE_A_LINE : undefined,
    });
    return NO_ROW;
  }

  #warnIfOneArray(text: string): void {
    const { file, isSplittable } = this.#input;
    const isWholeFile = !isSplittable || this.#range.to >= file.size;
    if (!isWholeFile || !/^\s*\[\s*\{/.test(text) || /part-\d+[^/\\]*$/.test(file.path)) return;
    const message = `read ${file.path} as one row, since it is one JSON array. Add .flatMap((rows) => rows) to get its elements.`;
    this.#report.warn('JSON_ARRAY', message);
  }
}
