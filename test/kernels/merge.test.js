import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { mergeRuns } from '../../dist/executor/src/kernels/merge.js';
import { sortKeys } from './sort-keys.js';
import { rowsOf, sortingOf, workspaceOf, writeRuns } from './workspace.js';

function expectToMerge(keyLists, ascending, compare) {
  const [workspace, sorting] = [workspaceOf(256 << 10), sortingOf(ascending, compare)];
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

  test('runs of narrow and of wide strings merge', () => {
    expectToMerge(
      [
        ['a', 'c', '\xff'],
        ['\0', 'b', '\u0100', '\u0162'],
        ['b', 'd'],
      ],
      ascending,
    );
  });

  test('runs of tuples of different lengths merge', () => {
    const tuples = (...rest) => [0, 1, 2].map((first) => [first, ...rest]);
    expectToMerge([tuples(1), tuples(1, 2), tuples(1, 1), tuples(1)], ascending);
  });

  test('numbers merge by a comparator, also where a task writes several runs', () => {
    const keys = (length) => Array.from({ length }, (_, i) => (i * 7919) % 1000);
    expectToMerge([keys(17_000), keys(50), keys(1)], ascending, (a, b) => (a % 10) - (b % 10));
  });

  test('a comparator sees all of each key, in every pass', () => {
    const run = (salt) => [1, 2, 3].map((i) => Object.assign([0], { rank: (i * salt) % 7 }));
    expectToMerge([1, 2, 3, 4, 5, 6, 8, 9, 10].map(run), ascending, (a, b) => a.rank - b.rank);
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

test('empty blocks and empty runs are passed over', () => {
  const [workspace, sorting] = [workspaceOf(256 << 10), sortingOf(true)];
  const lists = [[2, 4], [0], [1, 3]].map((keys) => keys.map((key) => [String(key), key]));
  const [first, second, third] = writeRuns(workspace, lists, sorting);
  const emptied = (block) => ({ ...block, to: block.from });
  const blocks = [first, emptied(first), emptied(second), emptied(third), emptied(third), third];
  expect(rowsOf(mergeRuns(workspace, blocks, sorting)).map(([, value]) => value)).toEqual([1, 2, 3, 4]);
});

test.each([
  ['always says before', () => -1],
  ['always says after', () => 1],
  ['goes in a circle', (a, b) => ((((a - b) % 3) + 4) % 3) - 1],
])('a comparator that %s loses and repeats no row', (_, compare) => {
  const [workspace, sorting] = [workspaceOf(256 << 10), sortingOf(true, compare)];
  const ids = Array.from({ length: 15_000 }, (_, id) => id);
  const lists = [0, 1, 2, 3, 4].map((task) => ids.filter((id) => id % 5 === task).map((id) => [id, id]));
  const merged = rowsOf(mergeRuns(workspace, writeRuns(workspace, lists, sorting), sorting));
  expect(
    Int32Array.from(merged, ([, id]) => id)
      .sort()
      .join(),
  ).toBe(ids.join());
});
