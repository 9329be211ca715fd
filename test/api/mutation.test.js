import { describe, expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { sorted, upTo } from './helpers.js';

describe.each([
  { name: 'threads', options: { parallelism: 2 } },
  { name: 'inline', options: { parallelism: 2, inline: true } },
])('$name', ({ options }) => {
  const context = useContext(options);
  const fresh = () => upTo(4).map((n) => ({ n, list: [n], bytes: Uint8Array.of(n) }));
  const spoil = (row) => {
    row.n = row.list[0] = row.bytes[0] = 99;
    return row;
  };

  test("the caller's rows are copied by parallelize, and never changed", async () => {
    const rows = fresh();
    const rdd = context().parallelize(rows, 2);
    await rdd.map(spoil).count();
    expect(rows).toEqual(fresh());
    rows.forEach(spoil);
    expect(await rdd.collect()).toEqual(fresh());
  });

  test.each([
    ['a source', (rdd) => rdd],
    ['a cache', (rdd) => rdd.map((row) => row).cache()],
    ['a checkpoint', (rdd) => rdd.map((row) => row).localCheckpoint()],
    ['a shuffle', (rdd) => rdd.sortBy(({ n }) => n)],
  ])('neither a task nor the caller can change %s', async (_, keep) => {
    const rdd = keep(context().parallelize(fresh(), 2));
    await rdd.map(spoil).count();
    await rdd.reduce((a, b) => spoil(a) && spoil(b));
    await rdd
      .keyBy(() => 0)
      .reduceByKey((a, b) => spoil(a) && spoil(b))
      .count();
    (await rdd.collect()).forEach(spoil);
    expect(await rdd.collect()).toEqual(fresh());
  });

  test('one side of a zip cannot change the other', async () => {
    const rdd = context()
      .parallelize(fresh(), 2)
      .map((row) => row);
    expect(await rdd.map(spoil).zip(rdd).values().collect()).toEqual(fresh());
  });

  test('each match of a join, and each pair of a product, has values of its own', async () => {
    const one = context().parallelize([{ uses: 0 }], 1);
    const three = context().range(0, 3, 1, 1);
    const [keyedOne, keyedThree] = [one, three].map((rdd) => rdd.keyBy(() => 'k'));
    const uses = (rdd, side) => rdd.map((pair) => ++pair[side].uses).collect();
    expect(await uses(keyedOne.join(keyedThree).values(), 0)).toEqual([1, 1, 1]);
    expect(await uses(keyedThree.join(keyedOne).values(), 1)).toEqual([1, 1, 1]);
    expect(await uses(three.cartesian(one), 1)).toEqual([1, 1, 1]);
  });

  test('a zero value is copied for each key, partition and run', async () => {
    const zero = { seen: [] };
    const add = (total, x) => {
      total.seen.push(x);
      return total;
    };
    const merge = (a, b) => b.seen.reduce(add, a);
    const numbers = context().range(0, 4, 1, 2);
    const byKey = numbers.keyBy((x) => x % 2).aggregateByKey(zero, add, merge);
    for (const _run of [1, 2]) {
      expect(await sorted(byKey)).toEqual([
        [0, { seen: [0, 2] }],
        [1, { seen: [1, 3] }],
      ]);
      expect(await numbers.aggregate(zero, add, merge)).toEqual({ seen: upTo(4) });
      expect(await numbers.treeAggregate(zero, add, merge)).toEqual({ seen: upTo(4) });
    }
    expect(zero).toEqual({ seen: [] });
  });

  test('a captured value is copied at the call, and for each task', async () => {
    const seen = [];
    const rdd = context()
      .range(0, 4, 1, 2)
      .map((x) => seen.push(x));
    seen.push('later');
    expect([await rdd.collect(), await rdd.collect(), seen]).toEqual([[1, 2, 1, 2], [1, 2, 1, 2], ['later']]);
  });

  test.each([
    ['collect', (rdd) => rdd.collect()],
    ['take', (rdd) => rdd.take(9)],
    ['cache', (rdd) => rdd.cache().collect()],
    ['glom', (rdd) => rdd.glom().first()],
    ['repartition', (rdd) => sorted(rdd.repartition(2))],
    ['sortByKey', (rdd) => rdd.sortByKey(true, 2).collect()],
    ['distinct', (rdd) => sorted(rdd.distinct())],
    ['groupByKey', (rdd) => sorted(rdd.groupByKey().mapValues(([value]) => value))],
    ['reduceByKey', (rdd) => sorted(rdd.reduceByKey((a) => a))],
    ['takeOrdered', (rdd) => rdd.takeOrdered(9)],
    ['takeSample', async (rdd) => (await rdd.takeSample(false, 9)).sort()],
    ['collectAsMap', async (rdd) => [...(await rdd.collectAsMap())]],
    ['mapAsync', (rdd) => rdd.mapAsync(async (row) => row).collect()],
    ['min and max', async (rdd) => [await rdd.min(), [[1], [1]], [[2], [2]], await rdd.max()]],
    ['foldByKey', (rdd) => sorted(rdd.foldByKey([], (_zero, value) => value))],
  ])('a generator may reuse the object that it yields, before %s', async (_, read) => {
    const rdd = context()
      .range(0, 1, 1, 1)
      .flatMap(function* () {
        const row = [[0], [0]];
        for (let n = 0; n < 4; n++) {
          row[0][0] = row[1][0] = n;
          yield row;
        }
      });
    expect(await read(rdd)).toEqual(upTo(4).map((n) => [[n], [n]]));
  });
});
