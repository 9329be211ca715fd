// Columns of values that are held as numbers.
import { Column } from './column.js';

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

export type NumberColumn = Int32Column | Float64Column;

export const isOfNumbers = (column: Column | undefined): column is NumberColumn =>
  column instanceof Int32Column || column instanceof Float64Column;

/** Dates, by their milliseconds since 1970. */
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

/** BigInts that are all safe integers. A batch with a larger one holds them in another kind of column. */
export class BigIntColumn extends Column {
  declare readonly numbers: NumberColumn;

  constructor(numbers: NumberColumn) {
    super();
    this.numbers = numbers;
  }

  at(row: number): bigint {
    return BigInt(this.numbers.at(row));
  }
}

/** Booleans, as 0 and 1. */
export class BooleanColumn extends Column {
  declare readonly values: Uint8Array;

  constructor(values: Uint8Array) {
    super();
    this.values = values;
  }

  at(row: number): boolean {
    return this.values[row] !== 0;
  }
}

/**
 * The first `count` powers of ten, which are exact up to 1e22. Each parser keeps a table of its own, since V8 would not
 * treat an array from another chunk of the bundle as a constant.
 */
export const powersOfTen = (count: number): Float64Array =>
  Float64Array.from({ length: count }, (_, power) => Number(`1e${power}`));
