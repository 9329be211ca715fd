// Makes rows of lines that each hold a JSON value.
import { ArrayColumn, type Batch, type Column } from '#columns/batches/column.js';
import { batchFrom } from '#columns/batches/row-batches.js';
import { NullableColumn, RowState } from '#columns/batches/views.js';
import type { JsonFormat } from '#core/plan/file-formats.js';
import type { Projection } from '#core/plan/projection.js';
import type { Prefilter, ReadHints } from '../io/format.js';
import type { BadRow } from '../io/read-report.js';
import type { TextChunk } from '../text/chunk.js';
import { DAMAGE, damageIn } from '../text/damage.js';
import { CR, LF, splitLines } from '../text/lines.js';
import { ParsedColumn } from './field.js';
import { mayHoldBigInteger, parseLine } from './parse-line.js';
import { PrefilteredColumn, PrefilterTally } from './prefilter.js';
import { Scanner } from './scanner.js';
import { MAX_SCANNED_BYTES } from './tokens.js';

/** A smaller file is parsed sooner than the scanner warms up, if nothing can be left out. */
const MIN_FLAT_BYTES = 8 << 20;
const MAX_FLAT_FIELDS = 100;

/** For a line that is blank or skipped. */
const NO_ROW = Symbol('no row');

/** What is wrong with a line. */
export type Fault = Pick<BadRow, 'text' | 'problem' | 'remedy'>;

/** Throws, or notes that the line at `index` is skipped. */
type Reject = (index: number, fault: Fault) => void;

/** The keys of the first line, if it is a flat record. Lines with just those keys fit typed columns whole. */
function flatShapeOf(chunk: TextChunk): Projection {
  const line = chunk.text(0, lineEnd(chunk, 0)).trimStart();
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

/** Serves the chunks of one split. */
export class ValueReader {
  readonly #format: JsonFormat;
  readonly #projection: Projection;
  #prefilter: Prefilter | undefined;
  readonly #tally = new PrefilterTally();
  readonly #fileSize: number;
  readonly #reject: Reject;
  #scanner: Scanner | undefined;
  /** How many lines have been read. */
  #lines = 0;
  /** The current batch's rows that the scanner left out. Once there was one, this stays, and so does the layout. */
  #unusual: Map<number, unknown> | undefined;

  constructor(format: JsonFormat, { projection, prefilter }: ReadHints, fileSize: number, reject: Reject) {
    this.#format = format;
    this.#projection = projection;
    this.#prefilter = prefilter;
    this.#fileSize = fileSize;
    this.#reject = reject;
  }

  get lines(): number {
    return this.#lines;
  }

  get scans(): boolean {
    return this.#scanner?.pays ?? false;
  }

  batchesOf(chunk: TextChunk): Generator<Batch> {
    const dropsPrefilter = this.#prefilter !== undefined && !this.#tally.pays;
    if (dropsPrefilter) this.#prefilter = undefined;
    if (this.#lines === 0 || dropsPrefilter) this.#scanner = this.#scannerFor(this.#projection, chunk);
    const scanner = this.#scanner;
    const scans = scanner && !scanner.hasGivenUp && chunk.length < MAX_SCANNED_BYTES && !chunk.isDamaged;
    return scans ? this.#scanned(chunk, scanner) : batchFrom((rows) => this.#parseAll(chunk, rows));
  }

  #scannerFor(projection: Projection, first: TextChunk): Scanner | undefined {
    const shape = projection === undefined && this.#fileSize >= MIN_FLAT_BYTES ? flatShapeOf(first) : undefined;
    // Typed columns are filtered before any row is built.
    if (shape !== undefined) this.#prefilter = undefined;
    const wanted = projection ?? shape ?? this.#prefilter?.projection;
    const roundsIntegers = this.#format.bigIntegers === 'number';
    return wanted && new Scanner(wanted, { parse: this.#parseValid, roundsIntegers, isExact: shape !== undefined });
  }

  readonly #parseValid = (json: string): unknown => parseLine(json, this.#format.bigIntegers);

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
    let records: Column = scanner.finish(chunk);
    if (this.#prefilter !== undefined) {
      const wholeValues = new ParsedColumn(scanner.linesIn(chunk), this.#parseValid);
      records = new PrefilteredColumn(records, wholeValues, this.#prefilter.passes, this.#tally);
    }
    if (this.#unusual === undefined) return { rows: records, from: 0, to };
    const states = new Uint8Array(to);
    const others: unknown[] = new Array(to);
    for (const [row, value] of this.#unusual) {
      states[row] = RowState.other;
      others[row] = value;
    }
    return { rows: new NullableColumn(records, states, new ArrayColumn(others)), from: 0, to };
  }

  #parseAll(chunk: TextChunk, rows: unknown[]): void {
    for (const text of chunk.decodedPieces()) this.#parseLines(text, chunk.isDamaged, rows);
  }

  #parseLines(text: string, isDamaged: boolean, rows: unknown[]): void {
    const given = this.#format.bigIntegers;
    const bigIntegers = given !== 'number' && mayHoldBigInteger(text) ? given : 'number';
    for (const line of splitLines(text)) {
      if (isDamaged && line.includes(DAMAGE)) this.#reject(this.#lines, damageIn(line));
      else {
        const value = this.#parse(line, bigIntegers);
        if (value !== NO_ROW) rows.push(value);
      }
      this.#lines++;
    }
  }

  #parse(line: string, bigIntegers: JsonFormat['bigIntegers']): unknown {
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
    this.#reject(this.#lines, { text: line, problem });
    return NO_ROW;
  }
}
