// Habits from Scala, PySpark and plain arrays that would otherwise give a plausible answer.
import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { useWarnings } from '../support/warnings.js';

const context = useContext({ parallelism: 2, inline: true });
const warnings = useWarnings();
const pairs = (...keys) => context().parallelize(keys.map((key) => [key, 1]));
const plus = (a, b) => a + b;

test('a change that nothing reads back gets a warning in any step, also in a helper', () => {
  const [errors, logged, counts, groups, stats] = [[], [], new Map(), {}, { bad: 0, limit: 1 }];
  const log = (n) => logged.push(n);
  context()
    .range(0, 1)
    .map((n) => {
      if (n < 0) errors.push(n);
      log(n);
      return n;
    })
    .filter((n) => {
      counts.set(n, (counts.get(n) ?? 0) + 1);
      if (!groups[n]) groups[n] = [];
      groups[n].push(n);
      stats.bad++;
      return n < stats.limit;
    });
  const names = warnings('KINDLING_LOST_CHANGE').map((message) => /`(.*?)`/.exec(message)[1]);
  expect(names).toEqual(['errors', 'logged', 'counts', 'groups', 'stats']);
});

test('a cache and a set of seen rows do not', () => {
  const [cache, memo, seen] = [new Map(), {}, new Set()];
  context()
    .range(0, 1)
    .map((n) => {
      if (!cache.has(n)) cache.set(n, n);
      return cache.get(n);
    })
    .map((n) => (memo[n] ??= n))
    .filter((n) => {
      if (seen.has(n)) return false;
      seen.add(n);
      return true;
    });
  expect(warnings('KINDLING_LOST_CHANGE')).toEqual([]);
});

test('a partition is neither a Scala iterator nor an array', async () => {
  const isDone = (iterator) => !iterator.hasNext;
  await expect(pairs(1).foreachPartition((rows) => isDone(rows))).rejects.toMatchObject({ code: 'BAD_ARGUMENT' });
  expect(() => pairs(1).mapPartitions((rows) => [rows.size])).toThrow('`rows.size`');
  expect(() => pairs(1).mapPartitions((rows) => [rows[0]])).toThrow('`rows[0]`');
  const sizeOf = (rows) => [rows.length ?? [...rows].length];
  expect(await pairs(1).mapPartitions(sizeOf).sum()).toBe(1);
  expect(warnings('KINDLING_NOT_AN_ARRAY')).toHaveLength(1);
});

test("PySpark's partition function is refused, and any other extra argument gets a warning", async () => {
  const place = () => 0;
  expect(() => pairs(1).partitionBy(2, place)).toThrow(/argument 2.*getPartition/);
  expect(() => pairs(1).groupByKey(2, place)).toThrow(/getPartition/);
  expect(() => pairs(1).reduceByKey(plus, 2, place)).toThrow(/getPartition/);
  pairs(1).map(place, undefined).coalesce(1, true).sortByKey(true, 2, plus).persist('DISK_ONLY');
  context()
    .range(0, 4, 1, 2)
    .mapPartitions((rows) => rows, true);
  expect(warnings('KINDLING_EXTRA_ARGUMENT')).toEqual([]);
  expect(await pairs(1).map(place, true).count()).toBe(1);
  expect(warnings('KINDLING_EXTRA_ARGUMENT')).toEqual([
    expect.stringMatching(/^map\(\) at .*slips.test.js:\d+ takes at most 1 argument, and ignores true/),
  ]);
});

test('keys that can never match get a warning', async () => {
  await pairs(1, 2).join(pairs(1n, 2n)).count();
  await pairs(1, 2).reduceByKey(plus).leftOuterJoin(pairs('1', null)).count();
  await pairs([1, 'a'])
    .subtractByKey(pairs(['1', 'a']))
    .count();
  await pairs(1, null).join(pairs(2.5)).count();
  await pairs(1, 'a').join(pairs('b')).count();
  await pairs(1).join(pairs()).count();
  expect(warnings('KINDLING_KEY_TYPES')).toEqual([
    expect.stringMatching(/^join\(\) at .*slips.test.js.* number keys .* BigInt keys/),
    expect.stringMatching(/^leftOuterJoin.* number keys .* string keys/),
    expect.stringMatching(/^subtractByKey.* \[number, string\] keys/),
  ]);
});

test('so do those of a side whose rows are all dropped before the shuffle', async () => {
  const large = context()
    .range(0, 1_200_000)
    .map((n) => [n, n]);
  expect(await large.join(pairs('1')).count()).toBe(0);
  expect(warnings('KINDLING_KEY_TYPES')).toHaveLength(1);
});
