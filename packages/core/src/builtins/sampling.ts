// Builtins that sample. Each partition draws from its own stream of the seed.
import { KindlingError, show } from '#base/errors.js';
import { KeyMap } from '../keys/key-map.js';
import { asPair, changedBetweenPasses } from '../rows/row-errors.js';
import type { BuiltinEnv, Rows } from './env.js';
import { exponential, randomSource, type Seed } from './random.js';

const NONE: readonly unknown[] = [];

function copies(env: BuiltinEnv, row: unknown, count: number): Iterable<unknown> {
  if (count <= 1) return count === 0 ? NONE : [row];
  return (function* () {
    for (let i = 1; i < count; i++) yield env.copy(row);
    yield row;
  })();
}

/** Draws the gap to the next kept row instead of a number per row. */
export function bernoulli(env: BuiltinEnv, fraction: number, seed: Seed): () => boolean {
  const random = randomSource(seed, env.partition);
  const rate = -Math.log1p(-fraction);
  const nextGap = (): number => (fraction === 0 ? Infinity : Math.floor(exponential(random) / rate));
  let gap = nextGap();
  return () => {
    if (gap-- > 0) return false;
    gap = nextGap();
    return true;
  };
}

/** Counts the arrivals of a Poisson process in each next stretch of it: exact for any mean, at one draw per arrival. */
function arrivals(random: () => number): (mean: number) => number {
  let wait = exponential(random);
  return (mean) => {
    let count = 0;
    for (; wait < mean; count++) wait += exponential(random);
    wait -= mean;
    return count;
  };
}

export function poisson(env: BuiltinEnv, mean: number, seed: Seed) {
  const countFor = arrivals(randomSource(seed, env.partition));
  return (row: unknown): Iterable<unknown> => copies(env, row, countFor(mean));
}

/** Keeps the rows whose draw lies in [from, to). The parts of a split replay the same draws. */
export function drawnBetween(env: BuiltinEnv, from: number, to: number, seed: Seed): () => boolean {
  const random = randomSource(seed, env.partition);
  return () => {
    const draw = random();
    return draw >= from && draw < to;
  };
}

type Fractions = readonly (readonly [unknown, number])[];

function fractionsByKey(env: BuiltinEnv, fractions: Fractions): (key: unknown) => number {
  const byKey = new KeyMap(fractions);
  return (key) => {
    const fraction = byKey.get(key);
    if (fraction !== undefined) return fraction;
    throw new KindlingError(
      'BAD_ARGUMENT',
      `${env.operation}() has no fraction for the key ${show(key)}. Give every key one; 0 leaves it out.`,
    );
  };
}

export function sampleByKey(env: BuiltinEnv, withReplacement: boolean, fractions: Fractions, seed: Seed) {
  const random = randomSource(seed, env.partition);
  const fractionOf = fractionsByKey(env, fractions);
  const countFor = withReplacement ? arrivals(random) : (fraction: number) => Number(random() < fraction);
  return (row: unknown): Iterable<unknown> => copies(env, row, countFor(fractionOf(asPair(env.operation, row)[0])));
}

/** Rows of one key in one partition: how many there are, and how many of them are to be picked. */
export interface Quota {
  rows: number;
  picks: number;
}

/**
 * Takes the next of `quota.rows` rows and says how often it is picked, so that exactly `quota.picks` are in the end.
 */
function pickNext(quota: Quota, withReplacement: boolean, random: () => number): number {
  let count = 0;
  if (!withReplacement) count = Number(random() * quota.rows < quota.picks);
  else if (quota.rows <= 1) count = quota.picks;
  else {
    // Each remaining pick falls on this row with chance 1 / rows; step from one that does to the next.
    const rate = -Math.log1p(-1 / quota.rows);
    const step = (): number => Math.floor(exponential(random) / rate) + 1;
    for (let at = step(); at <= quota.picks; at += step()) count++;
  }
  quota.rows--;
  quota.picks -= count;
  return count;
}

type Tally = [partition: number, rows: number];

export const oneInPartition = (env: BuiltinEnv) => (): Tally[] => [[env.partition, 1]];

export const oneMoreInPartition =
  () =>
  (accumulators: Tally[]): Tally[] => {
    accumulators[0][1]++;
    return accumulators;
  };

export const concatTallies =
  () =>
  (a: Tally[], b: Tally[]): Tally[] => {
    a.push(b[0]);
    return a;
  };

/** Shares out a key's exact sample size among the partitions that hold the key. */
export function quotasByPartition(env: BuiltinEnv, withReplacement: boolean, fractions: Fractions, seed: Seed) {
  const random = randomSource(seed, `quotas ${env.partition}`);
  const fractionOf = fractionsByKey(env, fractions);
  return ([key, accumulators]: [unknown, Tally[]]): [number, [unknown, Quota]][] => {
    const total = accumulators.reduce((sum, [, rows]) => sum + rows, 0);
    const whole = { rows: total, picks: Math.ceil(total * fractionOf(key)) };
    return accumulators.map(([partition, rows]) => {
      let picks = 0;
      for (let i = 0; i < rows; i++) picks += pickNext(whole, withReplacement, random);
      return [partition, [key, { rows, picks }]];
    });
  };
}

export const fillQuotas = (env: BuiltinEnv, withReplacement: boolean, seed: Seed) =>
  function* (rows: Rows, quotas: Rows): Rows {
    const random = randomSource(seed, env.partition);
    const byKey = new KeyMap(quotas as Iterable<[unknown, Quota]>);
    for (const row of rows) {
      const quota = byKey.get(asPair(env.operation, row)[0]);
      if (quota === undefined || quota.rows === 0) throw changedBetweenPasses(env.operation);
      yield* copies(env, row, pickNext(quota, withReplacement, random));
    }
  };

/** Keeps the rows at the given positions, which ascend within each partition and may repeat. */
export function rowsAt(env: BuiltinEnv, positionsByPartition: readonly (readonly number[])[]) {
  const positions = positionsByPartition[env.partition];
  let position = 0;
  let next = 0;
  return (row: unknown): Iterable<unknown> => {
    const first = next;
    while (next < positions.length && positions[next] === position) next++;
    position++;
    return copies(env, row, next - first);
  };
}
