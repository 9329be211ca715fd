import { badArgument, flag, isArrayOf } from '#base/arguments.js';
import type { Seed } from '../builtins/random.js';
import { hashPartitioning } from '../plan/partitioning.js';
import type { Plan } from '../plan/plan.js';
import { builtin, type Ref, shipValue } from '../plan/refs.js';
import { aggregate, partitionBy } from './by-key.js';
import { step, zipPartitions } from './narrow.js';

/** A missing seed is drawn now, so that every run of the RDD gives the same sample. */
export function seedFor(operation: string, seed: unknown): Seed {
  if (seed === undefined) return Math.random();
  if (typeof seed === 'string' || Number.isFinite(seed)) return seed as Seed;
  throw badArgument(operation, 'its seed', seed, 'a number or a string');
}

function checkFraction(operation: string, withReplacement: unknown, fraction: unknown): number {
  const most = flag(operation, 'withReplacement', withReplacement) ? Number.MAX_SAFE_INTEGER : 1;
  if (typeof fraction === 'number' && fraction >= 0 && fraction <= most) return fraction;
  const wanted = withReplacement ? 'the mean number of copies per row, 0 or more' : 'a number from 0 to 1';
  throw badArgument(operation, 'a fraction', fraction, wanted);
}

export function sample(input: Plan, withReplacement: boolean, fraction: number, seed: unknown): Plan {
  const operation = 'sample';
  const args = [checkFraction(operation, withReplacement, fraction), seedFor(operation, seed)] as const;
  return withReplacement
    ? step(operation, input, { type: 'flatMap', f: builtin('poisson', ...args) }, true)
    : step(operation, input, { type: 'filter', f: builtin('bernoulli', ...args) });
}

export function randomSplit(input: Plan, weights: readonly number[], seed: unknown): Plan[] {
  const operation = 'randomSplit';
  const valid = isArrayOf(weights, (weight) => Number.isFinite(weight) && (weight as number) >= 0);
  const total = valid ? weights.reduce((sum, weight) => sum + weight, 0) : 0;
  if (total === 0 || total === Infinity) {
    throw badArgument(operation, 'its weights', weights, 'an array of numbers, none negative and not all 0');
  }
  const shared = seedFor(operation, seed);
  let sum = 0;
  return weights.map((weight) => {
    const from = sum / total;
    sum += weight;
    return step(operation, input, { type: 'filter', f: builtin('drawnBetween', from, sum / total, shared) });
  });
}

function shipFractions(operation: string, withReplacement: boolean, fractions: unknown): Ref {
  flag(operation, 'withReplacement', withReplacement);
  if (!(fractions instanceof Map)) {
    throw badArgument(
      operation,
      'its fractions',
      fractions,
      "a Map from key to fraction, such as new Map([['a', 0.1]])",
    );
  }
  for (const fraction of fractions.values()) checkFraction(operation, withReplacement, fraction);
  return shipValue(operation, 'the fractions', [...fractions]);
}

export function sampleByKey(input: Plan, withReplacement: boolean, fractions: unknown, seed: unknown): Plan {
  const operation = 'sampleByKey';
  const shipped = shipFractions(operation, withReplacement, fractions);
  const f = builtin('sampleByKey', withReplacement, shipped, seedFor(operation, seed));
  return step(operation, input, { type: 'flatMap', f }, true);
}

/** Counts each key's rows per partition, shares the key's sample size out among those, and sends each its quotas. */
export function sampleByKeyExact(input: Plan, withReplacement: boolean, fractions: unknown, seed: unknown): Plan {
  const operation = 'sampleByKeyExact';
  const shipped = shipFractions(operation, withReplacement, fractions);
  const shared = seedFor(operation, seed);
  if (input.count === 0) return input;
  // A partition's index is its own hash.
  const byHash = hashPartitioning(input.count);
  const accumulators = aggregate(operation, input, byHash, {
    create: builtin('oneInPartition'),
    merge: builtin('oneMoreInPartition'),
    mergeCombiners: builtin('concatTallies'),
    mapSide: 'combine',
  });
  const f = builtin('quotasByPartition', withReplacement, shipped, shared);
  const placed = partitionBy(operation, step(operation, accumulators, { type: 'flatMap', f }), byHash);
  const quotas = step(operation, placed, { type: 'values' });
  return zipPartitions(operation, input, quotas, builtin('fillQuotas', withReplacement, shared), true);
}
