import { expect, test } from 'vitest';
import { PairColumn } from '../../dist/columns/src/batches/column.js';
import { bucketWriter } from '../../dist/executor/src/kernels/buckets.js';
import { FilteredPairs, filterOfKeys, TRIAL_ROWS } from '../../dist/executor/src/kernels/filtered-pairs.js';
import { NO_BUCKETS } from '../../dist/executor/src/kernels/scatter.js';
import { batchesIn } from '../../dist/executor/src/kernels/workspace.js';
import { filterBytesFor } from '../../dist/executor/src/keys/key-filter.js';
import { columnOf, drawsFrom } from './key-columns.js';
import { rowsOf, workspaceOf } from './workspace.js';

/** The values, which are row numbers, of the rows that pass. Without `draw`, they are added one by one. */
function passing(wanted, keys, draw) {
  const workspace = workspaceOf(1 << 30);
  const [small, large] = [0, 1].map(() => bucketWriter(workspace, workspace.scratch(), 'join', NO_BUCKETS));
  for (const key of wanted) small.add(key, 0);
  const sink = new FilteredPairs(
    workspace,
    filterOfKeys(workspace, small.finish(), filterBytesFor(wanted.length)),
    large,
  );
  for (let from = 0, to = 0; from < keys.length; from = to) {
    to = Math.min(keys.length, from + 1 + (draw?.(5000) ?? keys.length));
    const values = Array.from({ length: to - from }, (_, i) => from + i);
    const rows = draw && new PairColumn(columnOf(keys.slice(from, to), draw), columnOf(values, draw));
    if (!rows || !sink.tryAddBatch({ rows, from: 0, to: to - from }))
      for (const row of values) sink.add(keys[row], row);
  }
  return rowsOf(batchesIn(workspace, large.finish())).map(([, row]) => row);
}

test.each([
  ['numbers', (n) => n / 2],
  ['tuples', (n) => [BigInt(n), `é${n % 7}`]],
])('rows with %s as keys are dropped alike however they are batched, until the filter drops few', (_, keyOf) => {
  const wanted = Array.from({ length: 500 }, (_, n) => keyOf(2 * n));
  // Half of the rows match in the first trial, all in the second, and then none.
  const numberAt = (row) => (row < TRIAL_ROWS ? row % 1000 : row < 2 * TRIAL_ROWS ? 2 * (row % 500) : 1001 + row);
  const keys = Array.from({ length: 2.5 * TRIAL_ROWS }, (_, row) => keyOf(numberAt(row)));
  const oneByOne = passing(wanted, keys);
  const needed = oneByOne.filter((row) => row >= TRIAL_ROWS || row % 2 === 0);
  expect(needed.length).toBe(2 * TRIAL_ROWS);
  expect(oneByOne.length - needed.length).toBeLessThan(TRIAL_ROWS / 40);
  for (const seed of [1, 2]) expect(passing(wanted, keys, drawsFrom(seed)).join()).toBe(oneByOne.join());
});
