import { describe, expect, test } from 'vitest';
import { regimes, useContext } from '../support/contexts.js';

describe.each(regimes)('$name', ({ options }) => {
  const context = useContext(options);
  const pairs = () =>
    context()
      .parallelize([1, 2, 3], 1)
      .keyBy(() => 'k');

  test("a key's first value meets the same captures as its later ones", async () => {
    const seen = new Map();
    const numbered = (list, value) => [...list, seen.set(value, seen.size).get(value)];
    expect(
      await pairs()
        .aggregateByKey([], numbered, (a) => a)
        .collect(),
    ).toEqual([['k', [0, 1, 2]]]);
    expect(
      await pairs()
        .foldByKey(0, (_, value) => seen.set(value, 1).size)
        .collect(),
    ).toEqual([['k', 3]]);
  });

  test('create and mergeValue share what they both capture', async () => {
    const tag = {};
    const counted = pairs().combineByKey(
      () => ({ tag, count: 1 }),
      (combiner) => ({ tag, count: combiner.count + Number(combiner.tag === tag) }),
      (a) => a,
    );
    expect(await counted.mapValues(({ count }) => count).collect()).toEqual([['k', 3]]);
  });
});
