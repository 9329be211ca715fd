import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { useContext, withContext } from '../support/contexts.js';
import { failureOf, firstDifference, startEngine } from '../support/engine.js';
import { scratchFolder } from '../support/scratch.js';

const ROWS = 20_000;
/** Its source is large enough for a filter, though few rows are left of that. */
const largeSide = (sc) =>
  sc
    .range(0, 2 ** 20, 1, 2)
    .filter((i) => i < ROWS)
    .map((i) => [`key ${i % 5000}`, { i }]);
/** The same rows from a source that is too small. */
const plainSide = (sc) => sc.range(0, ROWS, 1, 2).map((i) => [`key ${i % 5000}`, { i }]);
const smallSide = (sc) => sc.range(0, 300, 1, 2).map((i) => [`key ${(i % 150) * 40}`, i]);

/** The rows, whether a filter was made, and the most rows that a task of a shuffle wrote. */
async function observed(sc, rdd) {
  const seen = { isFiltered: false, mostRows: 0 };
  const kinds = new Map();
  const stops = [
    sc.on('stageStart', ({ stageId, kind }) => {
      kinds.set(stageId, kind);
      seen.isFiltered ||= kind === 'keys';
    }),
    sc.on('taskEnd', ({ stageId, metrics }) => {
      if (kinds.get(stageId) === 'shuffle') seen.mostRows = Math.max(seen.mostRows, metrics.rowsOut);
    }),
  ];
  const rows = await rdd.collect();
  for (const stop of stops) stop();
  return { rows, ...seen };
}

const context = useContext();

describe('a side that is much the larger', () => {
  test.each([
    ['join', true, (large, small) => large.join(small, 3)],
    ['join from the smaller side', true, (large, small) => small.join(large, 3)],
    ['join with sums', true, (large, small) => large.join(small.reduceByKey((a, b) => a + b, 3).mapValues(String))],
    ['leftOuterJoin from the smaller side', true, (large, small) => small.leftOuterJoin(large, 3)],
    ['rightOuterJoin', true, (large, small) => large.rightOuterJoin(small, 3)],
    ['subtractByKey from the smaller side', true, (large, small) => small.subtractByKey(large, 3)],
    ['leftOuterJoin', false, (large, small) => large.leftOuterJoin(small, 3)],
    ['rightOuterJoin from the smaller side', false, (large, small) => small.rightOuterJoin(large, 3)],
    ['fullOuterJoin', false, (large, small) => large.fullOuterJoin(small, 3)],
    ['subtractByKey', false, (large, small) => large.subtractByKey(small, 3)],
    [
      'join with keys that changed after their shuffle',
      false,
      (large, small) => large.join(small.partitionBy(1).mapPartitions(() => [['key 1', 0]], true)),
    ],
  ])('%s gives the same rows, and uses a filter: %s', async (_, isFiltered, joined) => {
    const sc = context();
    const plain = await observed(sc, joined(plainSide(sc), smallSide(sc)));
    const large = await observed(sc, joined(largeSide(sc), smallSide(sc)));
    expect(firstDifference(large.rows, plain.rows)).toBeUndefined();
    expect([plain.isFiltered, large.isFiltered, large.mostRows < ROWS / 10]).toEqual([false, isFiltered, isFiltered]);
  });
});

describe('a side that is filtered', () => {
  test.each([
    ['value', ([key, { i }]) => [key, i === 7 ? { socket: new WeakMap() } : i]],
    ['key', ([key, { i }]) => [i === 7 ? Symbol('key') : key, i]],
  ])('fails on a bad %s that matches nothing, as it would without a filter', async (_, spoil) => {
    const sc = context();
    const messageOf = async (side) => (await failureOf(side.map(spoil).join(smallSide(sc), 2).count())).message;
    expect(await messageOf(largeSide(sc))).toBe(await messageOf(plainSide(sc)));
  });

  test('may be a file, and the other side may be empty', async () => {
    const sc = context();
    const path = join(scratchFolder(), 'lines');
    writeFileSync(path, `${'x'.repeat(1023)}\n`.repeat(9000));
    const lines = sc.textFile(path).keyBy((line) => line.length);
    expect(await observed(sc, lines.join(sc.parallelize([])))).toEqual({ rows: [], isFiltered: true, mostRows: 0 });
  });

  test('is computed again after its files are lost, and no function runs more often for the filter', async () => {
    const { sc, files } = startEngine({ memoryLimit: 0 });
    const calls = sc.accumulator(0);
    const joined = largeSide(sc).join(
      smallSide(sc).mapValues((i) => {
        calls.add(1);
        return i;
      }),
    );
    const before = await joined.collect();
    for (const file of files()) rmSync(file);
    expect(firstDifference(await joined.collect(), before)).toBeUndefined();
    expect([before.length, calls.value]).toEqual([1000, 300]);
  });
});

test('there is no filter without the optimizer', () =>
  withContext({ parallelism: 1, optimize: false }, async (sc) => {
    expect((await observed(sc, largeSide(sc).join(smallSide(sc)))).isFiltered).toBe(false);
  }));
