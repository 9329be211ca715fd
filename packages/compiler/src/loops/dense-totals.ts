// The totals of a `reduceByKey` over numbers whose keys are integers from a narrow range, as IDs often are. Each lies
// at its key's position in one array, where the generated loop merges it: a row costs one read and no hashing.

import { compileOnce } from '#base/compile.js';
import { type Batch, type Column, PairColumn } from '#columns/batches/column.js';
import { isOfNumbers } from '#columns/batches/numbers.js';
import { isInt32, type Numbers } from '#columns/encodings/numbers.js';
import { STRETCH_ITEMS } from '#columns/memory/scratch.js';
import { DENSE_RANGE, mergedDensely } from './endings.js';
import { type Callable, type PairSink, QUEUE_ROWS } from './sink.js';

/** 24 MB of totals. */
const MAX_ENTRIES = 3 << 20;
/** An entry costs time to clear and to read out, which the rows seen so far must make up for. */
const ENTRIES_PER_ROW = 16;
/** Stands for no total. A total that really is NaN is passed on at once. */
const NONE = Number.NaN;

let array: Float64Array | undefined;
/** Whose totals are in the array. Inline tasks of two contexts may take turns with it. */
let tenant: DenseTotals | undefined;

/** One for the thread, so that V8 sees a constant (see `memory/scratch.ts`). Only the pages in use take memory. */
export const totalsArray = (): Float64Array => (array ??= new Float64Array(MAX_ENTRIES));

/** `-0` is left out, or it would come back as `0`. */
const isDenseKey = (key: unknown): key is number => typeof key === 'number' && isInt32(key);

const isAffordable = (length: number, rows: number): boolean => length <= Math.min(MAX_ENTRIES, rows * ENTRIES_PER_ROW);

/** A copy of the first `count` values, if all are numbers. */
function doublesIn(column: Column, count: number): Float64Array | undefined {
  if (isOfNumbers(column)) return new Float64Array(column.values.subarray(0, count));
  const values = column.slice(0, count);
  return values.every((value) => typeof value === 'number') ? new Float64Array(values) : undefined;
}

/** The least and the greatest of the keys, or NaN unless all are dense. */
const extent = new Float64Array(2);

function findExtent(keys: Float64Array): void {
  extent.fill(keys[0]);
  for (let id = 0; id < keys.length; id++) {
    const key = isInt32(keys[id]) ? keys[id] : Number.NaN;
    extent[0] = Math.min(extent[0], key);
    extent[1] = Math.max(extent[1], key);
  }
}

function affordableRange(keys: Float64Array, rows: number): { from: number; length: number } | undefined {
  findExtent(keys);
  const [least, most] = extent;
  return isAffordable(most + 1 - least, rows) ? { from: least | 0, length: (most + 1 - least) | 0 } : undefined;
}

const queuedKeys = new Float64Array(QUEUE_ROWS);
const queuedValues = new Float64Array(QUEUE_ROWS);

type MergeQueued = (from: number, to: number, dense: DenseTotals, merge: Callable['call']) => void;

/**
 * The first loop only asks for each total. It is so short that many of its cache misses are under way at once. Its sum
 * is stored, or V8 would drop it.
 */
const mergeQueuedSource = (): string => `
  const touched = new Float64Array(1);
  const touch = (from, to, first, length) => {
    let sum = 0;
    for (let i = from; i < to; i++) {
      const at = ((queuedKeys[i] | 0) - first) >>> 0;
      if (at < length) sum += totals[at];
    }
    return sum;
  };
  return function mergeQueued(from, to, dense, merge) {
    ${DENSE_RANGE}
    touched[0] = touch(from, to, first, length);
    for (let i = from; i < to; i++) {
      const key = queuedKeys[i], value = queuedValues[i];
      ${mergedDensely('key', 'value')}
    }
  };`;

/** Whatever does not fit goes straight on to `output`, after its key's total, so each key's values keep their order. */
export class DenseTotals implements PairSink {
  readonly kind = 'pairs';
  readonly operation: string;
  /** The first key, and the number of keys from there on. */
  from: number;
  length: number;
  /** The rows that the task has merged, as far as it has told. */
  rows: number;
  /** How many rows have gone by unmerged. */
  strays = 0;
  readonly #merge: Callable;
  #mergeQueued: MergeQueued | undefined;
  readonly #output: PairSink;
  /** The totals, while another tenant has the array. */
  #parked: Float64Array | undefined;

  private constructor(merge: Callable, output: PairSink, from: number, length: number, rows: number) {
    this.operation = output.operation;
    this.#merge = merge;
    this.#output = output;
    this.from = from;
    this.length = length;
    this.rows = rows;
    this.moveIn().fill(NONE, 0, length);
  }

  /** A copy of a table's `size` pairs, if they fit and are worth it after so many rows. */
  static of(pairs: PairColumn, size: number, rows: number, merge: Callable, output: PairSink): DenseTotals | undefined {
    const keys = doublesIn(pairs.keys, size);
    const range = keys && affordableRange(keys, rows);
    const totals = range && doublesIn(pairs.values, size);
    if (keys === undefined || range === undefined || totals === undefined) return undefined;
    const dense = new DenseTotals(merge, output, range.from, range.length, rows);
    // The keys are distinct, so nothing is merged.
    for (let at = 0; at < size; at += QUEUE_ROWS)
      dense.addNumbers(keys.subarray(at, at + QUEUE_ROWS), totals.subarray(at, at + QUEUE_ROWS));
    return dense;
  }

  /** If this is false for some of a table's entries, `of` refuses the table. */
  static fits(keys: readonly unknown[], totals: readonly unknown[], rows: number): boolean {
    const areNumbers = [...keys, ...totals].every((value) => typeof value === 'number');
    return areNumbers && affordableRange(new Float64Array(keys as number[]), rows) !== undefined;
  }

  /** Puts these totals into the thread's array. Call it before a loop works on that. */
  moveIn(): Float64Array {
    const totals = totalsArray();
    if (tenant === this) return totals;
    if (tenant !== undefined) tenant.#parked = totals.slice(0, tenant.length);
    if (this.#parked !== undefined) totals.set(this.#parked);
    this.#parked = undefined;
    tenant = this;
    return totals;
  }

  tryAddBatch({ rows, from, to }: Batch): boolean {
    if (!(rows instanceof PairColumn && isOfNumbers(rows.keys) && isOfNumbers(rows.values))) return false;
    for (let at = from; at < to; at += QUEUE_ROWS) {
      const end = Math.min(to, at + QUEUE_ROWS);
      this.addNumbers(rows.keys.values.subarray(at, end), rows.values.values.subarray(at, end));
    }
    return true;
  }

  addNumbers(keys: Numbers, values: Numbers): void {
    const totals = this.moveIn();
    const { code, call } = this.#merge;
    this.#mergeQueued ??= compileOnce<MergeQueued>(
      `dense ${code}`,
      { totals, queuedKeys, queuedValues },
      mergeQueuedSource,
    );
    queuedKeys.set(keys);
    queuedValues.set(values);
    for (let at = 0; at < keys.length; at += STRETCH_ITEMS)
      this.#mergeQueued(at, Math.min(keys.length, at + STRETCH_ITEMS), this, call);
  }

  /** What the generated loops do, spelt out. */
  add(key: unknown, value: unknown): void {
    const merge = this.#merge.call;
    const totals = this.moveIn();
    const at = this.#placeOfTotal(key);
    if (at < 0 || typeof value !== 'number') {
      this.start(key, value);
      return;
    }
    const result = merge(totals[at], value);
    if (typeof result === 'number' && !Number.isNaN(result)) totals[at] = result;
    else this.passOn(this.from + at, result);
  }

  /** -1 if the key has no total. */
  #placeOfTotal(key: unknown): number {
    const at = typeof key === 'number' && (key | 0) === key ? key - this.from : -1;
    return at >= 0 && at < this.length && !Number.isNaN(totalsArray()[at]) ? at : -1;
  }

  /** Takes a row that cannot be merged: it is its key's first, or not made of ordinary numbers. */
  start(key: unknown, value: unknown): void {
    const at = this.#placeOfTotal(key);
    if (at >= 0) this.passOn(this.from + at, totalsArray()[at]);
    if (isDenseKey(key) && typeof value === 'number' && !Number.isNaN(value) && this.#cover(key)) {
      totalsArray()[key - this.from] = value;
    } else {
      this.strays++;
      this.#output.add(key, value);
    }
  }

  /** Sends on what has become of a key's total. */
  passOn(key: number, total: unknown): void {
    totalsArray()[key - this.from] = NONE;
    this.strays++;
    this.#output.add(key, total);
  }

  /**
   * Says whether the range holds the key, after growing if need be: with slack, or each new key would move the totals.
   */
  #cover(key: number): boolean {
    const { from, length } = this;
    const missing = Math.max(from - key, key + 1 - from - length);
    if (missing <= 0) return true;
    // The loops read `from` as a 32-bit integer. Below that range it would wrap round, and take in the largest keys.
    const roomBelow = key < from ? from + 2 ** 31 : Infinity;
    const growth = Math.max(missing, Math.min(length >> 3, MAX_ENTRIES - length, roomBelow));
    if (!isAffordable(length + growth, this.rows)) return false;
    const totals = totalsArray();
    if (key < from) {
      totals.copyWithin(growth, 0, length).fill(NONE, 0, growth);
      this.from -= growth;
    } else totals.fill(NONE, length, length + growth);
    this.length += growth;
    return true;
  }

  /** Passes on all totals. Call it last. */
  flush(): void {
    this.moveIn();
    for (let at = 0; at < this.length; at += QUEUE_ROWS) {
      const count = readOut(at, Math.min(this.length, at + QUEUE_ROWS), this.from);
      if (count > 0) this.#output.addNumbers(queuedKeys.subarray(0, count), queuedValues.subarray(0, count));
    }
    tenant = undefined;
  }
}

function readOut(from: number, to: number, firstKey: number): number {
  const totals = totalsArray();
  let count = 0;
  for (let at = from; at < to; at++) {
    const total = totals[at];
    if (Number.isNaN(total)) continue;
    queuedKeys[count] = firstKey + at;
    queuedValues[count++] = total;
  }
  return count;
}
