import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { layoutOf, plus, upTo } from './helpers.js';

const context = useContext();
const range = (end, slices = 4) => context().range(0, end, 1, slices);

/** Within four standard deviations. Seeds are fixed, so the outcome is too. */
function expectAbout(actual, mean, variance) {
  expect(Math.abs(actual - mean)).toBeLessThanOrEqual(4 * Math.sqrt(variance));
}

test.each([
  [false, 0, 1000],
  [false, 1e-300, 1000],
  [false, 1e-4, 3e6],
  [false, 0.3, 1e5],
  [false, 0.999, 1e5],
  [false, 1, 1000],
  [true, 0, 1000],
  [true, 1e-4, 3e6],
  [true, 1, 1e5],
  [true, 5000, 100],
])('sample(%s, %d) of %i rows has the right size', async (replaces, fraction, rows) => {
  const mean = rows * fraction;
  expectAbout(await range(rows).sample(replaces, fraction, 1).count(), mean, replaces ? mean : mean * (1 - fraction));
});

test.each([0.5, 1000])('copies per row follow the Poisson distribution with mean %d', async (mean) => {
  const counts = await range(1000).sample(true, mean, 2).countByValue();
  const variance =
    upTo(1000)
      .map((row) => ((counts.get(row) ?? 0) - mean) ** 2)
      .reduce(plus) / 1000;
  expectAbout(variance, mean, (mean + 2 * mean * mean) / 1000);
});

test('the first row of a partition is as likely as any, for neighbouring seeds too', async () => {
  for (const seed of [1, 2]) expectAbout(await range(400, 400).sample(false, 0.25, seed).count(), 100, 75);
});

test.each([false, true])('samples repeat by seed, and differ between seeds and partitions (%s)', async (replaces) => {
  const draw = (seed) =>
    layoutOf(
      range(400, 2)
        .map((x) => x % 200)
        .sample(replaces, 0.5, seed),
    );
  const [first, again, other] = await Promise.all([draw(1), draw(1), draw(11)]);
  expect(again).toEqual(first);
  expect(new Set([...first, ...other].map(String)).size).toBe(4);
});

test('a sample without a seed is the same in every action', async () => {
  const rdd = range(200).sample(false, 0.5);
  expect(await rdd.collect()).toEqual(await rdd.collect());
});

test.each([
  ['a source', (rdd) => rdd],
  ['a shuffle', (rdd) => rdd.distinct(3).repartition(5)],
])('randomSplit of %s is disjoint, complete and in proportion', async (_, prepare) => {
  const parts = await Promise.all(
    prepare(range(10_000))
      .randomSplit([1, 0, 3], 5)
      .map((part) => part.collect()),
  );
  expect(parts.flat().sort((a, b) => a - b)).toEqual(upTo(10_000));
  expect(parts[1]).toEqual([]);
  expectAbout(parts[0].length, 2500, 1875);
});

test.each([false, true])('sampling by key follows the fractions (%s)', async (replaces) => {
  const pairs = range(9000).keyBy((x) => [x % 3]);
  const fractions = new Map([0, 0.125, 0.5].map((fraction, key) => [[key], fraction]));
  const rough = await pairs.sampleByKey(replaces, fractions, 1).countByKey();
  expect(rough.has([0])).toBe(false);
  expectAbout(rough.get([1]), 375, 375);
  const exact = pairs.sampleByKeyExact(replaces, fractions, 1);
  const counts = await exact.countByKey();
  expect([0, 1, 2].map((key) => counts.get([key]))).toEqual([undefined, 375, 1500]);
  expectAbout(await exact.values().mean(), 4500, 9000 ** 2 / 12 / 1875);
  expect((await exact.distinct().count()) < 1875).toBe(replaces);
});

test('takeSample gives exactly as many rows as it can, evenly drawn and shuffled', async () => {
  const all = await range(50).takeSample(false, 99, 1);
  expect(all).not.toEqual(upTo(50));
  expect(all.toSorted((a, b) => a - b)).toEqual(upTo(50));
  expect(await range(50).takeSample(false, 99, 1)).toEqual(all);
  expect(await range(2).takeSample(true, 99, 1)).toHaveLength(99);
  const some = await range(10_000).takeSample(false, 1000, 1);
  expect(new Set(some).size).toBe(1000);
  expectAbout(some.reduce(plus) / 1000, 5000, 10_000 ** 2 / 12 / 1000);
});
