// Keys that are held as numbers: numbers themselves, Dates, BigInts and booleans.
import type { Column } from '#columns/batches/column.js';
import {
  BigIntColumn,
  BooleanColumn,
  DateColumn,
  Float64Column,
  Int32Column,
  type NumberColumn,
} from '#columns/batches/numbers.js';
import { grown } from '#columns/encodings/bytes.js';
import { isInt32, type Numbers } from '#columns/encodings/numbers.js';
import { timeOf } from './column-hashes.js';
import { ColumnKeyIndex, deliver, type Lookup, UNFIT, UNKNOWN_COLUMN } from './column-key-index.js';
import { ABSENT, lookUpCodes, STRETCH_ROWS, stagedIds } from './hash-slots.js';
import { stagedPairs, WordPairs } from './word-pairs.js';

export interface NumberKind {
  /** The number that stands for a key, if the key is of this kind. */
  numberOf(key: unknown): number | undefined;
  /** The numbers that stand for a column's rows, if the column is of this kind. */
  numbersIn(column: Column): Numbers | Uint8Array | undefined;
  /** The one number of all that stand for the same key. */
  canonical(value: number): number;
  columnOf(numbers: NumberColumn): Column;
}

const numbersIn = (column: Column): Numbers | undefined =>
  column instanceof Int32Column || column instanceof Float64Column ? column.values : undefined;
/** Adding 0 makes -0 into 0. */
const canonical = (value: number): number => (Number.isNaN(value) ? Number.NaN : value + 0);

export const NUMBERS: NumberKind = {
  numberOf: (key) => (typeof key === 'number' ? key : undefined),
  numbersIn,
  canonical,
  columnOf: (numbers) => numbers,
};

const DATES: NumberKind = {
  numberOf: (key) =>
    Object.getPrototypeOf(key) === Date.prototype && Reflect.ownKeys(key as Date).length === 0
      ? (key as Date).getTime()
      : undefined,
  numbersIn: (column) => (column instanceof DateColumn ? numbersIn(column.times) : undefined),
  canonical: timeOf,
  columnOf: (numbers) => new DateColumn(numbers),
};

const BIGINTS: NumberKind = {
  numberOf: (key) => (typeof key === 'bigint' && Number.isSafeInteger(Number(key)) ? Number(key) : undefined),
  numbersIn: (column) => (column instanceof BigIntColumn ? column.numbers.values : undefined),
  canonical,
  columnOf: (numbers) => new BigIntColumn(numbers),
};

const BOOLEANS: NumberKind = {
  numberOf: (key) => (typeof key === 'boolean' ? Number(key) : undefined),
  numbersIn: (column) => (column instanceof BooleanColumn ? column.values : undefined),
  canonical: Math.sign,
  columnOf: ({ values }) => new BooleanColumn(new Uint8Array(values)),
};

export const NUMBER_KINDS: readonly NumberKind[] = [NUMBERS, DATES, BIGINTS, BOOLEANS];

const stagedDoubles = new Float64Array(stagedPairs.buffer);
const doubleBits = new Float64Array(1);
const doubleWords = new Int32Array(doubleBits.buffer);

/** Integers from 0 up are looked up by position while that takes no more entries than these. */
const DIRECT_ENTRIES_PER_KEY = 16;
const FREE_DIRECT_ENTRIES = 1 << 12;
/** A shorter run of integers that are found by position is not worth leaving the loop over stretches. */
const LEAST_DIRECT_ROWS = 16;

export class NumberIndex extends ColumnKeyIndex {
  readonly #kind: NumberKind;
  /** A tuple's field may be 0 in one key and -0 in the next, and has one place for both. */
  readonly #refusesMinusZero: boolean;
  readonly #table = new WordPairs();
  /** The IDs plus one of some small integers. All of them are in the table too. */
  #direct: Int32Array = new Int32Array(0);
  #values: Numbers = new Int32Array(16);

  constructor(kind: NumberKind, isField: boolean) {
    super();
    this.#kind = kind;
    this.#refusesMinusZero = isField && kind === NUMBERS;
  }

  get size(): number {
    return this.#table.size;
  }

  get bytes(): number {
    return this.#table.bytes + this.#direct.byteLength + this.#values.byteLength;
  }

  protected idOfValue(key: unknown, adds: boolean): number {
    const value = this.#kind.numberOf(key);
    return value === undefined ? UNFIT : this.#idOfNumber(value, adds);
  }

  #idOfNumber(value: number, adds: boolean): number {
    const isPlain = (value | 0) === value && value > 1;
    if (!isPlain && adds && this.#refusesMinusZero && Object.is(value, -0)) return UNFIT;
    const key = isPlain && this.#kind !== BOOLEANS ? value : this.#kind.canonical(value);
    const size = this.#table.size;
    doubleBits[0] = key;
    const id = this.#table.idOf(doubleWords[0], doubleWords[1], adds);
    if (id === size) this.#store(id, this.#kind === NUMBERS ? value : key);
    if (id !== ABSENT && key >>> 0 === key) this.#remember(key, id);
    return id;
  }

  #store(id: number, value: number): void {
    if (id === this.#values.length) this.#values = grown(this.#values);
    if (!isInt32(value) && this.#values instanceof Int32Array) this.#values = new Float64Array(this.#values);
    this.#values[id] = value;
  }

  #remember(key: number, id: number): void {
    if (key >= this.#direct.length) {
      if (key >= FREE_DIRECT_ENTRIES + DIRECT_ENTRIES_PER_KEY * this.size) return;
      this.#direct = grown(this.#direct, 2 * key + 2);
      for (let each = 0; each < this.size; each++) this.#rememberAgain(each);
    }
    this.#direct[key] = id + 1;
  }

  /** A skipped ID has the value 0, which is therefore left to `#remember`. */
  #rememberAgain(id: number): void {
    const key = this.#values[id];
    if (key >>> 0 === key && key > 0 && key < this.#direct.length) this.#direct[key] = id + 1;
  }

  protected lookUpTyped(keys: Column, from: number, to: number, lookup: Lookup): number {
    const numbers = this.#kind.numbersIn(keys);
    if (numbers === undefined) return UNKNOWN_COLUMN;
    for (let row = from; row < to; ) {
      const start = row;
      if (numbers instanceof Int32Array) row = lookUpCodes(this.#direct, numbers, row, to, lookup.ids, lookup.offset);
      const count = Math.min(to - row, row - start >= LEAST_DIRECT_ROWS ? 1 : STRETCH_ROWS);
      if (count === 1) stagedDoubles[0] = numbers[row];
      else stagedDoubles.set(numbers.subarray(row, row + count));
      const fitting = this.#table.findStaged(count) === 0 ? count : this.#settleAbsent(count, lookup.adds);
      deliver(stagedIds, row, fitting, lookup);
      row += fitting;
      if (fitting < count) return row;
    }
    return to;
  }

  /** Gives how many of the staged keys fit. */
  #settleAbsent(count: number, adds: boolean): number {
    for (let i = 0; i < count; i++) {
      if (stagedIds[i] === ABSENT && (stagedIds[i] = this.#idOfNumber(stagedDoubles[i], adds)) === UNFIT) return i;
    }
    return count;
  }

  protected skipId(): number {
    const id = this.#table.skip();
    this.#store(id, 0);
    return id;
  }

  protected typedKeys(): Column {
    const values = this.#values.subarray(0, this.size);
    return this.#kind.columnOf(values instanceof Int32Array ? new Int32Column(values) : new Float64Column(values));
  }

  protected clearKeys(): void {
    if (this.size > 0) this.#direct.fill(0);
    this.#table.clear();
  }
}
