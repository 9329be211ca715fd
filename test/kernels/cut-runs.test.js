import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cutRuns } from '../../dist/executor/src/kernels/bounds.js';
import { batchesIn } from '../../dist/executor/src/kernels/workspace.js';
import { rowsOf, sortingOf, workspaceOf, writeRuns } from './workspace.js';

test('cutting keeps every row in order, each in the range that its key belongs to', () => {
  const cuts = (rows, spread, picks, ascending) => {
    const [workspace, sorting] = [workspaceOf(256 << 10), sortingOf(ascending)];
    const pairs = Array.from({ length: rows }, (_, i) => [(i * 7919) % spread, i]);
    const bounds = [...new Set(picks.map((pick) => (pick % (spread + 2)) - 1))].sort(sorting.order);
    const runs = writeRuns(workspace, [pairs, pairs.slice(0, 5)], sorting);
    const actual = cutRuns(workspace, runs, bounds, sorting.order).flatMap((block) =>
      rowsOf(batchesIn(workspace, [block])).map(([, id]) => `${id} in ${block.partition}`),
    );
    const rangeOf = (key) => bounds.filter((bound) => sorting.order(bound, key) < 0).length;
    const expected = rowsOf(batchesIn(workspace, runs)).map(([key, id]) => `${id} in ${rangeOf(key)}`);
    expect(actual.join()).toBe(expected.join());
  };
  const sizes = fc.constantFrom(0, 1, 1024, 1025, 9000);
  const property = fc.property(sizes, fc.constantFrom(1, 3, 9, 5000), fc.array(fc.nat()), fc.boolean(), cuts);
  fc.assert(property, { seed: 1, numRuns: 60, endOnFailure: true });
});
