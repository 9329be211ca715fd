// Fills the column of one field from the scanner's spans. The arrays serve every batch of a split.
import { ArrayColumn, type Column } from '#columns/batches/column.js';
import { StringInterner } from '#columns/batches/interner.js';
import { BigIntColumn, BooleanColumn, DateColumn, Float64Column, Int32Column } from '#columns/batches/numbers.js';
import { type Interner, type Utf8Chunk, Utf8Column } from '#columns/batches/utf8.js';
import { NullableColumn, RowState } from '#columns/batches/views.js';
import type { CsvType } from '#core/plan/file-formats.js';
import type { BatchText } from './batch-text.js';
import { type CellReader, cellReader, type Table } from './cells.js';
import { DecimalMarks } from './numbers.js';
import { indexOfWord, readBoolean, readDate, readInteger, readNumber } from './plain-cells.js';
import { SPACE } from './quotes.js';
import { BYTES, SPANS } from './scanner.js';

/** A larger table falls out of the processor's cache, and a search in it then costs more than a new string. */
const MAX_INTERNED = 1024;

export interface Field {
  /** Takes `count` records of the last scan as the rows from `firstRow` on. Gives how many come before a bad cell. */
  take(firstRow: number, count: number): number;
  /** Takes a value that the parser has read. */
  set(row: number, value: unknown): void;
  columnOf(rows: number, chunk: Utf8Chunk): Column;
}

export class StringField implements Field {
  readonly #firstSpan: number;
  readonly #spanWords: number;
  readonly #text: BatchText;
  readonly #starts: Int32Array;
  readonly #ends: Int32Array;
  readonly #interner: Interner | undefined;

  constructor(table: Table, index: number, text: BatchText, capacity: number, interns: boolean) {
    this.#interner = interns ? new StringInterner(false, MAX_INTERNED) : undefined;
    this.#firstSpan = 2 * index;
    this.#spanWords = 2 * table.columns.length;
    this.#text = text;
    this.#starts = new Int32Array(capacity);
    this.#ends = new Int32Array(capacity);
  }

  take(firstRow: number, count: number): number {
    const spans = SPANS;
    const starts = this.#starts;
    const ends = this.#ends;
    const spanWords = this.#spanWords;
    for (let row = firstRow, span = this.#firstSpan; row < firstRow + count; row++, span += spanWords) {
      const end = spans[span + 1];
      if (end >= 0) {
        starts[row] = spans[span];
        ends[row] = end;
      } else {
        starts[row] = this.#text.length;
        this.#text.appendUnescaped(spans[span], ~end);
        ends[row] = this.#text.length;
      }
    }
    return count;
  }

  set(row: number, value: unknown): void {
    this.#starts[row] = this.#text.length;
    this.#text.append(value as string);
    this.#ends[row] = this.#text.length;
  }

  columnOf(_rows: number, chunk: Utf8Chunk): Column {
    return new Utf8Column(chunk, this.#starts, this.#ends, this.#interner);
  }
}

/** Numbers, bigints, dates and booleans, which are all held as doubles until the batch is finished. */
export class TypedField implements Field {
  readonly #firstSpan: number;
  readonly #spanWords: number;
  readonly #text: BatchText;
  readonly #type: CsvType;
  readonly #readCell: CellReader;
  readonly #marks = new DecimalMarks();
  readonly #nullValues: readonly Uint8Array[];
  readonly #values: Float64Array;
  readonly #states: Uint8Array;
  #integers: Int32Array | undefined;
  #booleans: Uint8Array | undefined;
  // What a batch has needed, later ones keep, since code is generated for each layout.
  #needsDoubles = false;
  #isNullable = false;
  /** The bigints that a double cannot hold. */
  #others: bigint[] | undefined;

  constructor(table: Table, index: number, text: BatchText, capacity: number) {
    const { nullValues } = table.format;
    this.#firstSpan = 2 * index;
    this.#spanWords = 2 * table.columns.length;
    this.#text = text;
    this.#type = table.columns[index].type;
    this.#readCell = cellReader(table, index, this.#marks) as CellReader;
    const isMatchable = (word: string): boolean => word.isWellFormed() && word === word.trim();
    this.#nullValues = nullValues.filter(isMatchable).map((word) => Buffer.from(word));
    this.#values = new Float64Array(capacity);
    this.#states = new Uint8Array(capacity);
  }

  take(firstRow: number, count: number): number {
    const spans = SPANS;
    const spanWords = this.#spanWords;
    const hasNullValues = this.#nullValues.length > 0;
    if (this.#isNullable) this.#states.fill(RowState.value, firstRow, firstRow + count);
    for (let i = 0, span = this.#firstSpan; i < count; i++, span += spanWords) {
      const start = spans[span];
      const end = spans[span + 1];
      if (!hasNullValues && this.#readPlain(start, end, firstRow + i)) continue;
      if (!this.#readAny(start, end, firstRow + i)) return i;
    }
    return count;
  }

  /** An inverted end makes a span that is too short for any value. */
  #readPlain(start: number, end: number, row: number): boolean {
    const type = this.#type;
    if (type === 'number') return readNumber(start, end, this.#values, row, this.#marks);
    if (type === 'date') return readDate(start, end, this.#values, row);
    return type === 'bigint' ? readInteger(start, end, this.#values, row) : readBoolean(start, end, this.#values, row);
  }

  #readAny(from: number, to: number, row: number): boolean {
    let start = from;
    let end = to;
    while (start < end && BYTES[start] === SPACE) start++;
    while (start < end && BYTES[end - 1] === SPACE) end--;
    if (start === end || this.#isNullValue(start, end)) this.set(row, null);
    else if (!this.#readPlain(start, end, row)) {
      try {
        this.set(row, this.#readCell(this.#text.cell(from, to)));
      } catch {
        // The parser reads this record again, and finds the first thing that is wrong with it.
        return false;
      }
    }
    return true;
  }

  #isNullValue(start: number, end: number): boolean {
    return indexOfWord(this.#nullValues, start, end, false) >= 0;
  }

  set(row: number, value: unknown): void {
    const number = value instanceof Date ? value.getTime() : Number(value);
    const isOther = typeof value === 'bigint' && !Number.isSafeInteger(number);
    if (isOther) (this.#others ??= new Array(this.#values.length).fill(0n))[row] = value;
    this.#values[row] = isOther ? 0 : number;
    this.#states[row] = isOther ? RowState.other : value === null ? RowState.null : RowState.value;
    this.#isNullable ||= isOther || value === null;
  }

  columnOf(rows: number): Column {
    const values = this.#valuesOf(rows);
    const others = this.#others && new ArrayColumn(this.#others);
    return this.#isNullable ? new NullableColumn(values, this.#states, others) : values;
  }

  #valuesOf(rows: number): Column {
    const values = this.#values;
    if (this.#type === 'date') return new DateColumn(new Float64Column(values));
    if (this.#type === 'boolean') {
      this.#booleans ??= new Uint8Array(values.length);
      this.#booleans.set(values.subarray(0, rows));
      return new BooleanColumn(this.#booleans);
    }
    this.#integers ??= new Int32Array(values.length);
    this.#needsDoubles ||= !copiedAsIntegers(values, this.#integers, rows);
    const numbers = this.#needsDoubles ? new Float64Column(values) : new Int32Column(this.#integers);
    return this.#type === 'bigint' ? new BigIntColumn(numbers) : numbers;
  }
}

function copiedAsIntegers(values: Float64Array, integers: Int32Array, rows: number): boolean {
  for (let row = 0; row < rows; row++) {
    const value = values[row];
    if ((value | 0) !== value || Object.is(value, -0)) return false;
    integers[row] = value;
  }
  return true;
}
