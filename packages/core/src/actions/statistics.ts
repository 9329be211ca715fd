import { badArgument, isArrayOf, wholeNumber } from '#base/arguments.js';
import { KindlingError } from '#base/errors.js';
import type { Moments } from '../builtins/numbers.js';
import { builtin, shipValue } from '../plan/refs.js';
import { type Action, emptyRdd } from './action.js';
import { summarize } from './folding.js';

/** A summary of numbers. With no rows, `min` is `Infinity`, `max` is `-Infinity` and the averages are `NaN`. */
export interface Stats {
  readonly count: number;
  readonly sum: number;
  readonly mean: number;
  readonly min: number;
  readonly max: number;
  /** Divides by the count. */
  readonly variance: number;
  readonly stdev: number;
  /** Divides by the count less one. */
  readonly sampleVariance: number;
  readonly sampleStdev: number;
}

/** Every task holds a counter per bucket. */
const MAX_BUCKETS = 2 ** 24;

export async function sum(action: Action): Promise<number | bigint> {
  const total = await summarize<number | bigint>(action, builtin('noSum'), builtin('addToSum'), builtin('addToSum'));
  return Object.is(total, -0) ? 0 : total;
}

export async function stats(action: Action): Promise<Stats> {
  const moments = await summarize<Moments>(action, builtin('noMoments'), builtin('addMoment'), builtin('mergeMoments'));
  const { count, squares, min, max } = moments;
  const variance = squares / count;
  const sampleVariance = count > 1 ? squares / (count - 1) : Number.NaN;
  return {
    count,
    sum: moments.sum,
    mean: count > 0 ? moments.mean : Number.NaN,
    min,
    max,
    variance,
    stdev: Math.sqrt(variance),
    sampleVariance,
    sampleStdev: Math.sqrt(sampleVariance),
  };
}

async function countByBucket(action: Action, edges: readonly number[], even: boolean): Promise<number[]> {
  const add = builtin('countInBucket', shipValue(action.operation, 'the edges', edges), even);
  return [...(await summarize<Float64Array>(action, builtin('zeros', edges.length - 1), add, builtin('addCounts')))];
}

export function histogram(action: Action, buckets: unknown): Promise<unknown> {
  if (!Array.isArray(buckets)) {
    const count = wholeNumber(action.operation, 'the number of buckets', buckets, 1);
    if (count <= MAX_BUCKETS) return evenHistogram(action, count);
    throw badArgument(action.operation, 'the number of buckets', buckets, `at most ${MAX_BUCKETS}`);
  }
  const ascends = (edge: unknown, i: number): boolean =>
    typeof edge === 'number' && (Number.isNaN(edge) ? i === buckets.length - 1 : i === 0 || buckets[i - 1] <= edge);
  if (buckets.length >= 2 && isArrayOf(buckets, ascends)) return countByBucket(action, buckets, false);
  throw badArgument(action.operation, 'its edges', buckets, 'two or more numbers in ascending order');
}

async function evenHistogram(action: Action, buckets: number): Promise<[number[], number[]]> {
  const { count, min, max } = await stats(action);
  if (count === 0) throw emptyRdd(action.operation);
  if (!Number.isFinite(max - min)) {
    throw new KindlingError(
      'NOT_A_NUMBER',
      `histogram() cannot make even buckets from ${min} to ${max}. Filter with Number.isFinite first, or pass edges.`,
    );
  }
  const inner = Array.from({ length: min === max ? 1 : buckets }, (_, i) => min + (i * (max - min)) / buckets);
  const edges = [...inner, max];
  return [edges, await countByBucket(action, edges, true)];
}
