import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { firstDifference, numbers, startEngine } from '../support/engine.js';

const PARTITIONS = 3;
const byKey = (pairs) => pairs.toSorted(([a], [b]) => a - b);

/** For each key, its rows in each input partition that has any. */
function rowsByKeyAndPartition(rows, keyOf) {
  const keys = new Map();
  for (let i = 0; i < rows; i++) {
    if (!keys.has(keyOf(i)))
      keys.set(
        keyOf(i),
        numbers(PARTITIONS, () => []),
      );
    keys.get(keyOf(i))[Math.floor(i / (rows / PARTITIONS))].push(i);
  }
  return byKey([...keys].map(([key, lists]) => [key, lists.filter((list) => list.length > 0)]));
}

const pairsOf = (sc, rows, keyOf) => sc.range(0, rows, 1, PARTITIONS).keyBy(keyOf);

const spilling = useContext({ parallelism: 2, memoryLimit: 0 });
const roomy = useContext({ parallelism: 2 });

describe.each([
  { name: 'more keys than fit', rows: 75_000, keyOf: (i) => (i * 7919) % 9001 },
  { name: 'combiners that outgrow the table', rows: 180_000, keyOf: (i) => i % 50 },
  { name: 'one growing combiner among many small ones', rows: 150_000, keyOf: (i) => (i % 3 ? -1 : i % 30_011) },
  { name: 'new keys after an eviction', rows: 180_000, keyOf: (i) => (i % 60_000 < 50_000 ? i % 5 : i % 9001) },
])('with no memory to spare and $name', ({ rows, keyOf }) => {
  const expected = rowsByKeyAndPartition(rows, keyOf);

  test('combineByKey makes one combiner per key and partition, and merges in order', async () => {
    const sc = spilling();
    const created = sc.accumulator(0);
    const create = (value) => {
      created.add(1);
      return [[value]];
    };
    const add = (lists, value) => {
      lists[0].push(value);
      return lists;
    };
    const combined = await pairsOf(sc, rows, keyOf)
      .combineByKey(create, add, (a, b) => a.concat(b), 2)
      .collect();
    expect(firstDifference(byKey(combined), expected)).toBeUndefined();
    expect(created.value).toBe(expected.reduce((sum, [, lists]) => sum + lists.length, 0));
  });

  test('without a map side it makes one combiner per key', async () => {
    const sc = spilling();
    const created = sc.accumulator(0);
    const create = (value) => {
      created.add(1);
      return [value];
    };
    const add = (list, value) => {
      list.push(value);
      return list;
    };
    const combined = await pairsOf(sc, rows, keyOf)
      .combineByKey(create, add, () => 'merged', 2, false)
      .collect();
    const whole = expected.map(([key, lists]) => [key, lists.flat()]);
    expect(firstDifference(byKey(combined), whole)).toBeUndefined();
    expect(created.value).toBe(expected.length);
  });

  test('foldByKey uses a zero that is not neutral once per key and partition', async () => {
    const sc = spilling();
    const folded = await pairsOf(sc, rows, keyOf)
      .foldByKey('|', (a, b) => `${a} ${b}`, 2)
      .collect();
    const joined = expected.map(([key, lists]) => [key, lists.map((list) => `| ${list.join(' ')}`).join(' ')]);
    expect(firstDifference(byKey(folded), joined)).toBeUndefined();
  });

  test('every by-key operation gives the rows, in the order, that it gives in memory', async () => {
    const results = (sc) => {
      const pairs = pairsOf(sc, rows, keyOf);
      const rdds = [
        pairs.groupByKey(2),
        pairs.mapValues((i) => 1 / (i + 1)).reduceByKey((a, b) => a + b, 2),
        pairs.aggregateByKey(
          1,
          (hash, i) => (hash * 31 + i) % 1_000_003,
          (a, b) => a * 7 - b,
          2,
        ),
        pairs.keys().distinct(1),
      ];
      return sc.union(rdds).collect();
    };
    const spilled = await results(spilling());
    expect(firstDifference(spilled, await results(roomy()))).toBeUndefined();
  });
});

test('an evicted combiner comes back with its class, and its parts shared as before', async () => {
  class Log {
    entries = [];
    alias = this.entries;
    add(value) {
      this.alias.push(value);
      return this;
    }
  }
  const sc = spilling();
  const pairs = sc.range(0, 200_000, 1, 1).keyBy((i) => i % 10);
  const logs = pairs.aggregateByKey(
    new Log(),
    (log, i) => log.add(i),
    (a) => a,
    1,
  );
  expect(
    await logs
      .values()
      .map((log) => log.entries.length)
      .collect(),
  ).toEqual(numbers(10, () => 20_000));
});

test.each([
  ['arrays', () => [], (list, i) => list.push(i) && list],
  ['sets', () => new Set(), (set, i) => set.add(i)],
  ['maps', () => new Map(), (map, i) => map.set(i, i)],
  ['strings', () => '', (text, i) => `${text}${i},`],
  ['arrays in objects', () => ({ seen: [] }), (state, i) => state.seen.push(i) && state],
])('combiners that grow count against the limit: %s', async (_, zero, add) => {
  const { sc, folder } = startEngine({ memoryLimit: 0 });
  const filesAtTheEnd = sc.accumulator(0);
  const keyOf = (i) => {
    // The task has given no row yet, so any file is the table's.
    if (i === 399_999) filesAtTheEnd.add(readdirSync(folder).length);
    return i % 20;
  };
  const combined = sc
    .range(0, 400_000, 1, 1)
    .keyBy(keyOf)
    .aggregateByKey(zero(), add, (a) => a, 1);
  expect(await combined.count()).toBe(20);
  expect(filesAtTheEnd.value).toBeGreaterThan(0);
});
