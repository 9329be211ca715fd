// Turns lines of JSON into typed columns. It takes only the usual lines, and leaves the others to its caller.
import type { RecordColumn } from '#columns/batches/nested.js';
import { type Utf8Chunk, Utf8Column } from '#columns/batches/utf8.js';
import type { Projection } from '#core/plan/projection.js';
import { CR, LF } from '../text/lines.js';
import { Field, Kind, Level, type Parse } from './field.js';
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
  /** The number of the next row. */
  rows = 0;
  readonly #rules: ScanRules;
  readonly #lines = new Level();
  readonly #fields = this.#lines.fields;
  readonly #target: Target;
  #capacity = 0;
  #firstRow = 0;
  #unscannedRows = 0;
  #poorBatches = 0;

  constructor(projection: NonNullable<Projection>, rules: ScanRules) {
    const fields: Field[] = [];
    new Field(projection, this.#lines, fields);
    this.#rules = rules;
    this.#target = { fields, allowsUnwanted: !rules.isExact, roundsIntegers: rules.roundsIntegers };
  }

  /** Whether most lines of the last batch were usual. */
  get pays(): boolean {
    return this.#poorBatches === 0;
  }

  get hasGivenUp(): boolean {
    return this.#poorBatches >= MAX_POOR_BATCHES;
  }

  /** Starts a batch whose lines lie between `start` and `end`, which is below `MAX_SCANNED_BYTES`. */
  begin(chunk: Utf8Chunk, start: number, end: number, firstRow: number): void {
    scanInto(this.#target);
    bytes.set(chunk.bytes.subarray(start, end), start);
    bytes[end] = LF;
    for (const field of this.#fields) field.kinds.fill(Kind.missing, this.#firstRow, this.rows + 1);
    this.#lines.dropItemsFrom(0);
    this.#firstRow = firstRow;
    this.rows = firstRow;
    this.#unscannedRows = 0;
  }

  /** Makes rows of the lines from `start` on, until one is unusual. Gives where it stopped, which may be past `end`. */
  scanLines(start: number, end: number): number {
    const { isExact } = this.#rules;
    const [line] = this.#fields;
    let at = start;
    let row = this.rows;
    for (; at < end; row++) {
      if (row >= this.#capacity) this.#grow(row);
      const stop = recordEnd(at, row);
      if (stop === FAILED || (bytes[stop] !== LF && bytes[stop] !== CR)) break;
      if (isExact && !this.#hasAllInOrder(row)) break;
      line.starts[row] = at;
      line.ends[row] = stop;
      at = bytes[stop] === CR && bytes[stop + 1] === LF ? stop + 2 : stop + 1;
    }
    this.rows = row;
    return at;
  }

  /** Makes a row of a span, whatever follows it, unless it is unusual. Tells whether it did. */
  trySpan(start: number, end: number): boolean {
    if (this.rows >= this.#capacity) this.#grow(this.rows);
    const following = bytes[end];
    bytes[end] = LF;
    const isUsual = recordEnd(start, this.rows) === end;
    bytes[end] = following;
    if (isUsual) this.rows++;
    return isUsual;
  }

  /** Undoes the scan of an unusual line, so that the next line can have its row. */
  dropRow(): void {
    for (const field of this.#fields) field.kinds[this.rows] = Kind.missing;
    this.#lines.dropItemsFrom(this.rows);
  }

  /** Leaves the next row to the caller. */
  skipRow(): void {
    if (this.rows >= this.#capacity) this.#grow(this.rows);
    for (const field of this.#fields) field.kinds[this.rows] = Kind.unscanned;
    this.#lines.dropItemsFrom(this.rows);
    this.#unscannedRows++;
    this.rows++;
  }

  /** The column is valid until the next `begin`. It holds anything at the rows that were skipped. */
  finish(chunk: Utf8Chunk): RecordColumn {
    const [from, to] = [this.#firstRow, this.rows];
    this.#poorBatches = 2 * this.#unscannedRows > to - from ? this.#poorBatches + 1 : 0;
    return this.#fields[0].records({ chunk, from, to, parse: this.#rules.parse });
  }

  /** The text of each row that `scanLines` made. It is valid as long as the column of `finish`. */
  linesIn(chunk: Utf8Chunk): Utf8Column {
    const [{ starts, ends }] = this.#fields;
    return new Utf8Column(chunk, starts, ends);
  }

  #grow(row: number): void {
    this.#lines.grow(row);
    this.#capacity = this.#lines.owners.length;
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
