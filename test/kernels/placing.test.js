import { describe, expect, test } from 'vitest';
import { ArrayColumn, batchesOf } from '../../dist/columns/src/batches/column.js';
import { feed } from '../../dist/compiler/src/loops/loop.js';
import { RunWriter } from '../../dist/executor/src/kernels/runs.js';
import { NO_BUCKETS, PairScatter } from '../../dist/executor/src/kernels/scatter.js';
import { batchesIn } from '../../dist/executor/src/kernels/workspace.js';
import { rowsOf, sortingOf, workspaceOf } from './workspace.js';

const place = (key) => Math.floor(key / 100) % 3;

describe.each([
  [
    'a scatter',
    70_000,
    (workspace) =>
      new PairScatter(workspace, workspace.scratch(), {
        operation: 'partitionBy',
        partitions: 3,
        place,
        bucketing: NO_BUCKETS,
      }),
  ],
  [
    'a sort',
    20_000,
    (workspace) => new RunWriter(workspace, workspace.scratch(), sortingOf(true), { firstRun: 0, place }),
  ],
])('%s', (_, rows, writerFor) => {
  test('asks the partitioner about numbers in bulk, also where its buffer fills in the middle of a queue', () => {
    const workspace = workspaceOf(256 << 10);
    const writer = writerFor(workspace);
    const pairs = Array.from({ length: rows }, (_, id) => [(id * 7919) % 1000, id]);
    // On its own, so that the queues do not end where the buffer does.
    writer.add(...pairs[0]);
    feed(batchesOf(new ArrayColumn(pairs), 1, rows), writer);
    const found = writer
      .finish()
      .flatMap((block) =>
        rowsOf(batchesIn(workspace, [block])).map(([key, id]) => ({ key, id, partition: block.partition })),
      );
    expect([found.length, new Set(found.map(({ id }) => id)).size]).toEqual([rows, rows]);
    expect(found.find(({ key, id, partition }) => key !== pairs[id][0] || partition !== place(key))).toBeUndefined();
  });
});
