// Sizes at which a cost per empty bucket, or per pair of colliding keys, would run into the time limit.
import { hashCode } from 'kindling-rdd';
import { expect, test, vi } from 'vitest';
import { useContext } from '../support/contexts.js';
import { plus, upTo } from './helpers.js';

vi.setConfig({ testTimeout: 180_000 });

const context = useContext();

test('thousands of partitions on both sides of a shuffle', async () => {
  const sums = context()
    .range(0, 6000, 1, 3000)
    .keyBy((x) => x % 3000)
    .reduceByKey(plus, 3000);
  expect(await sums.values().collect()).toEqual(upTo(3000).map((key) => 2 * key + 3000));
});

test('thousands of partitions on both sides of a sort', async () => {
  const rdd = context()
    .range(0, 4000, 1, 2000)
    .sortBy((x) => -x);
  expect(await rdd.collect()).toEqual(upTo(4000).reverse());
});

test("keys that collide in the JVM's string hash", async () => {
  const colliding = (n) => n.toString(2).padStart(17, '0').replaceAll('0', 'Aa').replaceAll('1', 'BB');
  expect(hashCode(colliding(1))).toBe(hashCode(colliding(99_999)));
  const pairs = context()
    .range(0, 100_000)
    .map((n) => [colliding(n), 1]);
  expect(await pairs.reduceByKey(plus).join(pairs).count()).toBe(100_000);
  expect((await pairs.countByValue()).get([colliding(7), 1])).toBe(1);
});

test('more keys than the map side of reduceByKey holds keep their values in order', async () => {
  const pairs = context()
    .range(0, 600_000, 1, 1)
    .map((i) => [i % 300_000, i]);
  const gaps = pairs.reduceByKey((a, b) => b - a).values();
  expect(await gaps.countByValue()).toEqual(new Map([[300_000, 300_000]]));
});
