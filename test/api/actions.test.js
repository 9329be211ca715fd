import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { actions, PAIRS } from './catalogue.js';
import { plus, upTo } from './helpers.js';

const context = useContext();
const [first, second, third] = PAIRS;
const mapOf = (keys, values) => new Map(keys.map((key, i) => [key, values[i]]));
const expected = {
  collect: PAIRS,
  count: 3,
  first,
  take: [first, second],
  isEmpty: false,
  top: [third, first],
  takeOrdered: [second, first],
  takeSample: 2,
  min: second,
  max: third,
  reduce: 12,
  fold: 12,
  aggregate: '1,20,41,6',
  treeReduce: 12,
  treeAggregate: 12,
  foreach: undefined,
  foreachPartition: undefined,
  lookup: [2, 6],
  countApproxDistinct: 3,
  toLocalIterator: PAIRS,
  countByValue: mapOf([2, 4, 6], [1, 1, 1]),
  countByKey: mapOf([0, 1], [1, 2]),
  collectAsMap: mapOf([0, 1], [4, 6]),
  reduceByKeyLocally: mapOf([0, 1], [4, 8]),
  sum: 12,
  mean: 4,
  variance: 8 / 3,
  stdev: Math.sqrt(8 / 3),
  sampleVariance: 4,
  sampleStdev: 2,
  stats: expect.objectContaining({ count: 3, sum: 12, mean: 4, min: 2, max: 6, sampleStdev: 2 }),
  histogram: [
    [2, 4, 6],
    [1, 2],
  ],
  'histogram by edges': [1, 2],
};

test.each(Object.keys(actions))('%s, in one partition, in a few, and in more than there are rows', async (name) => {
  for (const slices of [1, 2, 11]) {
    expect(await actions[name](context().parallelize(PAIRS, slices))).toEqual(expected[name]);
  }
});

test('a zero counts once per partition, and once more', async () => {
  expect(await context().range(0, 4, 1, 3).fold(100, plus)).toBe(406);
});

test('partial results merge in partition order, also as a tree', async () => {
  const letters = context().range(0, 40, 1, 40).map(String);
  const results = await Promise.all([
    letters.reduce(plus),
    letters.treeReduce(plus, 3),
    letters.treeAggregate('', plus, plus, 4),
  ]);
  expect(results).toEqual(results.map(() => upTo(40).join('')));
});

test('a compare function orders min, max, top and takeOrdered, and the first of a tie wins', async () => {
  const words = context().parallelize(['bb', 'c', 'aa', 'd'], 3);
  const byLength = (a, b) => a.length - b.length;
  expect([await words.min(byLength), await words.max(byLength)]).toEqual(['c', 'bb']);
  expect(await words.top(3, byLength)).toEqual(['bb', 'aa', 'c']);
  expect(await words.takeOrdered(9, byLength)).toEqual(['c', 'd', 'bb', 'aa']);
});

test('undefined is a row like any other', async () => {
  const rdd = context().parallelize([undefined], 3);
  const results = [rdd.first(), rdd.isEmpty(), rdd.reduce(plus), rdd.max(), rdd.top(2), rdd.distinct().collect()];
  expect(await Promise.all(results)).toStrictEqual([undefined, false, undefined, undefined, [undefined], [undefined]]);
});

test('variance keeps its digits far from zero', async () => {
  expect(
    await context()
      .range(1e12, 1e12 + 5, 1, 2)
      .variance(),
  ).toBe(2);
});

test.each([10, 1000, 100_000])('countApproxDistinct comes close to %i', async (count) => {
  const rdd = context()
    .range(0, 2 * count)
    .map((i) => `key ${i % count}`);
  expect(Math.abs((await rdd.countApproxDistinct(0.01)) / count - 1)).toBeLessThan(0.03);
});

test('range with one argument starts at 0', async () => {
  expect(await context().range(3).collect()).toEqual([0, 1, 2]);
  expect(await context().range(-3).count()).toBe(0);
});

test.each([1, 2, 7])('sum adds BigInts exactly, and refuses a mix, in %i partitions', async (slices) => {
  const sum = (rows) => context().parallelize(rows, slices).sum();
  expect(await sum([2n ** 70n, null, 1n])).toBe(2n ** 70n + 1n);
  expect(await sum([1n, -1n])).toBe(0n);
  for (const nothing of [[], [null], [-0]]) expect(await sum(nothing)).toBe(0);
  for (const rows of [
    [1, -1, 1n],
    [1n, 0],
    [1n, '1'],
    [1, undefined],
  ]) {
    await expect(sum(rows)).rejects.toMatchObject({ code: 'NOT_A_NUMBER' });
  }
});

test('null adds nothing to a sum, and the other statistics ask what it means', async () => {
  const gaps = context().parallelize([null, 1, null, 5], 2);
  expect(await gaps.sum()).toBe(6);
  for (const action of [() => gaps.mean(), () => gaps.stats(), () => gaps.histogram([0, 5])])
    await expect(action()).rejects.toThrow('met null. Leave such rows out with filter(');
});
