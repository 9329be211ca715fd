import { expect, test, vi } from 'vitest';
import { useContext } from '../support/contexts.js';
import { plus, sharedCounters, sorted, upTo } from './helpers.js';

// Seconds of work each, which a busy machine can stretch past the usual limit.
vi.setConfig({ testTimeout: 180_000 });

const context = useContext();
const repeat = (times, start, extend) => upTo(times).reduce(extend, start);
const numbers = () => context().range(0, 2, 1, 2);

const next = (x) => x + 1;
const nextInList = (x) => [x + 1];

function* incremented(rows) {
  for (const x of rows) yield x + 1;
}

test.each([
  ['maps', 10_000, (rdd) => rdd.map(next)],
  ['flatMaps', 10_000, (rdd) => rdd.flatMap(nextInList)],
  ['mapPartitions', 10_000, (rdd) => rdd.mapPartitions(incremented)],
  ['mapAsyncs', 2000, (rdd) => rdd.mapAsync(async (x) => x + 1)],
  ['caches', 1000, (rdd) => rdd.map(next).cache()],
  ['coalesces', 2000, (rdd) => rdd.map(next).coalesce(2)],
  ['zips with itself', 100, (rdd) => rdd.zip(rdd).map(([x]) => x + 1)],
  ['zipWithIndexes', 100, (rdd) => rdd.zipWithIndex().map(([x]) => x + 1)],
  ['sorts', 100, (rdd) => rdd.map(next).sortBy((x) => x)],
])('%s, %i in a row', async (_, times, extend) => {
  const rdd = repeat(times, numbers(), extend);
  expect(await rdd.collect()).toEqual([times, times + 1]);
  expect(rdd.toDebugString().split('\n').length).toBeGreaterThan(times);
});

test('1,000 unions', async () => {
  const rdd = repeat(1000, context().emptyRDD(), (all, n) => all.union(context().range(n, n + 1, 1, 1)));
  expect(await rdd.collect()).toEqual(upTo(1000));
  expect(await rdd.coalesce(1).collect()).toEqual(upTo(1000));
});

test('300 shuffles', async () => {
  const shift = (rdd) => rdd.map(([key, value]) => [key + 1, value]).reduceByKey(plus);
  expect(await sorted(repeat(300, numbers().zipWithIndex(), shift))).toEqual([
    [300, 0],
    [301, 1],
  ]);
});

test.each([
  ['in place', (rdd) => rdd.join(rdd).mapValues(([a, b]) => a + b)],
  ['through shuffles', (rdd) => rdd.join(rdd).map(([key, [a, b]]) => [key, a + b])],
  ['through a union', (rdd) => rdd.union(rdd).reduceByKey(plus, 2)],
])('an RDD joined to itself 40 times %s reads its source once or twice', async (_, double) => {
  const calls = sharedCounters(context());
  const source = numbers().map((key) => [key, Atomics.add(calls.value, 0, 1) * 0 + 1]);
  expect(await repeat(40, source, double).values().collect()).toEqual([2 ** 40, 2 ** 40]);
  expect(calls.value[0]).toBeLessThanOrEqual(4);
});
