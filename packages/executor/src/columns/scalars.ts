// Columns of numbers, Dates, strings, booleans, null and undefined.
import { type ByteWriter, grown } from './bytes.js';
import { Column } from './column.js';
import { Encoding, type Lane, type LaneContext, type SortField } from './lane.js';

export class NumberLane implements Lane {
  length = 0;
  #values = new Float64Array(8);

  tryAdd(value: number): boolean {
    if (this.length === this.#values.length) this.#values = grown(this.#values);
    this.#values[this.length++] = value;
    return true;
  }

  truncate(length: number): void {
    this.length = length;
  }

  write(out: ByteWriter, rows: Int32Array): void {
    const start = out.position;
    if (this.#writeAsIntegers(out, rows)) return;
    out.position = start;
    out.word(Encoding.float64);
    const at = out.reserve(rows.length, 8);
    const { doubles } = out;
    const values = this.#values;
    for (let i = 0; i < rows.length; i++) doubles[at + i] = values[rows[i]];
  }

  #writeAsIntegers(out: ByteWriter, rows: Int32Array): boolean {
    out.word(Encoding.int32);
    const at = out.reserve(rows.length, 4);
    const { words } = out;
    const values = this.#values;
    for (let i = 0; i < rows.length; i++) {
      const value = values[rows[i]];
      if ((value | 0) !== value || (value === 0 && 1 / value < 0)) return false;
      words[at + i] = value;
    }
    return true;
  }

  sortFields(): SortField[] {
    return [this.#values];
  }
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

const STRING_HEADER_BYTES = 32;

/** Encodes as offsets into one run of text, which a reader decodes in a single call. */
export class StringLane implements Lane {
  readonly #values: string[] = [];
  readonly #context: LaneContext;

  constructor(context: LaneContext) {
    this.#context = context;
  }

  get length(): number {
    return this.#values.length;
  }

  tryAdd(value: string): boolean {
    this.#values.push(value);
    this.#context.bytes += STRING_HEADER_BYTES + value.length;
    return true;
  }

  truncate(length: number): void {
    this.#values.length = length;
  }

  write(out: ByteWriter, rows: Int32Array): void {
    out.word(Encoding.string);
    const at = out.reserve(rows.length + 1, 4);
    const { words } = out;
    const chosen: string[] = new Array(rows.length);
    let end = 0;
    words[at] = 0;
    for (let i = 0; i < rows.length; i++) {
      const value = this.#values[rows[i]];
      chosen[i] = value;
      end += value.length;
      words[at + i + 1] = end;
    }
    out.text(chosen.join(''));
  }

  sortFields(): SortField[] {
    return [this.#values];
  }
}

export class StringColumn extends Column {
  declare readonly offsets: Int32Array;
  declare readonly text: string;

  constructor(offsets: Int32Array, text: string) {
    super();
    this.offsets = offsets;
    this.text = text;
  }

  at(row: number): string {
    return this.text.slice(this.offsets[row], this.offsets[row + 1]);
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
