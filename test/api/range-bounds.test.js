import { describe, expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';

const context = useContext();
const sizesOf = (rdd) => rdd.mapPartitions((rows) => [[...rows].length]).collect();

describe.each([true, false])('ascending: %s', (ascending) => {
  test.each([
    ['sorted keys', (sc) => sc.range(0, 40_000, 1, 4)],
    ['bunched keys', (sc) => sc.range(0, 40_000, 1, 4).map((i) => 1.001 ** ((i * 7919) % 40_000))],
    ['strings', (sc) => sc.range(0, 40_000, 1, 4).map(String)],
    ['one large partition among many small', (sc) => sc.range(0, 39_000, 1, 1).union(sc.range(-1000, 0, 1, 100))],
  ])('%s are cut evenly', async (_, make) => {
    const sizes = await sizesOf(make(context()).sortBy((key) => key, ascending, 8));
    expect(sizes).toHaveLength(8);
    for (const size of sizes) expect(Math.abs(size / 5000 - 1)).toBeLessThan(0.35);
  });

  test('a few rows are cut exactly', async () => {
    expect(
      await sizesOf(
        context()
          .range(0, 12)
          .sortBy((x) => x, ascending, 4),
      ),
    ).toEqual([3, 3, 3, 3]);
  });

  test('equal keys stay together, and the partitions asked for are all there', async () => {
    const sizes = await sizesOf(
      context()
        .range(0, 100)
        .sortBy((x) => x % 2, ascending, 5),
    );
    expect(sizes.toSorted()).toEqual([0, 0, 0, 50, 50]);
  });

  test('the keys beside a hot one are still spread out', async () => {
    const sizes = await sizesOf(
      context()
        .range(0, 8000)
        .sortBy((x) => (x % 2 === 0 ? 0 : x), ascending, 8),
    );
    const others = sizes.filter((size) => size < 4000);
    expect(others).toHaveLength(7);
    // Where the hot key comes last, the ranges after it have no keys left to take.
    expect(others.filter((size) => size > 1350 || (size > 0 && size < 350))).toEqual([]);
  });
});
