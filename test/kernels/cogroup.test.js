import { deepStrictEqual } from 'node:assert';
import { describe, expect, test } from 'vitest';
import { tableHash } from '../../dist/core/src/keys/table-hash.js';
import { bucketWriter } from '../../dist/executor/src/kernels/buckets.js';
import { Cogroup } from '../../dist/executor/src/kernels/cogroup.js';
import { MAX_UNSHARED_BYTES } from '../../dist/executor/src/kernels/joined-rows.js';
import { NO_BUCKETS } from '../../dist/executor/src/kernels/scatter.js';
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
      if (!groups.has(key)) groups.set(key, [key, lists.map(() => [])]);
      groups.get(key)[1][side].push(value);
    }
  });
  return [...groups.values()].sort(([a], [b]) => (tableHash(a) >>> 0) - (tableHash(b) >>> 0));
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
