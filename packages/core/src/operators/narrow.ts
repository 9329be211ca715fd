// Operators that compute each partition from partitions of their inputs, without a shuffle.
import { badArgument, MAX_PARTITIONS } from '#base/arguments.js';
import { KindlingError } from '#base/errors.js';
import type { Fold, Step } from '../plan/ops.js';
import { samePartitioning } from '../plan/partitioning.js';
import { Plan } from '../plan/plan.js';
import type { Ref } from '../plan/refs.js';

const KEEPS_KEYS: readonly Step['type'][] = ['filter', 'mapValues', 'flatMapValues'];

export function step(operation: string, input: Plan, change: Step, keepsKeys = KEEPS_KEYS.includes(change.type)): Plan {
  const partitioning = keepsKeys ? input.partitioning : undefined;
  return new Plan(operation, { kind: 'step', step: change }, [input], { partitioning });
}

export function mapPartitions(
  operation: string,
  inputs: readonly Plan[],
  f: Ref,
  { keepsKeys = false, streams = false } = {},
): Plan {
  const partitioning = keepsKeys ? inputs[0].partitioning : undefined;
  return new Plan(operation, { kind: 'partitions', f, streams }, inputs, { partitioning });
}

export function zipPartitions(operation: string, left: Plan, right: Plan, f: Ref, keepsKeys = false): Plan {
  if (left.count === right.count) return mapPartitions(operation, [left, right], f, { keepsKeys });
  throw new KindlingError(
    'ZIP_MISMATCH',
    `${operation}() needs RDDs with equally many partitions, but got ${left.count} and ${right.count}. ` +
      'Give both the same number, or use zipWithIndex() on both and join().',
  );
}

export function foldPartitions(operation: string, input: Plan, fold: Fold): Plan {
  return new Plan(operation, { kind: 'fold', fold }, [input]);
}

export function union(inputs: readonly Plan[]): Plan {
  // Counting partitions looks at input files, so it is left for later unless a partitioner could survive.
  const present = inputs.some((input) => input.partitioning) ? inputs.filter((input) => input.count > 0) : inputs;
  const partitioning = present[0]?.partitioning;
  const aligned = present.length > 0 && present.every((input) => samePartitioning(input.partitioning, partitioning));
  return new Plan('union', { kind: 'union', aligned }, present, { partitioning: aligned ? partitioning : undefined });
}

export function cartesian(left: Plan, right: Plan): Plan {
  if (left.count * right.count <= MAX_PARTITIONS) return new Plan('cartesian', { kind: 'cartesian' }, [left, right]);
  const wanted = `RDDs whose product has at most ${MAX_PARTITIONS} partitions: coalesce() them first`;
  throw badArgument('cartesian', 'the partition counts', [left.count, right.count], wanted);
}
