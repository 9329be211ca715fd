import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import { HashPartitioner } from 'kindling-rdd';
import { describe, expect, test } from 'vitest';
import { firstDifference, numbers, startEngine } from '../support/engine.js';

// At the least working memory a run holds about 6,000 of these rows, and a merge takes 8 runs: 80 would need 3 passes.
const ROWS = 500_000;
const keyOf = (i) => (i * 7919) % 1009;

describe('a sort with no memory to spare', () => {
  test.each([true, false])('merges in several passes and stays stable (ascending: %s)', async (ascending) => {
    const { sc, onDisk, inMemory } = startEngine({ memoryLimit: 0 });
    const sorted = sc.range(0, ROWS, 1, 3).sortBy(keyOf, ascending, 1);
    const expected = numbers(ROWS).sort((a, b) => (ascending ? 1 : -1) * (keyOf(a) - keyOf(b)));
    expect(firstDifference(await sorted.collect(), expected)).toBeUndefined();
    expect(inMemory()).toBe(0);
    expect(onDisk()).toBeGreaterThan(ROWS * 4);
  });

  test('keeps ties in source order under a compare function, across partitions', async () => {
    const { sc } = startEngine({ memoryLimit: 0 });
    const row = (i) => [{ name: `k${keyOf(i)}` }, i];
    const compare = (a, b) => a.name.length - b.name.length || (a.name < b.name ? -1 : Number(a.name > b.name));
    const sorted = await sc.range(0, 100_000, 1, 5).map(row).sortByKey(true, 3, compare).collect();
    const expected = numbers(100_000, row).sort((a, b) => compare(a[0], b[0]));
    expect(firstDifference(sorted, expected)).toBeUndefined();
  });

  test('sorts rows that are each larger than the working memory', async () => {
    const { sc } = startEngine({ memoryLimit: 0 });
    const row = (i) => [i % 7, `${i}:`.padEnd(300_000, 'x')];
    const sorted = await sc.range(0, 40, 1, 2).map(row).sortByKey(true, 2).collect();
    const expected = numbers(40, row).sort((a, b) => a[0] - b[0]);
    expect(firstDifference(sorted, expected)).toBeUndefined();
  });

  test('sorts within partitions', async () => {
    const { sc } = startEngine({ memoryLimit: 0 });
    const row = (i) => [keyOf(i), i];
    const pairs = sc.range(0, 150_000, 1, 3).map(row);
    const sorted = await pairs.repartitionAndSortWithinPartitions(new HashPartitioner(2)).collect();
    const expected = numbers(150_000, row).sort(([a], [b]) => (a % 2) - (b % 2) || a - b);
    expect(firstDifference(sorted, expected)).toBeUndefined();
  });

  test.runIf(existsSync('/proc/self/fd')).each([
    ['few runs at a time', 0],
    ['all runs at once', '100MB'],
  ])('has a bounded number of files open when it merges %s', async (_, memoryLimit) => {
    const { sc, folder, files, capacity } = startEngine({ memoryLimit });
    const filler = sc.range(0, Math.ceil(capacity / 2 ** 15), 1, 1).map((i) => `${i}`.padEnd(2 ** 15));
    await filler.cache().count();
    const openFiles = () =>
      readdirSync('/proc/self/fd').filter((descriptor) => {
        try {
          return readlinkSync(`/proc/self/fd/${descriptor}`).startsWith(folder);
        } catch {
          return false;
        }
      }).length;
    const sorted = sc.range(0, 300_000, 1, 150).sortBy(keyOf, true, 1);
    const most = await sorted
      .zipWithIndex()
      .map(([, i]) => (i % 500 === 0 ? openFiles() : 0))
      .max();
    expect(files().length).toBeGreaterThan(100);
    expect(most).toBeGreaterThan(0);
    expect(most).toBeLessThanOrEqual(20);
    expect(filler.getNumPartitions()).toBe(1);
  });
});
