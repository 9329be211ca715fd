import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { operators, PAIRS } from './catalogue.js';
import { sharedCounters, upTo } from './helpers.js';

const context = useContext();

test('no transformation runs a job', async () => {
  const calls = sharedCounters(context());
  const source = context()
    .parallelize(PAIRS, 2)
    .filter(() => Atomics.add(calls.value, 0, 1) >= 0);
  for (const operator of Object.values(operators)) {
    const rdd = operator(source);
    rdd.getNumPartitions();
    rdd.toDebugString();
  }
  // Had any been started, it would be ahead of this one in the queue.
  await source.count();
  expect(calls.value[0]).toBe(PAIRS.length);
});

/** As good as endless, but a reader that tries to finish it fails instead of hanging. */
function* endless() {
  for (let i = 0; i < 100_000; i++) yield i;
  throw new Error('Read much too far.');
}

test.each([
  ['nothing', (rdd) => rdd],
  ['map and filter', (rdd) => rdd.map((x) => x).filter((x) => x >= 0)],
  ['more steps than one loop holds', (rdd) => upTo(200).reduce((longer) => longer.map((x) => x), rdd)],
  ['mapPartitions', (rdd) => rdd.mapPartitions((rows) => rows)],
  ['mapAsync', (rdd) => rdd.mapAsync(async (x) => x).mapAsync(async (x) => x)],
  [
    'pipe',
    (rdd) =>
      rdd
        .map((x) => String(x).padEnd(200))
        .pipe(['cat'])
        .map(Number),
  ],
  ['union and coalesce', (rdd) => rdd.union(rdd.context.range(0, 9)).coalesce(1)],
  ['a union with itself, coalesced', (rdd) => rdd.union(rdd).coalesce(1)],
  ['zip', (rdd) => rdd.zip(rdd.context.range(0, 1, 1, 1).flatMap(endless)).keys()],
  ['a zip with itself', (rdd) => rdd.zip(rdd.map((x) => -x)).keys()],
  ['zipWithIndex', (rdd) => rdd.zipWithIndex().values()],
  ['zipWithUniqueId', (rdd) => rdd.zipWithUniqueId().keys()],
  ['sample', (rdd) => rdd.sample(false, 1)],
  ['cartesian', (rdd) => rdd.cartesian(rdd.context.range(0, 1, 1, 1)).keys()],
])('take, first and isEmpty stop early in an endless flatMap followed by %s', async (_, follow) => {
  const rdd = follow(context().range(0, 1, 1, 1).flatMap(endless));
  expect([await rdd.take(3), await rdd.first(), await rdd.isEmpty()]).toEqual([[0, 1, 2], 0, false]);
});

test('take computes the rows that it returns, and no others', async () => {
  const calls = sharedCounters(context());
  const rdd = context()
    .range(0, 1000, 1, 10)
    .filter(() => Atomics.add(calls.value, 0, 1) >= 0);
  expect([await rdd.take(0), calls.value[0]]).toEqual([[], 0]);
  expect([await rdd.take(105), calls.value[0]]).toEqual([upTo(105), 105]);
});

test('take is not failed by a partition that it does not need', async () => {
  const rdd = context()
    .range(0, 8, 1, 8)
    .map((x) => (x > 2 ? x.missing.field : x));
  expect(await rdd.take(3)).toEqual([0, 1, 2]);
});

test('take closes the generator that it leaves', async () => {
  const closed = sharedCounters(context());
  function* guarded() {
    try {
      yield* endless();
    } finally {
      Atomics.add(closed.value, 0, 1);
    }
  }
  const source = context().range(0, 1, 1, 1);
  await source.flatMap(guarded).take(1);
  await source
    .mapPartitions(guarded)
    .mapPartitions(([head]) => [head])
    .take(1);
  expect(closed.value[0]).toBe(2);
});
