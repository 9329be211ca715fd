// Actions that bring rows to the driver.

import { badArgument, flag, wholeNumber } from '#base/arguments.js';
import { KindlingError } from '#base/errors.js';
import { nextTurn } from '#base/timers.js';
import { randomSource } from '../builtins/random.js';
import { cancelled } from '../execution/cancellation.js';
import { KeyMap } from '../keys/key-map.js';
import { reduceByKey } from '../operators/by-key.js';
import { step } from '../operators/narrow.js';
import { seedFor } from '../operators/sampling.js';
import type { Step } from '../plan/ops.js';
import { hashPartitioningLike, samplingOf } from '../plan/partitioning.js';
import type { Plan } from '../plan/plan.js';
import { builtin, type Ref, shipValue } from '../plan/refs.js';
import { badPartition, changedBetweenPasses } from '../rows/row-errors.js';
import { type Action, type ActionOptions, emptyRdd, onceListed } from './action.js';
import { sortedHead } from './sorted-head.js';

/** V8's limit. */
const MAX_MAP_ENTRIES = 2 ** 24;

const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);

export async function count({ input, job }: Action): Promise<number> {
  return sum(await job.count(input));
}

export async function take(action: Action, limit: unknown): Promise<unknown[]> {
  const { operation, input, job } = action;
  const wanted = wholeNumber(operation, 'the number of rows', limit, 0);
  const head = sortedHead(action, wanted);
  if (head !== undefined) {
    // An action that was started together with this one may need the whole sort, which then serves both.
    await nextTurn();
    if (sortedHead(action, wanted) !== undefined) return job.collect(head);
  }
  const rows: unknown[] = [];
  for await (const batch of job.scan(input, wanted)) {
    for (const row of batch) rows.push(row);
  }
  return rows;
}

export async function first(action: Action): Promise<unknown> {
  const rows = await take(action, 1);
  if (rows.length === 0) throw emptyRdd(action.operation);
  return rows[0];
}

export async function isEmpty(action: Action): Promise<boolean> {
  // The row itself stays behind: it may be large, or impossible to copy.
  const input = step(action.operation, action.input, { type: 'map', f: builtin('constant', 0) });
  return (await take({ ...action, input }, 1)).length === 0;
}

export function lookup({ operation, input, job }: Action, key: unknown): Promise<unknown[]> {
  const matches = step(operation, input, {
    type: 'filter',
    f: builtin('hasKey', shipValue(operation, 'the key', key)),
  });
  return job.collect(step(operation, matches, { type: 'values' }), partitionsHolding(operation, input, key));
}

/** The one partition that can hold a key, where that is known for certain. */
function partitionsHolding(operation: string, { partitioning }: Plan, key: unknown): number[] | undefined {
  if (partitioning === undefined || partitioning.count === 0) return undefined;
  const { partitioner, placement, count: partitions } = partitioning;
  const sampling = samplingOf(partitioner);
  if (sampling !== undefined) {
    // The driver's own compare function, like its own partitioner below, may have changed since it was shipped.
    const known = sampling.bounds !== undefined && placement.by === 'range' && !placement.ordering.compare;
    return known ? unlessRefused(() => [partitioner.getPartition(key)]) : undefined;
  }
  if (placement.by === 'partitioner' && placement.partitioner.kind === 'shipped') {
    const now = unlessRefused(() => shipValue(operation, 'the partitioner', partitioner).id);
    if (now !== placement.partitioner.id) return undefined;
  }
  const partition = partitioner.getPartition(key);
  if (Number.isInteger(partition) && partition >= 0 && partition < partitions) return [partition];
  throw badPartition(operation, key, partition, partitions);
}

/** Gives `undefined` in place of Kindling's refusal, where a slower way is left. */
function unlessRefused<T>(shortcut: () => T): T | undefined {
  try {
    return shortcut();
  } catch (error) {
    if (error instanceof KindlingError) return undefined;
    throw error;
  }
}

export async function collectAsMap({ operation, input, job }: Action): Promise<Map<unknown, unknown>> {
  // With primitive keys a plain Map has key equality.
  let map = new Map<unknown, unknown>();
  for await (const pairs of job.readAll(step(operation, input, { type: 'map', f: builtin('checkedPair') }))) {
    for (const [key, value] of pairs as [unknown, unknown][]) {
      if (typeof key === 'object' && key !== null && !(map instanceof KeyMap)) map = new KeyMap(map);
      if (map.size === MAX_MAP_ENTRIES && !map.has(key)) throw tooManyKeys(operation);
      map.set(key, value);
    }
  }
  return map;
}

function tooManyKeys(operation: string): KindlingError {
  return new KindlingError(
    'TOO_LARGE',
    `${operation}() has more keys than the ${MAX_MAP_ENTRIES} that a Map holds. ` +
      'Keep the result as an RDD, with reduceByKey(), and save it or iterate over it.',
  );
}

export function reduceToMap(action: Action, pairs: Plan, merge: Ref): Promise<Map<unknown, unknown>> {
  return onceListed(action, () => {
    const to = pairs.partitioning ?? hashPartitioningLike(pairs.count);
    return collectAsMap({ ...action, input: reduceByKey(action.operation, pairs, to, merge) });
  });
}

/** Adds up the ones that `toOnes` pairs each key with. */
export function countBy(action: Action, toOnes: Step): Promise<Map<unknown, unknown>> {
  return reduceToMap(action, step(action.operation, action.input, toOnes), builtin('plus'));
}

/** Draws positions on the driver, then fetches the rows at them: the size is exact after one counting pass. */
export async function takeSample(
  action: Action,
  withReplacement: unknown,
  wanted: unknown,
  seed: unknown,
): Promise<unknown[]> {
  const { operation, input, job } = action;
  const replaces = flag(operation, 'withReplacement', withReplacement);
  const asked = wholeNumber(operation, 'the number of rows', wanted, 0);
  const random = randomSource(seedFor(operation, seed), 'positions');
  const counts = asked === 0 ? [] : await job.count(input);
  const total = sum(counts);
  const size = replaces && total > 0 ? asked : Math.min(asked, total);
  if (size === 0) return [];
  if (size > MAX_MAP_ENTRIES) {
    throw badArgument(operation, 'the number of rows', wanted, `at most ${MAX_MAP_ENTRIES}, or use sample()`);
  }
  const positions = drawPositions(size, total, replaces, random);
  let [next, start] = [0, 0];
  const byPartition = counts.map((rows) => {
    const inside: number[] = [];
    for (; next < size && positions[next] < start + rows; next++) inside.push(positions[next] - start);
    start += rows;
    return inside;
  });
  const f = builtin('rowsAt', shipValue(operation, 'the positions', byPartition));
  const needed = byPartition.flatMap((inside, partition) => (inside.length > 0 ? [partition] : []));
  const rows = await job.collect(step(operation, input, { type: 'flatMap', f }), needed);
  if (rows.length !== size) throw changedBetweenPasses(operation);
  for (let i = size - 1; i > 0; i--) {
    const other = Math.floor(random() * (i + 1));
    [rows[i], rows[other]] = [rows[other], rows[i]];
  }
  return rows;
}

function drawPositions(size: number, total: number, replaces: boolean, random: () => number): Float64Array {
  if (replaces) return Float64Array.from({ length: size }, () => Math.floor(random() * total)).sort();
  // Floyd's method: one draw per position, however close `size` is to `total`.
  const drawn = new Set<number>();
  for (let last = total - size; last < total; last++) {
    const position = Math.floor(random() * (last + 1));
    drawn.add(drawn.has(position) ? last : position);
  }
  return Float64Array.from(drawn).sort();
}

/** The job starts with the first row that is asked for, and ends when the caller stops asking. */
export async function* iterate<T>(
  start: () => Action,
  options: ActionOptions | undefined,
): AsyncGenerator<T, void, undefined> {
  const { operation, job, input } = start();
  let failure: { readonly error: unknown } | undefined;
  try {
    for await (const batch of job.scan(input, Infinity)) {
      for (const row of batch) {
        if (options?.signal?.aborted) throw cancelled(operation, options.signal.reason);
        yield row as T;
      }
    }
  } catch (error) {
    failure = { error };
    throw error;
  } finally {
    await job.end(failure);
  }
}
