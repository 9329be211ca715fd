// Builtins for statistics. They follow Spark's arithmetic step by step, so that the last digits agree too.
// An empty cell gives `null`. It adds nothing to a sum. The others refuse it, since SQL leaves it out and Spark counts it.
import { asNumber, mixedSum } from '../rows/row-errors.js';
import type { BuiltinEnv } from './env.js';

export interface Moments {
  count: number;
  sum: number;
  mean: number;
  /** The sum of squared distances from the mean. */
  squares: number;
  min: number;
  max: number;
}

/** A sum starts at -0, which adding any other number replaces. So it is known whether a BigInt comes first. */
export const noSum = () => () => -0;

export const addToSum =
  (env: BuiltinEnv) =>
  (sum: number | bigint, row: unknown): number | bigint =>
    typeof row === 'number' && typeof sum === 'number' ? sum + row : addOther(env.operation, sum, row);

function addOther(operation: string, sum: number | bigint, row: unknown): number | bigint {
  if (typeof row === 'bigint' && typeof sum === 'bigint') return sum + row;
  if (row === null || Object.is(row, -0)) return sum;
  const term = typeof row === 'bigint' ? row : asNumber(operation, row);
  if (Object.is(sum, -0)) return term;
  throw mixedSum(operation, sum, term);
}

export const noMoments = () => (): Moments => ({
  count: 0,
  sum: 0,
  mean: 0,
  squares: 0,
  min: Infinity,
  max: -Infinity,
});

export const addMoment =
  (env: BuiltinEnv) =>
  (moments: Moments, row: unknown): Moments => {
    const value = asNumber(env.operation, row);
    const distance = value - moments.mean;
    moments.count++;
    moments.sum += value;
    moments.mean += distance / moments.count;
    moments.squares += distance * (value - moments.mean);
    moments.min = Math.min(moments.min, value);
    moments.max = Math.max(moments.max, value);
    return moments;
  };

export const mergeMoments =
  () =>
  (a: Moments, b: Moments): Moments => {
    if (a.count === 0 || b.count === 0) return a.count === 0 ? b : a;
    const distance = b.mean - a.mean;
    const count = a.count + b.count;
    // Moving the larger side's mean a little loses fewer digits than a weighted sum.
    let mean = (a.mean * a.count + b.mean * b.count) / count;
    if (b.count * 10 < a.count) mean = a.mean + (distance * b.count) / count;
    else if (a.count * 10 < b.count) mean = b.mean - (distance * a.count) / count;
    const squares = a.squares + (b.squares + (distance * distance * a.count * b.count) / count);
    return { count, sum: a.sum + b.sum, mean, squares, min: Math.min(a.min, b.min), max: Math.max(a.max, b.max) };
  };

export const zeros = (_: BuiltinEnv, length: number) => () => new Float64Array(length);

export const addCounts = () => (a: Float64Array, b: Float64Array) => a.map((count, i) => count + b[i]);

/** Counts a number in the bucket that holds it: left edges are inside, and so is the last right edge. */
export function countInBucket(env: BuiltinEnv, edges: readonly number[], even: boolean) {
  const buckets = edges.length - 1;
  const [first, last] = [edges[0], edges[buckets]];
  const byDivision = (value: number): number =>
    value >= first && value <= last
      ? Math.min(Math.trunc(((value - first) / (last - first)) * buckets) || 0, buckets - 1)
      : -1;
  // A last edge of NaN stands above everything, itself included.
  const bySearch = (value: number): number => {
    if (Number.isNaN(value)) return Number.isNaN(last) ? buckets - 1 : -1;
    if (value < first || value > last) return -1;
    let low = 0;
    for (let high = buckets - 1; low < high; ) {
      const middle = (low + high + 1) >>> 1;
      if (edges[middle] <= value) low = middle;
      else high = middle - 1;
    }
    return low;
  };
  const bucketOf = even ? byDivision : bySearch;
  return (counts: Float64Array, row: unknown): Float64Array => {
    const bucket = bucketOf(asNumber(env.operation, row));
    if (bucket >= 0) counts[bucket]++;
    return counts;
  };
}
