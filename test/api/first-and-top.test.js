import seedrandom from 'seedrandom';
import { describe, expect, test } from 'vitest';
import { outcomeOf, useContextPair } from '../optimizer/support.js';
import { useContext } from '../support/contexts.js';
import { failureOf, upTo } from './helpers.js';

const random = seedrandom('first and top');
const ROWS = upTo(6000).map((id) => ({ id, key: Math.floor(random() ** 4 * 900), score: Math.floor(random() * 30) }));
const byScore = (a, b) => a.score - b.score;

function groupsOf(rows) {
  const groups = new Map();
  for (const row of rows) groups.set(row.key, [...(groups.get(row.key) ?? []), row]);
  return groups;
}
const GROUPS = groupsOf(ROWS);

describe.each([
  ['in memory', {}],
  ['always spilling', { memoryLimit: 0 }],
])('%s', (_, options) => {
  const context = useContext({ parallelism: 2, inline: true, ...options });

  test.each([0, 1, 3, 16, 17, 100, 1e9])('topByKey(%i) gives the largest values, ties in source order', async (n) => {
    const pairs = context()
      .parallelize(ROWS, 3)
      .keyBy(({ key }) => key);
    const expected = new Map(
      [...GROUPS].map(([key, rows]) => [key, rows.toSorted((a, b) => byScore(b, a)).slice(0, n)]),
    );
    expect(await pairs.topByKey(n, byScore).collectAsMap()).toEqual(expected);
    if (n === 17) expect(await pairs.partitionBy(2).topByKey(n, byScore).collectAsMap()).toEqual(expected);
  });

  test('distinctBy keeps the first row of each key', async () => {
    const firsts = context()
      .parallelize(ROWS, 5)
      .distinctBy(({ key }) => [key], 3);
    expect(firsts.getNumPartitions()).toBe(3);
    expect((await firsts.collect()).sort((a, b) => a.id - b.id)).toEqual([...GROUPS.values()].map(([first]) => first));
  });
});

describe('on any context', () => {
  const context = useContext({ parallelism: 2, inline: true });

  test('distinctBy keeps the first of numbers too, which are merged in another way', async () => {
    const firsts = context()
      .range(100_000)
      .distinctBy((n) => n % 5000);
    expect((await firsts.collect()).sort((a, b) => a - b)).toEqual(upTo(5000));
  });

  test('topByKey shuffles only candidates, and keeps the partitioner', async () => {
    const shuffled = [];
    const off = context().on('stageEnd', ({ metrics }) => shuffled.push(metrics.shuffleBytesWritten));
    const top = context()
      .range(50_000)
      .keyBy((n) => n % 2)
      .topByKey(2, undefined, 3);
    expect([...(await top.collect())].sort()).toEqual([
      [0, [49_998, 49_996]],
      [1, [49_999, 49_997]],
    ]);
    off();
    expect(shuffled[0]).toBeLessThan(2000);
    expect(top.partitioner.numPartitions).toBe(3);
  });

  test.each([2, 20])('topByKey(%i) asks compare about undefined, and copies a row that is reused', async (n) => {
    const missingFirst = (a, b) => (a ?? 99) - (b ?? 99);
    const gaps = context().parallelize([...upTo(50), undefined].map((value) => ['k', value]));
    expect((await gaps.topByKey(n, missingFirst).first())[1].slice(0, 2)).toEqual([undefined, 49]);
    const row = { score: 0 };
    const reused = context()
      .range(50)
      .map((score) => ['k', Object.assign(row, { score })]);
    expect((await reused.topByKey(n, byScore).first())[1].slice(0, 2)).toEqual([{ score: 49 }, { score: 48 }]);
  });

  test.each([
    [(rdd) => rdd.keyBy(() => 0).topByKey(1), 'NO_ORDER'],
    [(rdd) => rdd.topByKey(1), 'NOT_A_PAIR'],
    [(rdd) => rdd.topByKey(-1), 'BAD_ARGUMENT'],
    [(rdd) => rdd.topByKey(1, (row) => row.score), 'BAD_ARGUMENT'],
    [(rdd) => rdd.distinctBy('key'), 'BAD_ARGUMENT'],
    [(rdd) => rdd.distinctBy((_, i) => i), 'BAD_ARGUMENT'],
  ])('%s is refused', async (call, code) => {
    expect((await failureOf(() => call(context().parallelize(ROWS.slice(0, 4))).count())).code).toBe(code);
  });
});

describe('with and without the optimizer', () => {
  const pair = useContextPair();
  const text = (sc) => sc.parallelize(ROWS.map((row) => JSON.stringify(row))).map((line) => JSON.parse(line));

  test.each([
    (sc) =>
      text(sc)
        .distinctBy((row) => row.key)
        .collect(),
    (sc) =>
      text(sc)
        .distinctBy((row) => `${row.score}`)
        .map((row) => row.id)
        .collect(),
    (sc) =>
      text(sc)
        .map((row) => [row.key, row.score])
        .topByKey(2)
        .collect(),
    (sc) =>
      text(sc)
        .keyBy((row) => row.key)
        .topByKey(2, byScore)
        .map(([, [row]]) => row.id)
        .collect(),
  ])('%s', async (job) => {
    const plain = await outcomeOf(pair.plain, job);
    expect(plain).toContain('result');
    expect(await outcomeOf(pair.optimized, job)).toBe(plain);
  });
});
