import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { mergeRuns } from '../../dist/executor/src/kernels/merge.js';
import { sortKeys } from './sort-keys.js';
import { rowsOf, sortingOf, workspaceOf, writeRuns } from './workspace.js';

function expectToMerge(keyLists, ascending) {
  const [workspace, sorting] = [workspaceOf(256 << 10), sortingOf(ascending)];
  let serial = 0;
  const lists = keyLists.map((keys) => keys.map((key) => [key, serial++]));
  const merged = rowsOf(mergeRuns(workspace, writeRuns(workspace, lists, sorting), sorting));
  const expected = lists.flat().sort(([a], [b]) => sorting.order(a, b));
  expect(merged.map(([, id]) => id)).toEqual(expected.map(([, id]) => id));
}

describe.each([true, false])('ascending: %s', (ascending) => {
  test.each(sortKeys)('runs of %s merge stably, also more than fit at once', (_, arbitrary) => {
    for (const runs of [0, 1, 2, 3, 8, 9, 30]) {
      expectToMerge(fc.sample(fc.array(arbitrary, { minLength: 1 }), { seed: runs, numRuns: runs }), ascending);
    }
  });

  test('runs whose blocks are encoded differently merge', () => {
    expectToMerge([[3, 1], [null, 2], [1.5, Number.NaN, Infinity], [2n], [undefined]], ascending);
    expectToMerge([[['b', 1]], [['b'], ['a', 1, 2]], [['a', null]], [[null, 1]], [['a', 1]]], ascending);
  });

  test('runs of many blocks merge', () => {
    const keys = (salt) => Array.from({ length: 12_000 }, (_, i) => (i % 5000 === 0 ? null : (i * salt) % 3001));
    expectToMerge([keys(7), keys(11)], ascending);
  });
});

test('runs of numbers and runs of strings are not merged by their prefixes', () => {
  const [workspace, sorting] = [workspaceOf(256 << 10), sortingOf(true)];
  const runs = writeRuns(workspace, [[[1, 0]], [['a', 0]]], sorting);
  expect(() => rowsOf(mergeRuns(workspace, runs, sorting))).toThrow(expect.objectContaining({ code: 'NO_ORDER' }));
});

test.each([1, 2, 3])('a key with a part that has no order is refused, also among %i keys that never tie', (count) => {
  const pairs = Array.from({ length: count }, (_, id) => [[id, {}], id]);
  const write = () => writeRuns(workspaceOf(256 << 10), [pairs], sortingOf(true));
  expect(write).toThrow(expect.objectContaining({ code: 'NO_ORDER' }));
});
