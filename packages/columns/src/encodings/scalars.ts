// Columns of numbers, Dates, booleans, null and undefined.

import { Column } from '../batches/column.js';
import { type ByteWriter, grown } from './bytes.js';
import { Encoding, type Lane, type SortField } from './lane.js';
import { gathered, isInt32, leadingIntegers, picked } from './numbers.js';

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

  addAll(values: Float64Array): void {
    const end = this.length + values.length;
    const integers = this.#doubles === undefined ? leadingIntegers(values) : undefined;
    if (integers?.length === values.length) {
      if (end > this.#integers.length) this.#integers = grown(this.#integers, 2 * end);
      this.#integers.set(integers, this.length);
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

export class DateLane implements Lane {
  readonly #times = new NumberLane();

  get length(): number {
    return this.#times.length;
  }

  tryAdd(value: Date): boolean {
    return Reflect.ownKeys(value).length === 0 && this.#times.tryAdd(value.getTime());
  }

  truncate(length: number): void {
    this.#times.truncate(length);
  }

  arrange(order: Int32Array): void {
    this.#times.arrange(order);
  }

  write(out: ByteWriter, rows: Int32Array): void {
    out.word(Encoding.date);
    this.#times.write(out, rows);
  }

  sortFields(): SortField[] {
    return this.#times.sortFields();
  }
}

type Constant = undefined | null | boolean;

const CONSTANTS: readonly Constant[] = [undefined, null, false, true];

export class ConstantLane implements Lane {
  length = 0;
  #codes = new Uint8Array(8);

  tryAdd(value: Constant): boolean {
    if (this.length === this.#codes.length) this.#codes = grown(this.#codes);
    this.#codes[this.length++] = value === undefined ? 0 : value === null ? 1 : value ? 3 : 2;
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

export class ConstantColumn extends Column {
  declare readonly codes: Uint8Array;

  constructor(codes: Uint8Array) {
    super();
    this.codes = codes;
  }

  at(row: number): Constant {
    return CONSTANTS[this.codes[row]];
  }
}
