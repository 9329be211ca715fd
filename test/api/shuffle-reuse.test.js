import { HashPartitioner, RangePartitioner } from 'kindling-rdd';
import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { plus, sharedCounters } from './helpers.js';

const context = useContext();
const pairs = () =>
  context()
    .range(0, 20, 1, 2)
    .keyBy((x) => x % 5);
const shufflesIn = (rdd) => rdd.toDebugString().match(/\[shuffle\]/g)?.length ?? 0;

test.each([
  ['reduceByKey', (rdd) => rdd.reduceByKey(plus)],
  ['sortByKey', (rdd) => rdd.sortByKey()],
  ['repartition', (rdd) => rdd.repartition(3)],
  ['a self-join', (rdd) => rdd.join(rdd)],
])('the input of %s is computed once, for jobs at the same time and later', async (_, shuffle) => {
  const calls = sharedCounters(context());
  const rdd = shuffle(pairs().filter(() => Atomics.add(calls.value, 0, 1) >= 0));
  await Promise.all([rdd.count(), rdd.first()]);
  await rdd.keys().collect();
  expect(calls.value[0]).toBe(20);
});

class Modulo {
  constructor(numPartitions) {
    this.numPartitions = numPartitions;
  }
  getPartition(key) {
    return key % this.numPartitions;
  }
  equals(other) {
    return other instanceof Modulo && other.numPartitions === this.numPartitions;
  }
}

test.each([
  ['hash', () => new HashPartitioner(3)],
  ['range', () => new RangePartitioner([1, 3])],
  ["a user's", () => new Modulo(3)],
])('an equal %s partitioner skips the shuffle', async (_, make) => {
  const placed = pairs().partitionBy(make());
  const sums = placed.mapValues((x) => x).reduceByKey(plus, make());
  const rdd = sums.join(placed.groupByKey(make())).partitionBy(make()).repartitionAndSortWithinPartitions(make());
  expect(shufflesIn(rdd)).toBe(1);
  expect(await rdd.lookup(4)).toEqual([[46, [4, 9, 14, 19]]]);
});

test('another partitioner, or a step that may change keys, does not', () => {
  const unequal = () => ({ numPartitions: 3, getPartition: (key) => key % 3 });
  const placed = pairs().partitionBy(3);
  const twice = [
    placed.groupByKey(4),
    placed.map((row) => row).groupByKey(3),
    placed.mapPartitions((rows) => rows).groupByKey(3),
    pairs().partitionBy(unequal()).groupByKey(unequal()),
  ];
  expect(twice.map(shufflesIn)).toEqual([2, 2, 2, 2]);
  expect(shufflesIn(placed.mapPartitions((rows) => rows, true).groupByKey(3))).toBe(1);
});

test('lookup reads only the partition that can hold its key', async () => {
  const calls = sharedCounters(context());
  const rdd = pairs()
    .partitionBy(5)
    .filter(() => Atomics.add(calls.value, 0, 1) >= 0);
  expect([await rdd.lookup(2), calls.value[0]]).toEqual([[2, 7, 12, 17], 4]);
});
