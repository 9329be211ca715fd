import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { canonicalText } from '../../dist/core/src/keys/equality.js';
import { tableHash } from '../../dist/core/src/keys/table-hash.js';
import { bucketWriter } from '../../dist/executor/src/kernels/buckets.js';
import { Cogroup } from '../../dist/executor/src/kernels/cogroup.js';
import { identifyIntegers } from '../../dist/executor/src/kernels/integer-keys.js';
import { MAX_UNSHARED_BYTES } from '../../dist/executor/src/kernels/joined-rows.js';
import { NO_BUCKETS } from '../../dist/executor/src/kernels/scatter.js';
import { comparable, drawsFrom, listsWithOddKeys } from './key-columns.js';
import { rowsOf, workspaceOf } from './workspace.js';

function paired(pairing, lists, workBytes) {
  const workspace = workspaceOf(workBytes);
  const sides = lists.map((pairs) => {
    const writer = bucketWriter(workspace, workspace.scratch(), pairing, NO_BUCKETS);
    for (const [key, value] of pairs) writer.add(key, value);
    return writer.finish();
  });
  return rowsOf(new Cogroup(workspace, pairing, pairing).resultsOf([{ sides, usedBits: 0 }]));
}

/** Each key as it first came, in hash order, with its values on each side. */
function cogrouped(lists) {
  const groups = new Map();
  lists.forEach((pairs, side) => {
    for (const [key, value] of pairs) {
      const text = canonicalText(key);
      if (!groups.has(text)) groups.set(text, [key, lists.map(() => [])]);
      groups.get(text)[1][side].push(value);
    }
  });
  return [...groups.values()].sort(([a], [b]) => (tableHash(a) >>> 0) - (tableHash(b) >>> 0));
}

/** The rows of each pairing, from a key and its two groups. */
const MODELS = {
  cogroup: (lefts, rights) => [[lefts, rights]],
  inner: (lefts, rights) => lefts.flatMap((left) => rights.map((right) => [left, right])),
  left: (lefts, rights) => MODELS.inner(lefts, orMissing(rights)),
  right: (lefts, rights) => MODELS.inner(orMissing(lefts), rights),
  full: (lefts, rights) => MODELS.inner(orMissing(lefts), orMissing(rights)),
  anti: (lefts, rights) => (rights.length === 0 ? lefts : []),
};
const orMissing = (values) => (values.length === 0 ? [undefined] : values);
const VALUES = [
  (n) => n,
  (n) => `é${n}`,
  (n) => ({ n, tags: [n] }),
  (n) => (n % 3 === 0 ? null : [n / 2, n % 5 || 'x']),
];

function expectModel(pairing, lists, workBytes) {
  const expected = cogrouped(lists).flatMap(([key, groups]) => MODELS[pairing](...groups).map((value) => [key, value]));
  deepStrictEqual(comparable(paired(pairing, lists, workBytes)), comparable(expected));
}

describe.each([
  ['in memory', 1 << 30],
  ['in pieces', 1 << 12],
])('%s', (_, workBytes) => {
  test.each([
    ['integers', 7],
    ['a fraction', 0.5],
    ['-0', -0],
    ['NaN', Number.NaN],
    ['an integer beyond 32 bits', 2 ** 32 + 1],
    ['a string', '1'],
  ])('integer keys are grouped with %s among them', (_, odd) => {
    const integers = Array.from({ length: 400 }, (_, i) => [((i * 31) % 101) - 50, i]);
    const lists = [[[odd, 0.5], ...integers, [odd, -0]], [], integers];
    deepStrictEqual(paired('cogroup', lists, workBytes), cogrouped(lists));
  });

  test.each(Object.keys(MODELS))('%s gives the rows of a model in its order, whichever side is smaller', (pairing) => {
    const agrees = (keys, seed) => {
      const draw = drawsFrom(seed);
      const some = keys.slice(0, 90);
      const cut = draw(some.length + 1);
      const lists = [some.slice(0, cut), some.slice(cut)].map((side) => {
        const valueAt = VALUES[draw(VALUES.length)];
        return side.map((key, row) => [key, valueAt(row)]);
      });
      expectModel(pairing, lists, workBytes);
    };
    fc.assert(fc.property(listsWithOddKeys, fc.nat(), agrees), { seed: 1, numRuns: 15 });
  });

  test.each([
    ['inner', Number],
    ['inner', BigInt],
    ['right', Number],
    ['anti', BigInt],
  ])('%s of many integers, each a %o, gives the rows of a model', (pairing, typed) => {
    const lists = [3, 5].map((step) =>
      Array.from({ length: 1500 / step }, (_, i) => [typed(((i * step) % 700) - 9), i]),
    );
    expectModel(pairing, lists, workBytes);
  });

  test('a key comes out as the left side has it, though the right is smaller', () => {
    const lefts = [
      [-0, 'a'],
      [0, 'b'],
      [1, 'c'],
    ];
    deepStrictEqual(paired('inner', [lefts, [[0, 'x']]], workBytes), [
      [-0, ['a', 'x']],
      [-0, ['b', 'x']],
    ]);
  });

  test('a key with more combinations than a batch holds gives them all', () => {
    const lists = [70, 90].map((length) => Array.from({ length }, (_, i) => [[Math.min(i, 3), 'key'], i]));
    expectModel('inner', lists, workBytes);
  });

  test('a join repeats large values, and follows each with the right one', () => {
    const lefts = ['a'.repeat(MAX_UNSHARED_BYTES), 'b', 'c'.repeat(MAX_UNSHARED_BYTES), 'd'];
    const rights = [1, 2, 3];
    const joined = paired(
      'inner',
      [lefts, rights].map((values) => values.map((value) => ['key', value])),
      workBytes,
    );
    expect(joined).toEqual(lefts.flatMap((left) => rights.map((right) => ['key', [left, right]])));
  });
});

test('the rows of one key share the key and a large value, and each have their own small value', () => {
  const lefts = [
    [[1, 2], Array(1000).fill(0)],
    [[3, 4], [0]],
  ];
  const rights = lefts.flatMap(([key]) => [1, 2, 3].map((value) => [key, value]));
  const rows = paired('inner', [lefts, rights], 1 << 30);
  const sharing = lefts.map(([[first]]) => {
    const [, a, b] = rows.filter(([key]) => key[0] === first);
    return [a[0] === b[0], a[1][0] === b[1][0]];
  });
  expect(sharing).toEqual([
    [true, true],
    [true, false],
  ]);
});

test('integers keep their IDs as their table grows, until there are too many for it', () => {
  const sideOf = (length, adds) => ({
    keys: new Int32Array(length).map((_, i) => -3 * i),
    ids: new Int32Array(length),
    adds,
  });
  const [building, probing] = [sideOf(40_000, true), sideOf(40_001, false)];
  deepStrictEqual(identifyIntegers([building, probing]), building.keys);
  deepStrictEqual(
    probing.ids,
    probing.keys.map((_, i) => (i < 40_000 ? i : -1)),
  );
  expect(identifyIntegers([sideOf(600_000, true)])).toBeUndefined();
});
