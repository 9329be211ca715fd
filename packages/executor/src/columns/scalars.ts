// Columns of numbers, Dates, booleans, null and undefined.
import { type ByteWriter, grown } from './bytes.js';
import { Column } from './column.js';
import { Encoding, type Lane, type SortField } from './lane.js';

const isInt32 = (value: number): boolean => (value | 0) === value && (value !== 0 || 1 / value > 0);

/** Holds 32-bit integers for as long as it can, since half the memory is half the cache misses. */
export class NumberLane implements Lane {
  length = 0;
  #integers = new Int32Array(8);
  #doubles: Float64Array | undefined;

  tryAdd(value: number): boolean {
    if (this.#doubles !== undefined || !isInt32(value)) return this.#addDouble(value);
    if (this.length === this.#integers.length) this.#integers = grown(this.#integers);
    this.#integers[this.length++] = value;
    return true;
  }

  addAll(values: Float64Array, count: number): void {
    const { length } = this;
    let done = 0;
    if (this.#doubles === undefined) {
      if (length + count > this.#integers.length) this.#integers = grown(this.#integers, 2 * (length + count));
      const integers = this.#integers;
      for (; done < count && isInt32(values[done]); done++) integers[length + done] = values[done];
      this.length += done;
    }
    for (; done < count; done++) this.#addDouble(values[done]);
  }

  #addDouble(value: number): boolean {
    this.#doubles ??= new Float64Array(this.#integers);
    if (this.length === this.#doubles.length) this.#doubles = grown(this.#doubles);
    this.#doubles[this.length++] = value;
    return true;
  }

  truncate(length: number): void {
    this.length = length;
  }

  write(out: ByteWriter, rows: Int32Array): void {
    const values = this.#doubles;
    if (values === undefined) writeIntegers(out, this.#integers, rows);
    else if (!tryWriteAsIntegers(out, values, rows)) writeDoubles(out, values, rows);
  }

  sortFields(): SortField[] {
    return [this.#doubles ?? this.#integers];
  }
}

function writeIntegers(out: ByteWriter, values: Int32Array, rows: Int32Array): void {
  out.word(Encoding.int32);
  const at = out.reserve(rows.length, 4);
  const { words } = out;
  for (let i = 0; i < rows.length; i++) words[at + i] = values[rows[i]];
}

function tryWriteAsIntegers(out: ByteWriter, values: Float64Array, rows: Int32Array): boolean {
  for (let i = 0; i < rows.length; i++) if (!isInt32(values[rows[i]])) return false;
  out.word(Encoding.int32);
  const at = out.reserve(rows.length, 4);
  for (let i = 0; i < rows.length; i++) out.words[at + i] = values[rows[i]];
  return true;
}

function writeDoubles(out: ByteWriter, values: Float64Array, rows: Int32Array): void {
  out.word(Encoding.float64);
  const at = out.reserve(rows.length, 8);
  const { doubles } = out;
  for (let i = 0; i < rows.length; i++) doubles[at + i] = values[rows[i]];
}

// The two number columns each have their own methods, so that V8 sees one kind of array in each.
export class Int32Column extends Column {
  declare readonly values: Int32Array;

  constructor(values: Int32Array) {
    super();
    this.values = values;
  }

  at(row: number): number {
    return this.values[row];
  }

  override slice(from: number, to: number): number[] {
    const integers: number[] = new Array(to - from);
    for (let row = from; row < to; row++) integers[row - from] = this.values[row];
    return integers;
  }
}

export class Float64Column extends Column {
  declare readonly values: Float64Array;

  constructor(values: Float64Array) {
    super();
    this.values = values;
  }

  at(row: number): number {
    return this.values[row];
  }

  override slice(from: number, to: number): number[] {
    const doubles: number[] = new Array(to - from);
    for (let row = from; row < to; row++) doubles[row - from] = this.values[row];
    return doubles;
  }
}

export class DateLane implements Lane {
  readonly #times = new NumberLane();

  get length(): number {
    return this.#times.length;
  }

  tryAdd(value: Date): boolean {
    return Object.keys(value).length === 0 && this.#times.tryAdd(value.getTime());
  }

  truncate(length: number): void {
    this.#times.truncate(length);
  }

  write(out: ByteWriter, rows: Int32Array): void {
    out.word(Encoding.date);
    this.#times.write(out, rows);
  }

  sortFields(): SortField[] {
    return this.#times.sortFields();
  }
}

export class DateColumn extends Column {
  declare readonly times: Column;

  constructor(times: Column) {
    super();
    this.times = times;
  }

  at(row: number): Date {
    return new Date(this.times.at(row) as number);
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
