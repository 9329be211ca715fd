// Columns of numbers, Dates, BigInts, booleans, null and undefined.

import { type Column, RepeatedColumn } from '../batches/column.js';
import { BooleanColumn, Float64Column, Int32Column } from '../batches/numbers.js';
import { NullableColumn, RowState } from '../batches/views.js';
import { append, type ByteWriter, grown } from './bytes.js';
import { Encoding, type Lane, type SortField } from './lane.js';
import { gathered, isInt32, leadingIntegers, type Numbers, picked } from './numbers.js';
import { valuesAt } from './selection.js';

/** Holds 32-bit integers for as long as it can, since half the memory is half the cache misses. */
export class NumberLane implements Lane {
  length = 0;
  #integers = new Int32Array(8);
  #doubles: Float64Array | undefined;
  /** The order that the values have been moved into. */
  #order: Int32Array | undefined;

  tryAdd(value: number): boolean {
    if (this.#doubles !== undefined || !isInt32(value)) return this.#addDouble(value);
    if (this.length === this.#integers.length) this.#integers = grown(this.#integers);
    this.#integers[this.length++] = value;
    return true;
  }

  addAll(values: Numbers): void {
    const end = this.length + values.length;
    const integers = this.#doubles === undefined ? leadingIntegers(values) : undefined;
    if (integers?.length === values.length) {
      if (end > this.#integers.length) this.#integers = grown(this.#integers, 2 * end);
      append(this.#integers, integers, this.length);
    } else {
      this.#doubles ??= new Float64Array(this.#integers);
      if (end > this.#doubles.length) this.#doubles = grown(this.#doubles, 2 * end);
      this.#doubles.set(values, this.length);
    }
    this.length = end;
  }

  #addDouble(value: number): boolean {
    this.#doubles ??= new Float64Array(this.#integers);
    if (this.length === this.#doubles.length) this.#doubles = grown(this.#doubles);
    this.#doubles[this.length++] = value;
    return true;
  }

  truncate(length: number): void {
    this.length = length;
    this.#order = undefined;
  }

  arrange(order: Int32Array): void {
    const values = (this.#doubles ?? this.#integers).subarray(0, this.length);
    gathered(values, order, values);
    this.#order = order;
  }

  write(out: ByteWriter, rows: Int32Array): void {
    const all = this.#doubles ?? this.#integers;
    const from = this.#order && (rows.byteOffset - this.#order.byteOffset) / rows.BYTES_PER_ELEMENT;
    const values = from === undefined ? picked(all, rows) : all.subarray(from, from + rows.length);
    const areIntegers =
      values instanceof Int32Array || (isInt32(values[0]) && leadingIntegers(values).length === values.length);
    out.word(areIntegers ? Encoding.int32 : Encoding.float64);
    const at = out.reserve(rows.length, areIntegers ? 4 : 8);
    (areIntegers ? out.words : out.doubles).set(values, at);
  }

  sortFields(): SortField[] {
    return [this.#doubles ?? this.#integers];
  }
}

/** Values that are each held as a whole number. */
abstract class WholeNumberLane {
  protected readonly numbers = new NumberLane();
  readonly #encoding: number;
  readonly #limit: number;

  constructor(encoding: number, limit: number) {
    this.#encoding = encoding;
    this.#limit = limit;
  }

  get length(): number {
    return this.numbers.length;
  }

  /** Adds what the values that are made of these numbers would give back. */
  addRows(column: Column, rows: Int32Array): void {
    if (column instanceof Int32Column) {
      this.numbers.addAll(valuesAt(column.values, rows));
      return;
    }
    const numbers = new Float64Array(rows.length);
    if (column instanceof Float64Column) numbers.set(valuesAt(column.values, rows));
    else for (let i = 0; i < rows.length; i++) numbers[i] = column.at(rows[i]) as number;
    makeWhole(numbers, this.#limit);
    this.numbers.addAll(numbers);
  }

  truncate(length: number): void {
    this.numbers.truncate(length);
  }

  arrange(order: Int32Array): void {
    this.numbers.arrange(order);
  }

  write(out: ByteWriter, rows: Int32Array): void {
    out.word(this.#encoding);
    this.numbers.write(out, rows);
  }

  sortFields(): SortField[] {
    return this.numbers.sortFields();
  }
}

function makeWhole(numbers: Float64Array, limit: number): void {
  for (let i = 0; i < numbers.length; i++)
    numbers[i] = Math.abs(numbers[i]) <= limit ? Math.trunc(numbers[i]) + 0 : Number.NaN;
}

const MAX_TIME = 8.64e15;

export class DateLane extends WholeNumberLane implements Lane {
  constructor() {
    super(Encoding.date, MAX_TIME);
  }

  tryAdd(value: Date): boolean {
    return Reflect.ownKeys(value).length === 0 && this.numbers.tryAdd(value.getTime());
  }
}

const MAX_SAFE_BIGINT = BigInt(Number.MAX_SAFE_INTEGER);
const MIN_SAFE_BIGINT = -MAX_SAFE_BIGINT;

export const isSafeBigInt = (value: bigint): boolean => value >= MIN_SAFE_BIGINT && value <= MAX_SAFE_BIGINT;

/** For BigInts that are safe integers. */
export class BigIntLane extends WholeNumberLane implements Lane {
  constructor() {
    super(Encoding.bigint, Number.MAX_SAFE_INTEGER);
  }

  tryAdd(value: bigint): boolean {
    return this.numbers.tryAdd(Number(value));
  }
}

type Constant = undefined | null | boolean;

const [UNDEFINED, NULL, FALSE, TRUE] = [0, 1, 2, 3];

export class ConstantLane implements Lane {
  length = 0;
  #codes = new Uint8Array(8);

  tryAdd(value: Constant): boolean {
    if (this.length === this.#codes.length) this.#codes = grown(this.#codes);
    this.#codes[this.length++] = value === undefined ? UNDEFINED : value === null ? NULL : value ? TRUE : FALSE;
    return true;
  }

  truncate(length: number): void {
    this.length = length;
  }

  write(out: ByteWriter, rows: Int32Array): void {
    out.word(Encoding.constant);
    const at = out.reserve(rows.length, 1);
    for (let i = 0; i < rows.length; i++) out.bytes[at + i] = this.#codes[rows[i]];
  }
}

/** The `RowState` of a constant. */
const stateOf = (code: number): number =>
  code >= FALSE ? RowState.value : code === NULL ? RowState.null : RowState.undefined;

const hasBooleans = (codes: Uint8Array): boolean => codes.includes(FALSE) || codes.includes(TRUE);

export function constantsOf(codes: Uint8Array): Column {
  const [hasNull, hasUndefined] = [codes.includes(NULL), codes.includes(UNDEFINED)];
  if (!hasBooleans(codes) && !(hasNull && hasUndefined)) return new RepeatedColumn(hasNull ? null : undefined);
  const values = new Uint8Array(codes.length);
  for (let row = 0; row < codes.length; row++) values[row] = codes[row] === TRUE ? 1 : 0;
  if (!hasNull && !hasUndefined) return new BooleanColumn(values);
  const states = new Uint8Array(codes.length);
  for (let row = 0; row < codes.length; row++) states[row] = stateOf(codes[row]);
  return new NullableColumn(new BooleanColumn(values), states);
}
