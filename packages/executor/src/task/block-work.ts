// The tasks that run none of a plan's steps, and work on the blocks of a shuffle.

import { decodeValue, encodeValue } from '#closures/values/codec.js';
import { type Block, type BlockSink, blockAt } from '#columns/blocks/block.js';
import { shuffleSink } from '../blocks/block-index.js';
import { chooseBounds, cutRuns } from '../kernels/bounds.js';
import { filterOfKeys } from '../kernels/filtered-pairs.js';
import { mergeRuns, writeRun } from '../kernels/merge.js';
import { regroup } from '../kernels/regroup.js';
import { batchesIn } from '../kernels/workspace.js';
import type { TaskResult, Work } from '../protocol/messages.js';
import type { TaskAttempt } from './task-attempt.js';

type WorkOf<Kind> = Extract<Work, { kind: Kind }>;

export function workOnBlocks(
  attempt: TaskAttempt,
  work: Exclude<Work, WorkOf<'compute'>>,
  store: BlockSink,
): TaskResult {
  switch (work.kind) {
    case 'keyFilter':
      return { keyFilter: filterOfKeys(attempt, [...attempt.blocksOf(work)], work.bytes) };
    case 'bounds':
      return findBounds(attempt, work);
    case 'cut':
      return cut(attempt, work, store);
    case 'regroup': {
      const sink = shuffleSink(store, work.count, 1);
      return sink.finish(partitionsOfGroup(attempt, work, sink));
    }
  }
}

const boundsIn = (attempt: TaskAttempt, bytes: Uint8Array): unknown[] =>
  decodeValue(bytes, attempt.classRegistry) as unknown[];

function findBounds(attempt: TaskAttempt, work: WorkOf<'bounds'>): TaskResult {
  const { groupSize = 1 } = work;
  const bounds = chooseBounds(
    attempt,
    [...attempt.blocksOf(work)],
    work.count,
    attempt.sorting(work.ordering, work.site),
  );
  const encoded = (keys: unknown[]): Uint8Array => new Uint8Array(encodeValue(keys, attempt.classRegistry));
  return { bounds: encoded(bounds), groupBounds: encoded(bounds.filter((_, i) => (i + 1) % groupSize === 0)) };
}

function cut(attempt: TaskAttempt, work: WorkOf<'cut'>, store: BlockSink): TaskResult {
  const sorting = attempt.sorting(work.ordering, work.site);
  const bounds = boundsIn(attempt, work.bounds);
  const sink = shuffleSink(store, work.count, work.slots && 1);
  const rewritten = (block: Block): Block[] =>
    writeRun(attempt, store, batchesIn(attempt, [block]), sorting).map((copy) =>
      blockAt(copy, block.partition, block.group, copy.from, copy.to),
    );
  const blocks: Block[] = [];
  for (const runs of attempt.blockListsOf(work)) {
    sink.offerHandles?.(blocks);
    cutRuns(attempt, runs, bounds, sorting.order).forEach((block, i, pieces) => {
      const isWhole = block.from === 0 && (pieces[i + 1]?.from ?? 0) === 0;
      blocks.push(...(isWhole || !work.sentApart ? [block] : rewritten(block)));
    });
  }
  return sink.finish(blocks);
}

function partitionsOfGroup(attempt: TaskAttempt, work: WorkOf<'regroup'>, sink: BlockSink): Block[] {
  const { exchange, site, groupSize, bounds } = work;
  const blocks = attempt.blocksOf(work);
  if (exchange.type !== 'sort') {
    const group = { firstPartition: site.partition * groupSize, partitions: groupSize };
    return regroup(attempt, blocks, sink, { ...group, holdsPairs: 'placement' in exchange });
  }
  // Runs that were placed by a partitioner are in their partitions already, and need only an index of their own.
  if (bounds === undefined) return [...blocks];
  const sorting = attempt.sorting(exchange.ordering, site);
  const run = writeRun(attempt, sink, mergeRuns(attempt, [...blocks], sorting), sorting);
  return cutRuns(attempt, run, boundsIn(attempt, bounds), sorting.order);
}
