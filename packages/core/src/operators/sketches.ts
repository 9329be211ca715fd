import { badArgument } from '#base/arguments.js';
import { partitioningFor } from '../plan/partitioning.js';
import type { Plan } from '../plan/plan.js';
import { builtin } from '../plan/refs.js';
import { aggregate } from './by-key.js';
import { step } from './narrow.js';

/** Below this a sketch would pass 64 MB. */
const LEAST_RELATIVE_SD = 0.00013;

/** The base-2 logarithm of the number of registers that Spark uses for an accuracy. */
export function sketchPrecision(operation: string, relativeSD: unknown = 0.05): number {
  if (typeof relativeSD === 'number' && relativeSD >= LEAST_RELATIVE_SD) {
    return Math.max(4, Math.ceil(2 * Math.log2(1.054 / relativeSD)));
  }
  const wanted = `a number of at least ${LEAST_RELATIVE_SD}, such as 0.05, or count exactly with distinct()`;
  throw badArgument(operation, 'relativeSD', relativeSD, wanted);
}

export function countApproxDistinctByKey(input: Plan, relativeSD: unknown, parts: unknown): Plan {
  const operation = 'countApproxDistinctByKey';
  const sketches = aggregate(operation, input, partitioningFor(operation, parts, [input]), {
    create: builtin('sketchOf', sketchPrecision(operation, relativeSD)),
    merge: builtin('addToSketch'),
    mergeCombiners: builtin('mergeSketches'),
    mapSide: 'combine',
  });
  return step(operation, sketches, { type: 'mapValues', f: builtin('estimateDistinct') });
}
