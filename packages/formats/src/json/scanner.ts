// Turns lines of JSON into typed columns. It takes only the usual lines, and leaves the others to its caller.
import type { RecordColumn } from '#columns/batches/nested.js';
import type { Utf8Chunk } from '#columns/batches/utf8.js';
import type { Projection } from '#core/plan/projection.js';
import { Field, Kind, type Parse } from './field.js';
import { FAILED, scanned } from './tokens.js';
import { recordEnd, scanInto, type Target } from './values.js';

const { bytes } = scanned;

/** After so many batches in a row whose lines were mostly unusual, the scanner costs more than it saves. */
const MAX_POOR_BATCHES = 4;

export interface ScanRules {
  /** Parses a value that has no typed form. */
  readonly parse: Parse;
  readonly roundsIntegers: boolean;
  /** Whether a usual line has just the keys of the projection, in their order. */
  readonly isExact: boolean;
}

/** Serves one reader. Between `begin` and `finish`, no other scanner may be used. */
export class Scanner {
  readonly #rules: ScanRules;
  readonly #fields: Field[] = [];
  readonly #target: Target;
  #capacity = 0;
  /** The fields are missing in all rows from this one on. */
  #usedRows = 0;
  #unscannedRows = 0;
  #poorBatches = 0;

  constructor(projection: NonNullable<Projection>, rules: ScanRules) {
    new Field(projection, this.#fields);
    this.#rules = rules;
    this.#target = { fields: this.#fields, allowsUnwanted: !rules.isExact, roundsIntegers: rules.roundsIntegers };
  }

  get hasGivenUp(): boolean {
    return this.#poorBatches >= MAX_POOR_BATCHES;
  }

  /** Starts a batch whose lines lie between `start` and `end`, which is below `MAX_SCANNED_BYTES`. */
  begin(chunk: Utf8Chunk, start: number, end: number): void {
    scanInto(this.#target);
    bytes.set(chunk.bytes.subarray(start, end), start);
    bytes[end] = 0x0a;
    for (const field of this.#fields) field.kinds.fill(Kind.missing, 0, this.#usedRows);
    this.#usedRows = 0;
    this.#unscannedRows = 0;
  }

  /** Makes the line at `start` the row `row`. Gives where its line end is, or `FAILED` if it is unusual. */
  scanLine(start: number, row: number): number {
    this.#use(row);
    const end = recordEnd(start, row);
    if (end === FAILED || (bytes[end] !== 0x0a && bytes[end] !== 0x0d)) return FAILED;
    return this.#rules.isExact && !this.#hasAllInOrder(row) ? FAILED : end;
  }

  /** The same for a span, whatever follows it. Tells whether it is usual. */
  scanSpan(start: number, end: number, row: number): boolean {
    const following = bytes[end];
    bytes[end] = 0x0a;
    const isUsual = this.scanLine(start, row) === end;
    bytes[end] = following;
    return isUsual;
  }

  /** Undoes a scan that failed, so that the next line can have the row. */
  clear(row: number): void {
    for (const field of this.#fields) field.kinds[row] = Kind.missing;
  }

  /** Leaves a row to the caller. */
  skip(row: number): void {
    this.#use(row);
    this.#unscannedRows++;
    for (const field of this.#fields) field.kinds[row] = Kind.unscanned;
  }

  /** The column is valid until the next `begin`. It holds anything at the rows that were skipped. */
  finish(chunk: Utf8Chunk, from: number, to: number): RecordColumn {
    this.#poorBatches = 2 * this.#unscannedRows > to - from ? this.#poorBatches + 1 : 0;
    return this.#fields[0].records({ chunk, from, to, parse: this.#rules.parse });
  }

  #use(row: number): void {
    this.#usedRows = row + 1;
    if (row >= this.#capacity) this.#grow(row);
  }

  #grow(row: number): void {
    this.#capacity = 2 * row + 64;
    for (const field of this.#fields) field.grow(this.#capacity);
  }

  #hasAllInOrder(row: number): boolean {
    const fields = this.#fields;
    let previous = -1;
    for (let i = 1; i < fields.length; i++) {
      const { kinds, starts } = fields[i];
      if (kinds[row] === Kind.missing || starts[row] < previous) return false;
      previous = starts[row];
    }
    return true;
  }
}
