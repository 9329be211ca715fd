import { describe, expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { firstDifference, numbers } from '../support/engine.js';

/** So many rows of the key -1, mixed with a row each for the keys in `from` to `from + 3000`. */
const side = (tag, hot, from) =>
  numbers(Math.max(hot, 3000))
    .flatMap((i) => [i < hot && [-1, `${tag}${i}`], i < 3000 && [from + i, `${tag}${i}`]])
    .filter(Boolean);

function groupsOf(left, right) {
  const groups = new Map();
  [left, right].forEach((pairs, which) => {
    for (const [key, value] of pairs) {
      if (!groups.has(key)) groups.set(key, [[], []]);
      groups.get(key)[which].push(value);
    }
  });
  return [...groups];
}

const orMissing = (values) => (values.length === 0 ? [undefined] : values);
const product = (key, lefts, rights) => lefts.flatMap((left) => rights.map((right) => [key, [left, right]]));
const rowsOfKey = {
  join: (key, lefts, rights) => product(key, lefts, rights),
  leftOuterJoin: (key, lefts, rights) => product(key, lefts, orMissing(rights)),
  rightOuterJoin: (key, lefts, rights) => product(key, orMissing(lefts), rights),
  fullOuterJoin: (key, lefts, rights) => product(key, orMissing(lefts), orMissing(rights)),
  subtractByKey: (key, lefts, rights) => (rights.length === 0 ? lefts.map((left) => [key, left]) : []),
  cogroup: (key, lefts, rights) => [[key, [lefts, rights]]],
};
const byKey = (pairs) => pairs.toSorted(([a], [b]) => a - b);

const spilling = useContext({ parallelism: 2, memoryLimit: 0 });
const roomy = useContext({ parallelism: 2 });

describe.each([
  ['on the left, unmatched', 20_000, 0],
  ['on the left, with one match', 20_000, 1],
  ['on the left, with several', 20_000, 2],
  ['on the right, unmatched', 0, 20_000],
  ['on the right, with one match', 1, 20_000],
  ['on the right, with several', 2, 20_000],
])('a key too hot for memory %s', (_, hotLeft, hotRight) => {
  const [left, right] = [side('left', hotLeft, 0), side('right', hotRight, 1500)];
  const groups = byKey(groupsOf(left, right));

  test.each(Object.keys(rowsOfKey))('%s gives the right rows, in the order that it does in memory', async (method) => {
    const run = (sc) => sc.parallelize(left, 3)[method](sc.parallelize(right, 2), 2).collect();
    const spilled = await run(spilling());
    const expected = groups.flatMap(([key, sides]) => rowsOfKey[method](key, ...sides));
    expect(firstDifference(byKey(spilled), expected)).toBeUndefined();
    expect(firstDifference(spilled, await run(roomy()))).toBeUndefined();
  });
});

test.each(['join', 'leftOuterJoin', 'rightOuterJoin', 'fullOuterJoin'])(
  '%s streams a key that is too hot on both sides',
  async (method) => {
    const hot = (count) =>
      spilling()
        .range(0, count, 1, 3)
        .map((i) => ['hot', [i, 'x'.repeat(2000)]]);
    const joined = await hot(150)
      [method](hot(170), 2)
      .map(([, [left, right]]) => left[0] * 170 + right[0])
      .collect();
    expect(firstDifference(joined, numbers(150 * 170))).toBeUndefined();
  },
);

test('many hot keys in one partition are each streamed', async () => {
  const run = (sc) => {
    const facts = sc.range(0, 200_000, 1, 3).keyBy((i) => i % 40);
    return facts
      .join(
        sc.range(0, 30).keyBy((i) => i),
        1,
      )
      .collect();
  };
  const spilled = await run(spilling());
  expect(spilled).toHaveLength(150_000);
  expect(firstDifference(spilled, await run(roomy()))).toBeUndefined();
});

test('cartesian reads a side that does not fit again for each row', async () => {
  const sc = spilling();
  const pairs = sc.range(0, 3, 1, 1).cartesian(sc.range(0, 60_000, 1, 1));
  expect(firstDifference(await pairs.map(([a, b]) => a * 60_000 + b).collect(), numbers(180_000))).toBeUndefined();
});
