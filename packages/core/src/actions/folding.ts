// Actions that fold each partition, then the partial results in partition order. The last merge is a task too, so
// users' functions run in one kind of place and fail in one way.
import { wholeNumber } from '#base/arguments.js';
import { funnel } from '../operators/layout.js';
import { foldPartitions, mapPartitions, step } from '../operators/narrow.js';
import { sketchPrecision } from '../operators/sketches.js';
import type { Fold } from '../plan/ops.js';
import type { Plan } from '../plan/plan.js';
import { builtin, type Ref, ship, shipAsync, shipCompare, shipValue } from '../plan/refs.js';
import { type Action, emptyRdd, onceListed } from './action.js';

/** A plan with one partition, which holds the fold of all of `partials`. */
function merged(operation: string, partials: Plan, fold: Fold): Plan {
  return foldPartitions(operation, funnel(operation, partials, 1), fold);
}

/** Folds with one of Kindling's own accumulations, whose zero is neutral. */
export async function summarize<Summary>(
  action: Action,
  zero: Ref,
  add: Ref,
  merge: Ref,
  finish?: Ref,
): Promise<Summary> {
  const { operation, input, job } = action;
  const [summary] = await onceListed(action, () => {
    const whole = merged(operation, foldPartitions(operation, input, { zero, add }), { zero, add: merge });
    return job.collect(finish === undefined ? whole : step(operation, whole, { type: 'map', f: finish }));
  });
  return summary as Summary;
}

/** How many groups each level of a tree merges into, as Spark sizes them. */
function treeLevels(operation: string, partitions: number, depth: unknown): number[] {
  const scale = Math.max(2, Math.ceil(partitions ** (1 / wholeNumber(operation, 'its depth', depth, 1))));
  const levels: number[] = [];
  for (let count = partitions; count > scale + Math.ceil(count / scale); ) {
    count = Math.floor(count / scale);
    levels.push(count);
  }
  return levels;
}

export async function reduce(action: Action, add: Ref, depth: unknown = 1): Promise<unknown> {
  const { operation, input, job } = action;
  let partials = foldPartitions(operation, input, { add });
  const rows = await onceListed(action, () => {
    for (const count of treeLevels(operation, input.count, depth)) {
      partials = foldPartitions(operation, funnel(operation, partials, count), { add });
    }
    return job.collect(input.count === 1 ? partials : merged(operation, partials, { add }));
  });
  if (rows.length === 0) throw emptyRdd(operation);
  return rows[0];
}

export function extreme(action: Action, compare: unknown, ascending: boolean): Promise<unknown> {
  return reduce(action, builtin('least', shipCompare(action.operation, compare), ascending));
}

/** With a `depth` it merges as a tree, starting every partial from the zero again at each level, as Spark does. */
export async function aggregate(
  action: Action,
  start: unknown,
  seqOp: unknown,
  combOp: unknown,
  depth?: unknown,
): Promise<unknown> {
  const { operation, input, job } = action;
  const zero = builtin('copiesOf', shipValue(operation, 'the zero value', start));
  let partials = foldPartitions(operation, input, { zero, add: ship(operation, seqOp) });
  const add = ship(operation, combOp, 'combOp');
  return onceListed(action, async () => {
    if (depth !== undefined) {
      partials = foldPartitions(operation, partials, { zero, add });
      for (const count of treeLevels(operation, input.count, depth)) {
        const groups = foldPartitions(operation, funnel(operation, partials, count), { add });
        partials = foldPartitions(operation, groups, { zero, add });
      }
    }
    return (await job.collect(merged(operation, partials, { zero, add })))[0];
  });
}

export function firstInOrder(action: Action, count: unknown, compare: unknown, ascending: boolean): Promise<unknown[]> {
  const { operation, input, job } = action;
  const wanted = wholeNumber(operation, 'the number of rows', count, 0);
  const order = shipCompare(operation, compare);
  if (wanted === 0) return Promise.resolve([]);
  return onceListed(action, () => job.collect(leadingRows(operation, input, wanted, order, ascending)));
}

/** A plan with one partition, which holds the first `count` rows in an order, ties in source order. */
export function leadingRows(
  operation: string,
  input: Plan,
  count: number,
  compare: Ref | undefined,
  ascending: boolean,
): Plan {
  const best = (rows: Plan): Plan => {
    const candidates = foldPartitions(operation, rows, {
      zero: builtin('emptyList'),
      add: builtin('addCandidate', count, compare, ascending),
    });
    return step(operation, candidates, { type: 'flatMap', f: builtin('bestCandidates', count, compare, ascending) });
  };
  return best(funnel(operation, best(input), 1));
}

export function countApproxDistinct(action: Action, relativeSD: unknown): Promise<number> {
  const zero = builtin('emptySketch', sketchPrecision(action.operation, relativeSD));
  return summarize(action, zero, builtin('addToSketch'), builtin('mergeSketches'), builtin('estimateDistinct'));
}

export async function foreach({ operation, input, job }: Action, f: unknown): Promise<void> {
  const fold = { zero: builtin('constant', undefined), add: builtin('visit', shipAsync(operation, f)), awaits: true };
  await job.count(foldPartitions(operation, input, fold));
}

export async function foreachPartition({ operation, input, job }: Action, f: unknown): Promise<void> {
  await job.count(mapPartitions(operation, [input], builtin('visitPartition', shipAsync(operation, f))));
}
