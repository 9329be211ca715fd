// The writing half of a shuffle.

import { decodeValue } from '#closures/values/codec.js';
import type { PairColumn } from '#columns/batches/column.js';
import type { Block, BlockSink } from '#columns/blocks/block.js';
import { RowWriter } from '#columns/blocks/row-writer.js';
import { feed } from '#compiler/loops/loop.js';
import { hashPartition } from '#core/keys/hash-code.js';
import { keyTypeOf } from '#core/keys/key-type.js';
import { rangeIndex } from '#core/keys/order.js';
import type { PartitionerLike } from '#core/keys/partitioners.js';
import { type Exchange, type KeyPlacement, sliceStart } from '#core/plan/ops.js';
import { asPair, badPartition } from '#core/rows/row-errors.js';
import { shuffleSink } from '../blocks/block-index.js';
import { digestOf } from '../blocks/digest.js';
import type { BlockStore } from '../blocks/store.js';
import { Aggregator } from '../kernels/aggregator.js';
import { KeySample, SAMPLE_PARTITION } from '../kernels/bounds.js';
import { FilteredPairs } from '../kernels/filtered-pairs.js';
import { Reducer } from '../kernels/reducer.js';
import { RunWriter } from '../kernels/runs.js';
import { bucketBitsFor, NO_BUCKETS, PairScatter, type Place, RowScatter } from '../kernels/scatter.js';
import type { Output, TaskResult } from '../protocol/messages.js';
import type { Pipeline } from './pipeline.js';
import type { TaskAttempt } from './task-attempt.js';

type Shuffle = Extract<Output, { kind: 'shuffle' }>;

const RUNS_PER_TASK = 2 ** 21;
const SAMPLED_KEYS = 8;

export async function writeShuffle(pipeline: Pipeline, shuffle: Shuffle, store: BlockStore): Promise<TaskResult> {
  const sink = shuffleSink(store, shuffle.count, shuffle.groupSize);
  const { blocks, keyTypes } = await writeBlocks(pipeline, shuffle, sink);
  const written = sink.finish(blocks);
  const mayBeLost = written.slotTotals !== undefined && store.hasFile;
  return { ...written, keyTypes, digest: mayBeLost ? digestOf(pipeline.attempt.host.storage, written) : undefined };
}

async function writeBlocks(
  pipeline: Pipeline,
  shuffle: Shuffle,
  sink: BlockSink,
): Promise<{ blocks: Block[]; keyTypes?: string[] }> {
  const { attempt } = pipeline;
  const { exchange, site, count, groupSize = 1 } = shuffle;
  if (exchange.type === 'sort') return { blocks: await writeRuns(pipeline, shuffle, exchange, sink) };
  if (exchange.type === 'deal' || exchange.type === 'funnel') {
    const next = exchange.type === 'deal' ? dealer(shuffle) : funneller(shuffle);
    const scatter = new RowScatter(attempt, sink, { partitions: count, groupSize, bucketing: NO_BUCKETS }, next);
    await pipeline.drain(0, scatter);
    return { blocks: scatter.finish() };
  }
  const scatter = new PairScatter(attempt, sink, {
    operation: site.operation,
    partitions: count,
    groupSize,
    place: exchange.placement.by === 'hash' ? undefined : placer(attempt, shuffle, exchange.placement),
    bucketing: exchange.type === 'place' ? NO_BUCKETS : { usedBits: 0, bits: bucketBitsFor(count), optional: true },
  });
  const filtered = shuffle.keyFilter && new FilteredPairs(attempt, shuffle.keyFilter, scatter);
  if (exchange.type === 'reduce') {
    const reducer = new Reducer(attempt, pipeline.combining(exchange.combiner, site, 0), scatter);
    await pipeline.drain(0, reducer);
    reducer.flush();
  } else if (exchange.type === 'combine') {
    const aggregator = new Aggregator(attempt, pipeline.combining(exchange.combiner, site, 0));
    await pipeline.drain(0, aggregator);
    feed(aggregator.results(false), scatter);
  } else await pipeline.drain(0, filtered ?? scatter);
  const blocks = scatter.finish();
  const types = new Set([filtered?.droppedType, ...sampledKeyTypes(attempt, blocks, groupSize > 1)]);
  return { blocks, keyTypes: [...types].filter((type) => type !== undefined) };
}

/**
 * From the shortest block, which is quick to decode, and the next if that has only missing keys. Rows are counted, as
 * the bytes depend on which fields are kept.
 */
function sampledKeyTypes(attempt: TaskAttempt, blocks: readonly Block[], areLabelled: boolean): string[] {
  for (const block of blocks.toSorted((a, b) => a.to - a.from - (b.to - b.from)).slice(0, 2)) {
    const rows = attempt.read(block) as PairColumn;
    const { keys } = areLabelled ? (rows.values as PairColumn) : rows;
    const types = keys
      .slice(block.from, Math.min(block.to, block.from + SAMPLED_KEYS))
      .flatMap((key) => keyTypeOf(key) ?? []);
    if (types.length > 0) return types;
  }
  return [];
}

/** Inputs start at evenly spaced partitions, so that short ones do not all fill the first few. */
function dealer({ site, sources, count }: Shuffle): () => number {
  let next = sources < count ? sliceStart(site.partition, count, sources) : site.partition % count;
  return () => {
    const partition = next;
    next = next + 1 === count ? 0 : next + 1;
    return partition;
  };
}

function funneller({ site, sources, count }: Shuffle): () => number {
  const partition = sliceStart(site.partition, count, sources);
  return () => partition;
}

function placer(attempt: TaskAttempt, shuffle: Shuffle, placement: KeyPlacement): Place {
  const { site, count } = shuffle;
  switch (placement.by) {
    case 'hash':
      return (key) => hashPartition(key, count);
    case 'innerKey': {
      const place = placer(attempt, shuffle, placement.inner);
      return (key) => place(asPair(site.operation, key)[0]);
    }
    case 'range': {
      const bounds =
        shuffle.bounds === undefined ? [] : (decodeValue(shuffle.bounds, attempt.classRegistry) as unknown[]);
      const { order } = attempt.sorting(placement.ordering, site);
      return (key) => rangeIndex(bounds, key, order);
    }
    case 'partitioner': {
      const partitioner = attempt.resolve(placement.partitioner, site) as PartitionerLike;
      return (key) => {
        const partition = partitioner.getPartition(key);
        if (Number.isInteger(partition) && partition >= 0 && partition < count) return partition | 0;
        throw badPartition(site.operation, key, partition, count);
      };
    }
  }
}

async function writeRuns(
  pipeline: Pipeline,
  shuffle: Shuffle,
  { placement, ordering }: Extract<Exchange, { type: 'sort' }>,
  store: BlockSink,
): Promise<Block[]> {
  const { attempt } = pipeline;
  const { site, sources, count } = shuffle;
  const sample =
    placement === undefined && count > 1 ? new KeySample(attempt, site.partition, sources, count) : undefined;
  const writer = new RunWriter(attempt, store, pipeline.sorting(ordering, site), {
    firstRun: site.partition * RUNS_PER_TASK,
    sources,
    place: placement && placer(attempt, shuffle, placement),
    sample,
  });
  await pipeline.drain(0, writer);
  const runs = writer.finish();
  const samples = new RowWriter(attempt.classRegistry, store);
  for (const [key, weight] of sample?.weightedKeys() ?? []) samples.addPair(key, weight);
  return [...runs, ...samples.finish().map((block) => ({ ...block, partition: SAMPLE_PARTITION }))];
}
