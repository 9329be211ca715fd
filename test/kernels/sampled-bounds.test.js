import { expect, test } from 'vitest';
import { RowWriter } from '../../dist/columns/src/blocks/row-writer.js';
import { chooseBounds } from '../../dist/executor/src/kernels/bounds.js';
import { sortingOf, workspaceOf } from './workspace.js';

test('bounds follow the weights when the samples are thinned', () => {
  const workspace = workspaceOf(0);
  const writer = new RowWriter(workspace.classRegistry, workspace.scratch());
  // The keys under 100,000 stand for as many rows as the 300,000 others together.
  for (let i = 0; i < 400_000; i++) {
    const key = (i * 7919) % 400_000;
    writer.addPair(key, key < 100_000 ? 3 : 1);
  }
  let held = 0;
  workspace.copy = (key) => {
    held++;
    return key;
  };
  const bounds = chooseBounds(workspace, writer.finish(), 4, sortingOf(true));
  expect(held).toBeGreaterThan(100_000);
  expect(held).toBeLessThanOrEqual(200_000);
  expect(bounds.map((bound) => Math.round(bound / 50_000))).toEqual([1, 2, 5]);
});
