// The one form in which writers take a column's values, whatever class of column held them.
import { ArrayColumn, type Column } from '#columns/batches/column.js';
import {
  BigIntColumn,
  BooleanColumn,
  DateColumn,
  Float64Column,
  Int32Column,
  isOfNumbers,
} from '#columns/batches/numbers.js';
import { DictionaryColumn, Utf8Column } from '#columns/batches/utf8.js';
import { NullableColumn, RowState, SelectedColumn } from '#columns/batches/views.js';
import { isPlainDate } from '#columns/bytes/append-numbers.js';
import { type SpanSource, tryAppendText } from '#columns/bytes/append-strings.js';
import { ByteBuffer } from '#columns/bytes/byte-buffer.js';
import { StringColumn, utf8Of } from '#columns/encodings/strings.js';

/** It is `unknown` if there are no values. */
export type VectorKind = 'unknown' | 'number' | 'date' | 'bigint' | 'boolean' | 'string';

const MAX_TIME = 8.64e15;
/** Longer strings gain nothing from a batch, and would take much memory. */
const MAX_ENCODED_BYTES = 1 << 20;

/** Values of one kind, side by side. Rows that are null or undefined are noted in `states`, and have no value. */
export class Vector {
  kind: VectorKind = 'unknown';
  rowCount = 0;
  valueCount = 0;
  /** A `RowState` for each row, but never `other`. */
  states = new Uint8Array(0);
  /** Numbers, valid times, safe integers, or 0 and 1. */
  numbers = new Float64Array(0);
  /** Strings are spans of this. */
  text: SpanSource;
  starts = new Int32Array(0);
  ends = new Int32Array(0);
  /** The length of all spans together. */
  textBytes = 0;
  /** The first value that a reader who goes row by row has not taken. */
  next = 0;
  /** Where each value lies in the column that is being read. */
  #positions = new Int32Array(0);
  readonly #encoded = new ByteBuffer();

  constructor() {
    this.text = this.#encoded;
  }

  get hasUndefined(): boolean {
    return this.valueCount < this.rowCount && this.states.subarray(0, this.rowCount).includes(RowState.undefined);
  }

  /** Gives false if the values are nested, of several kinds, or such that some writer would refuse them. */
  tryFill(column: Column, from: number, to: number): boolean {
    const count = to - from;
    if (count > this.states.length) this.#allocate(count);
    this.rowCount = this.valueCount = count;
    this.next = this.textBytes = 0;
    this.states.fill(RowState.value, 0, count);
    if (isOfNumbers(column)) {
      this.kind = 'number';
      this.numbers.set(column.values.subarray(from, to));
      return true;
    }
    countFrom(from, this.#positions, count);
    const isFilled = this.#tryGather(column);
    if (this.valueCount === 0) this.kind = 'unknown';
    return isFilled;
  }

  #allocate(rows: number): void {
    const capacity = Math.max(rows, this.states.length * 2);
    this.states = new Uint8Array(capacity);
    this.numbers = new Float64Array(capacity);
    this.starts = new Int32Array(capacity);
    this.ends = new Int32Array(capacity);
    this.#positions = new Int32Array(capacity);
  }

  #tryGather(column: Column): boolean {
    const positions = this.#positions;
    const count = this.valueCount;
    if (column instanceof SelectedColumn) {
      gatherIntegers(column.rows, positions, positions, count);
      return this.#tryGather(column.source);
    }
    if (column instanceof DictionaryColumn) {
      gatherIntegers(column.codes, positions, positions, count);
      return this.#tryGather(column.dictionary.entries);
    }
    if (column instanceof NullableColumn && !hasOthers(column, positions, count)) {
      this.#dropAbsent(column.states);
      return this.#tryGather(column.values);
    }
    if (column instanceof DateColumn) {
      const isFilled = this.#tryGather(column.times) && this.kind === 'number' && this.valueCount === count;
      this.kind = 'date';
      return isFilled && areTimes(this.numbers, count) && isPlainDate(new Date(0));
    }
    if (column instanceof BigIntColumn) {
      this.#tryGather(column.numbers);
      this.kind = 'bigint';
      // A BigInt has no negative zero.
      for (let i = 0; i < count; i++) this.numbers[i] += 0;
      return true;
    }
    if (column instanceof Utf8Column) return this.#gatherSpans(column.chunk, column.starts, column.ends);
    const utf8 = column instanceof StringColumn && utf8Of(column);
    if (utf8) return this.#tryGather(utf8);

    this.kind = column instanceof BooleanColumn ? 'boolean' : 'number';
    if (column instanceof Float64Column) gatherDoubles(column.values, positions, this.numbers, count);
    else if (column instanceof Int32Column) gatherAsDoubles(column.values, positions, this.numbers, count);
    else if (column instanceof BooleanColumn) gatherBooleans(column.values, positions, this.numbers, count);
    else return this.#tryConvert(column);
    return true;
  }

  #gatherSpans(text: SpanSource, starts: Int32Array, ends: Int32Array): true {
    this.kind = 'string';
    this.text = text;
    this.textBytes = gatherSpans(starts, ends, this.#positions, this);
    return true;
  }

  #dropAbsent(given: Uint8Array): void {
    const { states, rowCount } = this;
    const positions = this.#positions;
    let kept = 0;
    for (let row = 0, read = 0; row < rowCount; row++) {
      if (states[row] !== RowState.value) continue;
      const position = positions[read++];
      if ((states[row] = given[position]) === RowState.value) positions[kept++] = position;
    }
    this.valueCount = kept;
  }

  /** Reads a column of JavaScript values. */
  #tryConvert(column: Column): boolean {
    const { states, rowCount } = this;
    const positions = this.#positions;
    const values = column instanceof ArrayColumn ? column.values : undefined;
    this.text = this.#encoded;
    this.#encoded.length = 0;
    let kept = 0;
    for (let row = 0, read = 0; row < rowCount; row++) {
      if (states[row] !== RowState.value) continue;
      const position = positions[read++];
      const value = values === undefined ? column.at(position) : values[position];
      if (value === null || value === undefined) {
        states[row] = value === null ? RowState.null : RowState.undefined;
        continue;
      }
      const kind = typeof value === 'string' ? this.#putString(value, kept) : this.#putNumber(value, kept);
      if (kind === undefined || (kept++ > 0 && kind !== this.kind)) return false;
      this.kind = kind;
    }
    this.valueCount = kept;
    this.textBytes = this.#encoded.length;
    return true;
  }

  #putString(value: string, index: number): VectorKind | undefined {
    const encoded = this.#encoded;
    this.starts[index] = encoded.length;
    if (encoded.length + value.length > MAX_ENCODED_BYTES || !tryAppendText(encoded, value)) return undefined;
    this.ends[index] = encoded.length;
    return 'string';
  }

  #putNumber(value: unknown, index: number): VectorKind | undefined {
    if (typeof value === 'number') {
      this.numbers[index] = value;
      return 'number';
    }
    if (typeof value === 'boolean') {
      this.numbers[index] = value ? 1 : 0;
      return 'boolean';
    }
    if (typeof value === 'bigint') {
      return Number.isSafeInteger((this.numbers[index] = Number(value))) ? 'bigint' : undefined;
    }
    if (!(value instanceof Date && isPlainDate(value))) return undefined;
    return Number.isNaN((this.numbers[index] = value.getTime())) ? undefined : 'date';
  }
}

function hasOthers({ states, others }: NullableColumn, positions: Int32Array, count: number): boolean {
  if (others === undefined) return false;
  for (let i = 0; i < count; i++) if (states[positions[i]] === RowState.other) return true;
  return false;
}

function areTimes(numbers: Float64Array, count: number): boolean {
  for (let i = 0; i < count; i++) {
    if (Math.floor(numbers[i]) !== numbers[i] || Math.abs(numbers[i]) > MAX_TIME) return false;
  }
  return true;
}

function countFrom(first: number, target: Int32Array, count: number): void {
  for (let i = 0; i < count; i++) target[i] = first + i;
}

// Each pair of array types has a loop of its own, so that V8 sees one kind of array at each place.
function gatherIntegers(source: Int32Array, positions: Int32Array, target: Int32Array, count: number): void {
  for (let i = 0; i < count; i++) target[i] = source[positions[i]];
}

function gatherSpans(allStarts: Int32Array, allEnds: Int32Array, positions: Int32Array, target: Vector): number {
  const { starts, ends, valueCount } = target;
  let bytes = 0;
  for (let i = 0; i < valueCount; i++) {
    const position = positions[i];
    bytes += (ends[i] = allEnds[position]) - (starts[i] = allStarts[position]);
  }
  return bytes;
}

function gatherDoubles(source: Float64Array, positions: Int32Array, target: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) target[i] = source[positions[i]];
}

function gatherAsDoubles(source: Int32Array, positions: Int32Array, target: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) target[i] = source[positions[i]];
}

function gatherBooleans(source: Uint8Array, positions: Int32Array, target: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) target[i] = source[positions[i]] === 0 ? 0 : 1;
}
