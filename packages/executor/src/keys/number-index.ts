// Keys that are held as numbers: numbers themselves, Dates, BigInts and booleans.
import type { Column } from '#columns/batches/column.js';
import {
  BigIntColumn,
  BooleanColumn,
  DateColumn,
  Float64Column,
  Int32Column,
  isOfNumbers,
  type NumberColumn,
} from '#columns/batches/numbers.js';
import { grown } from '#columns/encodings/bytes.js';
import type { Numbers } from '#columns/encodings/numbers.js';
import { timeOf } from './column-hashes.js';
import { ColumnKeyIndex, deliver, type Lookup, UNFIT, UNKNOWN_COLUMN } from './column-key-index.js';
import { ABSENT, emptySlots, lookUpCodes, STRETCH_ROWS, stagedIds } from './stretches.js';
import { stagedFirsts, stagedSeconds, WordPairs } from './word-pairs.js';

export interface NumberKind {
  /** The number that stands for a key, if the key is of this kind. */
  numberOf(key: unknown): number | undefined;
  /** The numbers that stand for a column's rows, if the column is of this kind. */
  numbersIn(column: Column): Numbers | Uint8Array | undefined;
  columnOf(numbers: NumberColumn): Column;
}

const numbersIn = (column: Column): Numbers | undefined => (isOfNumbers(column) ? column.values : undefined);

const NUMBERS: NumberKind = {
  numberOf: (key) => (typeof key === 'number' ? key : undefined),
  numbersIn,
  columnOf: (numbers) => numbers,
};

const DATES: NumberKind = {
  numberOf: (key) =>
    Object.getPrototypeOf(key) === Date.prototype && Reflect.ownKeys(key as Date).length === 0
      ? (key as Date).getTime()
      : undefined,
  numbersIn: (column) => (column instanceof DateColumn ? numbersIn(column.times) : undefined),
  columnOf: (numbers) => new DateColumn(numbers),
};

const BIGINTS: NumberKind = {
  numberOf: (key) => (typeof key === 'bigint' && Number.isSafeInteger(Number(key)) ? Number(key) : undefined),
  numbersIn: (column) => (column instanceof BigIntColumn ? column.numbers.values : undefined),
  columnOf: (numbers) => new BigIntColumn(numbers),
};

const BOOLEANS: NumberKind = {
  numberOf: (key) => (typeof key === 'boolean' ? Number(key) : undefined),
  numbersIn: (column) => (column instanceof BooleanColumn ? column.values : undefined),
  columnOf: ({ values }) => new BooleanColumn(new Uint8Array(values)),
};

export const NUMBER_KINDS: readonly NumberKind[] = [NUMBERS, DATES, BIGINTS, BOOLEANS];

const doubleBits = new Float64Array(1);
const doubleWords = new Int32Array(doubleBits.buffer);
/** The second word of a 32-bit integer. In a double it would make a NaN, and only one other NaN is ever staged. */
const INTEGER = -1;
const NAN_WORD = 0x7ff80000;

function stageNumber(value: number, i: number): void {
  doubleBits[0] = value;
  const isInteger = (value | 0) === value;
  const isNotANumber = Number.isNaN(value);
  stagedFirsts[i] = isInteger || isNotANumber ? value | 0 : doubleWords[0];
  stagedSeconds[i] = isInteger ? INTEGER : isNotANumber ? NAN_WORD : doubleWords[1];
}

/** Stops at -0, and gives how many numbers come before it. */
function stageDoubles(values: Float64Array, from: number, count: number, areTimes: boolean): number {
  let i = 0;
  for (; i < count && !Object.is(values[from + i], -0); i++)
    stageNumber(areTimes ? timeOf(values[from + i]) : values[from + i], i);
  return i;
}

function stageIntegers(values: Int32Array | Uint8Array, from: number, count: number): number {
  if (values instanceof Int32Array) stagedFirsts.set(values.subarray(from, from + count));
  else for (let i = 0; i < count; i++) stagedFirsts[i] = Math.min(values[from + i], 1);
  stagedSeconds.fill(INTEGER, 0, count);
  return count;
}

/** As `lookUpCodes`, for doubles. It also stops at one that is no integer, or is -0. */
function lookUpWhole(cache: Int32Array, values: Float64Array, from: number, to: number, lookup: Lookup): number {
  const { ids, offset } = lookup;
  let row = from;
  for (; row < to; row++) {
    const value = values[row];
    const code = value | 0;
    if (code !== value || code >>> 0 >= cache.length || Object.is(value, -0)) break;
    const entry = cache[code];
    if (entry === 0) break;
    ids[(row + offset) | 0] = entry - 1;
  }
  return row;
}

/** Integers from 0 up are looked up by position while that takes no more entries than these. */
const DIRECT_ENTRIES_PER_KEY = 16;
const FREE_DIRECT_ENTRIES = 1 << 12;
/** After so many integers that were found by position, only a few are hashed before that is tried again. */
const SHORT_STRETCH_ROWS = 16;

export class NumberIndex extends ColumnKeyIndex {
  readonly #kind: NumberKind;
  readonly #takesMinusZero: boolean;
  readonly #table = new WordPairs();
  /** The IDs plus one of the small integers among the first `#directKeys` keys. All of them are in the table too. */
  #direct: Int32Array = new Int32Array(0);
  #directKeys = 0;
  #minusZeroId = ABSENT;
  /** The first `#decodedKeys` keys, once one of them has been no integer. */
  #doubles: Float64Array | undefined;
  #decodedKeys = 0;

  constructor(kind: NumberKind, takesMinusZero: boolean) {
    super();
    this.#kind = kind;
    this.#takesMinusZero = takesMinusZero;
  }

  get size(): number {
    return this.#table.size;
  }

  get bytes(): number {
    return this.#table.bytes + this.#direct.byteLength + (this.#doubles?.byteLength ?? 0);
  }

  protected idOfValue(key: unknown, adds: boolean): number {
    const value = this.#kind.numberOf(key);
    if (value === undefined) return UNFIT;
    const isMinusZero = Object.is(value, -0);
    if (isMinusZero && !this.#takesMinusZero) return UNFIT;
    if (value >>> 0 === value && value < this.#direct.length && this.#direct[value >>> 0] !== 0)
      return this.#direct[value >>> 0] - 1;
    const { size } = this.#table;
    stageNumber(value, 0);
    const id = this.#table.idOf(stagedFirsts[0], stagedSeconds[0], adds);
    if (id < size) return id;
    if (isMinusZero) this.#minusZeroId = id;
    this.#extendDirect();
    return id;
  }

  protected lookUpTyped(keys: Column, from: number, to: number, lookup: Lookup): number {
    const numbers = this.#kind.numbersIn(keys);
    if (numbers === undefined) return UNKNOWN_COLUMN;
    for (let row = from; row < to; ) {
      const start = row;
      if (numbers instanceof Int32Array) row = lookUpCodes(this.#direct, numbers, row, to, lookup.ids, lookup.offset);
      else if (numbers instanceof Float64Array) row = lookUpWhole(this.#direct, numbers, row, to, lookup);
      if (row === to) break;
      const count = Math.min(to - row, row - start >= SHORT_STRETCH_ROWS ? SHORT_STRETCH_ROWS : STRETCH_ROWS);
      const staged =
        numbers instanceof Float64Array
          ? stageDoubles(numbers, row, count, this.#kind === DATES)
          : stageIntegers(numbers, row, count);
      this.#table.lookUpStaged(staged, lookup.adds);
      this.#extendDirect();
      deliver(stagedIds, row, staged, lookup);
      row += staged;
      if (staged < count) return row;
    }
    return to;
  }

  #extendDirect(): void {
    const { firsts, seconds, size } = this.#table;
    const reach = FREE_DIRECT_ENTRIES + DIRECT_ENTRIES_PER_KEY * size;
    for (let id = this.#directKeys; id < size; id++) {
      const key = firsts[id];
      if (seconds[id] !== INTEGER || key < 0) continue;
      if (key < this.#direct.length) this.#direct[key] = id + 1;
      else if (key < reach) {
        // Earlier keys may have come within reach too.
        this.#direct = emptySlots(2 * key + 2);
        id = -1;
      }
    }
    this.#directKeys = size;
  }

  /** Its words are those of the double 0, which no key has. */
  protected skipId(): number {
    return this.#table.skip();
  }

  protected typedKeys(): Column {
    const { firsts, seconds, size } = this.#table;
    if (this.#doubles === undefined) {
      let id = this.#decodedKeys;
      while (id < size && (seconds[id] === INTEGER || (firsts[id] | seconds[id]) === 0)) id++;
      this.#decodedKeys = id;
      if (id === size && this.#minusZeroId === ABSENT)
        return this.#kind.columnOf(new Int32Column(firsts.subarray(0, size)));
      this.#doubles = new Float64Array(size);
      this.#decodedKeys = 0;
    }
    const doubles = this.#doubles.length < size ? (this.#doubles = grown(this.#doubles, 2 * size)) : this.#doubles;
    for (let id = this.#decodedKeys; id < size; id++) {
      doubleWords[0] = firsts[id];
      doubleWords[1] = seconds[id];
      doubles[id] = id === this.#minusZeroId ? -0 : seconds[id] === INTEGER ? firsts[id] : doubleBits[0];
    }
    this.#decodedKeys = size;
    return this.#kind.columnOf(new Float64Column(doubles.subarray(0, size)));
  }

  protected clearKeys(): void {
    if (this.size > 0) this.#direct.fill(0);
    this.#table.clear();
    this.#directKeys = this.#decodedKeys = 0;
    this.#minusZeroId = ABSENT;
  }
}
