// Operators that bring equal keys together. Each shuffles only the inputs that are not already in place.
import { wholeNumber } from '#base/arguments.js';
import type { Combiner, Exchange, Pairing } from '../plan/ops.js';
import { hashPartitioning, hashPartitioningLike, partitioningFor, samePartitioning } from '../plan/partitioning.js';
import { type Partitioning, Plan } from '../plan/plan.js';
import { builtin, type Ref, ship, shipCompare, shipValue } from '../plan/refs.js';
import { step } from './narrow.js';

export function shuffle(operation: string, input: Plan, to: Partitioning | number, exchange: Exchange): Plan {
  const [count, partitioning] = typeof to === 'number' ? [to, undefined] : [to.count, to];
  return new Plan(operation, { kind: 'shuffle', count, exchange }, [input], { partitioning });
}

export function partitionBy(operation: string, input: Plan, to: Partitioning): Plan {
  if (samePartitioning(input.partitioning, to)) return input;
  return shuffle(operation, input, to, { type: 'place', placement: to.placement });
}

export interface Aggregation extends Combiner {
  readonly mergeCombiners: Ref;
  /** What the map side does: one combiner per key, merging only while it pays, or nothing. */
  readonly mapSide: 'combine' | 'reduce' | 'bucket';
}

export function aggregate(operation: string, input: Plan, to: Partitioning, aggregation: Aggregation): Plan {
  const { create, merge, mergeCombiners, mapSide } = aggregation;
  const combine = (source: Plan, combiner: Combiner): Plan =>
    new Plan(operation, { kind: 'combine', combiner }, [source], { partitioning: to });
  const combiner = { create, merge };
  if (samePartitioning(input.partitioning, to)) return combine(input, combiner);
  const { placement } = to;
  if (mapSide === 'bucket') return combine(shuffle(operation, input, to, { type: mapSide, placement }), combiner);
  const combined = shuffle(operation, input, to, { type: mapSide, placement, combiner });
  return combine(combined, { create: builtin('identity'), merge: mergeCombiners });
}

export function reduceByKey(operation: string, input: Plan, to: Partitioning, merge: Ref): Plan {
  return aggregate(operation, input, to, {
    create: builtin('identity'),
    merge,
    mergeCombiners: merge,
    mapSide: 'reduce',
  });
}

export function aggregateByKey(
  operation: string,
  input: Plan,
  zero: unknown,
  seqOp: unknown,
  combOp: unknown,
  parts: unknown,
): Plan {
  const merge = ship(operation, seqOp);
  return aggregate(operation, input, partitioningFor(operation, parts, [input]), {
    create: builtin('fromZero', shipValue(operation, 'the zero value', zero), merge),
    merge,
    mergeCombiners: ship(operation, combOp, 'combOp'),
    mapSide: 'combine',
  });
}

export function topByKey(input: Plan, count: unknown, compare: unknown, parts: unknown): Plan {
  const operation = 'topByKey';
  const wanted = wholeNumber(operation, 'the number of values', count, 0);
  const order = shipCompare(operation, compare);
  const candidates = aggregate(operation, input, partitioningFor(operation, parts, [input]), {
    create: builtin('firstCandidate'),
    merge: builtin('addCandidate', wanted, order, false),
    mergeCombiners: builtin('mergeCandidates', wanted, order, false),
    mapSide: 'combine',
  });
  return step(operation, candidates, { type: 'mapValues', f: builtin('bestCandidates', wanted, order, false) });
}

export function cogroup(operation: string, inputs: readonly Plan[], to: Partitioning, pairing: Pairing): Plan {
  const sides = new Map<Plan, Plan>();
  for (const input of new Set(inputs)) {
    const inPlace = samePartitioning(input.partitioning, to);
    sides.set(input, inPlace ? input : shuffle(operation, input, to, { type: 'bucket', placement: to.placement }));
  }
  const placed = inputs.map((input) => sides.get(input) as Plan);
  return new Plan(operation, { kind: 'cogroup', pairing }, placed, { partitioning: to });
}

/** Where a subtraction puts its result: like its left side, unless told otherwise. */
export function subtractionPartitioning(operation: string, input: Plan, parts: unknown): Partitioning {
  if (parts !== undefined) return partitioningFor(operation, parts, []);
  return input.partitioning ?? hashPartitioningLike(input.count);
}

const asKeys = (operation: string, input: Plan): Plan =>
  step(operation, input, { type: 'map', f: builtin('asKey', 0) });

const uniqueKeys = (operation: string, input: Plan, to: Partitioning): Plan =>
  reduceByKey(operation, asKeys(operation, input), to, builtin('keepFirst'));

export function distinct(input: Plan, count: number | undefined): Plan {
  const operation = 'distinct';
  if (input.partitioning !== undefined && (count ?? input.count) === input.count) {
    // Equal rows have equal keys, so they already share a partition.
    const combiner = { create: builtin('identity'), merge: builtin('keepFirst') };
    const { partitioning } = input;
    const unique = new Plan(operation, { kind: 'combine', combiner }, [asKeys(operation, input)], { partitioning });
    return step(operation, unique, { type: 'keys' }, true);
  }
  const to = count === undefined ? hashPartitioningLike(input.count) : hashPartitioning(count);
  return step(operation, uniqueKeys(operation, input, to), { type: 'keys' });
}

export function distinctBy(input: Plan, f: unknown, parts: unknown): Plan {
  const operation = 'distinctBy';
  const keyed = step(operation, input, { type: 'keyBy', f: ship(operation, f) });
  const firsts = reduceByKey(operation, keyed, partitioningFor(operation, parts, [keyed]), builtin('keepFirst'));
  return step(operation, firsts, { type: 'values' });
}

export function intersection(left: Plan, right: Plan, parts: unknown): Plan {
  const operation = 'intersection';
  const to =
    parts === undefined
      ? hashPartitioningLike(Math.max(left.count, right.count))
      : partitioningFor(operation, parts, []);
  const sides = [left, right].map((side) => uniqueKeys(operation, side, to));
  return step(operation, cogroup(operation, sides, to, 'inner'), { type: 'keys' });
}

export function subtract(left: Plan, right: Plan, parts: unknown): Plan {
  const operation = 'subtract';
  let to = subtractionPartitioning(operation, left, parts);
  if (samePartitioning(left.partitioning, to)) to = { ...to, placement: { by: 'innerKey', inner: to.placement } };
  // Rows ride along as values, because equal keys can still differ, as 0 and -0 do.
  const sides = [step(operation, left, { type: 'keyBy', f: builtin('identity') }), asKeys(operation, right)];
  return step(operation, cogroup(operation, sides, to, 'anti'), { type: 'values' });
}
