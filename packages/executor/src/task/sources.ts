// Where the rows of each kind of node come from.
import { isAsyncIterable, isIterable } from '#base/arguments.js';
import { ArrayColumn, BATCH_ROWS, type Batch, batchesOf, type Column, RangeColumn } from '#columns/batches/column.js';
import { type Block, rowsIn } from '#columns/blocks/block.js';
import type { LazyRows } from '#compiler/loops/loop.js';
import type { Callable, FoldSink } from '#compiler/loops/sink.js';
import { blame } from '#core/execution/fault.js';
import { type Fold, type OpOf, sliceStart } from '#core/plan/ops.js';
import { notIterable } from '#core/rows/row-errors.js';
import { Aggregator } from '../kernels/aggregator.js';
import { bucketWriter, shuffledBuckets } from '../kernels/buckets.js';
import { Cogroup } from '../kernels/cogroup.js';
import { mergeRuns } from '../kernels/merge.js';
import { product, repeated, replayable } from '../kernels/product.js';
import { RunWriter } from '../kernels/runs.js';
import { NO_BUCKETS } from '../kernels/scatter.js';
import { batchesIn, openBytesOf } from '../kernels/workspace.js';
import type { HeapWatch } from '../memory/heap-watch.js';
import type { TaskNode } from '../protocol/messages.js';
import type { Pipeline, Pulled } from './pipeline.js';
import { readFiles } from './read-files.js';
import type { TaskAttempt } from './task-attempt.js';

/** `depth` counts the iterators that are nested behind it. */
export type Source = { readonly depth: number } & (
  | { readonly kind: 'batches'; readonly batches: Iterable<Batch> }
  | ({ readonly kind: 'iterable' } & LazyRows)
  | Stream
);

export interface Stream {
  readonly kind: 'stream';
  readonly rows: AsyncIterable<unknown>;
  /** The step that makes the rows as they are read. */
  readonly planId?: number;
}

const ofBatches = (batches: Iterable<Batch>, depth = 0): Source => ({ kind: 'batches', batches, depth });

const ofArray = (rows: readonly unknown[]): Source => ofBatches(batchesOf(new ArrayColumn(rows), 0, rows.length));

/** What is thrown while the rows are made is blamed on the node, unless it comes from a step before it. */
export async function openSource(pipeline: Pipeline, node: TaskNode): Promise<Source> {
  const { planId } = node;
  try {
    const source = await sourceOf(pipeline, node);
    return source.kind === 'batches' ? ofBatches(blaming(source.batches, planId), source.depth) : { ...source, planId };
  } catch (thrown) {
    throw blame(thrown, planId);
  }
}

function* blaming(batches: Iterable<Batch>, planId: number): Generator<Batch> {
  try {
    yield* batches;
  } catch (thrown) {
    throw blame(thrown, planId);
  }
}

async function sourceOf(pipeline: Pipeline, node: TaskNode): Promise<Source> {
  const { attempt } = pipeline;
  const { meter } = attempt;
  const { op } = node;
  switch (op.kind) {
    case 'range':
      return ofBatches(meter.count(rangeBatches(op, node.partition)));
    case 'files':
      return ofBatches(await readFiles(attempt, node, op));
    case 'stored':
      return ofBatches(meter.count(batchesIn(attempt, attempt.blocksOf(op))));
    case 'runs':
      return fromKernel(attempt, mergeRuns(attempt, attempt.inputBlocksOf(op), pipeline.sorting(op.ordering, node)));
    case 'partitions':
      return callPartitionFunction(pipeline, node, op);
    case 'fold':
      return foldPartition(pipeline, node, op.fold);
    case 'cartesian':
      return cartesian(pipeline, node);
    case 'combine':
      return fromKernel(attempt, await combine(pipeline, node, op));
    case 'cogroup':
      return fromKernel(attempt, await cogroup(pipeline, node, op));
    case 'sort':
      return fromKernel(attempt, await sortInPlace(pipeline, node, op));
    case 'step':
    case 'union':
    case 'coalesce':
      throw new TypeError(`A ${op.kind} is part of a branch, and no source.`);
  }
}

/** A kernel that has thrown cannot go on, so its error must not be taken for the end of the rows. */
function fromKernel(attempt: TaskAttempt, batches: Iterable<Batch>): Source {
  function* guarded(): Generator<Batch> {
    try {
      yield* batches;
    } catch (error) {
      attempt.failWith(error);
    }
  }
  return ofBatches(guarded());
}

function* rangeBatches({ start, step, size, count }: OpOf<'range'>, partition: number): Generator<Batch> {
  const end = sliceStart(partition + 1, size, count);
  for (let at = sliceStart(partition, size, count); at < end; at += BATCH_ROWS) {
    yield {
      rows: new RangeColumn(small(start + at * step), small(step)),
      from: 0,
      to: Math.min(BATCH_ROWS, end - at) | 0,
    };
  }
}

/** In V8's form for small integers where it fits, so that users' functions get those and not doubles. */
const small = (value: number): number => ((value | 0) === value ? value | 0 : value);

async function callPartitionFunction(pipeline: Pipeline, node: TaskNode, op: OpOf<'partitions'>): Promise<Source> {
  const inputs: Pulled<unknown>[] = [];
  for (const input of node.inputs) inputs.push(await (op.streams ? pipeline.stream(input) : pipeline.iterator(input)));
  const { call } = pipeline.attempt.callable(op.f, node);
  const rows = await call(...inputs.map((input) => input.rows));
  const depth = Math.max(...inputs.map((input) => input.depth)) + 1;
  if (Array.isArray(rows)) return ofArray(rows);
  if (isIterable(rows)) return { kind: 'iterable', rows, depth };
  if (isAsyncIterable(rows)) return { kind: 'stream', rows, depth };
  throw notIterable(node.operation, rows);
}

async function foldPartition(pipeline: Pipeline, node: TaskNode, fold: Fold): Promise<Source> {
  const { zero, add, awaits } = fold;
  const { attempt } = pipeline;
  const adder = attempt.callable(add, node);
  const state = zero && attempt.callable(zero, node).call();
  // The heap is watched by the rows of the source, which may be far fewer than those that get here.
  const mayGrow = Array.isArray(state) || (add.kind === 'shipped' && typeof state === 'object');
  const countsRows = mayGrow && pipeline.graph.multiplies(node.inputs[0]);
  const sink: FoldSink = {
    kind: awaits ? 'awaitingFold' : 'fold',
    planId: node.planId,
    add: countsRows ? watchedBy(pipeline.watchHeap(node.operation), adder) : adder,
    started: zero !== undefined,
    state,
    keep: (row) => attempt.copy(row),
  };
  await pipeline.drain(node.inputs[0], pipeline.folding(sink, fold, node));
  return ofArray(sink.started ? [sink.state] : []);
}

function watchedBy(watch: HeapWatch, { call: add, code }: Callable): Callable {
  const call = (state: unknown, row: unknown): unknown => {
    watch.passed(1);
    return add(state, row);
  };
  return { call, code: `watched(${code})` };
}

async function cartesian(pipeline: Pipeline, { inputs }: TaskNode): Promise<Source> {
  const { attempt } = pipeline;
  const right = await pipeline.gather(inputs[1]);
  if (rowsIn(right) === 0) return ofArray([]);
  const { rows, depth } = await pipeline.iterator(inputs[0]);
  function* lefts(): Generator<Column> {
    for (const row of rows) yield repeated(attempt, row);
  }
  const rights = replayable(() => batchesIn(attempt, right), openBytesOf(right) <= attempt.workBytes);
  return ofBatches(product(lefts(), rights), depth + 1);
}

async function combine(pipeline: Pipeline, node: TaskNode, { combiner }: OpOf<'combine'>): Promise<Iterable<Batch>> {
  const { attempt } = pipeline;
  const { op: input } = pipeline.nodes[node.inputs[0]];
  const aggregator = new Aggregator(attempt, pipeline.combining(combiner, node, node.inputs[0]));
  if (input.kind === 'stored' && input.bucketBits !== undefined) {
    return aggregator.resultsOf(
      shuffledBuckets(attempt, node.operation, [attempt.inputBlocksOf(input)], input.bucketBits),
      true,
    );
  }
  await pipeline.drain(node.inputs[0], aggregator);
  return aggregator.results(true);
}

async function cogroup(
  pipeline: Pipeline,
  { operation, inputs }: TaskNode,
  { pairing }: OpOf<'cogroup'>,
): Promise<Iterable<Batch>> {
  const { attempt } = pipeline;
  const ops = inputs.map((input) => pipeline.nodes[input].op);
  const cuts = ops.map((op) => (op.kind === 'stored' ? op.bucketBits : undefined));
  const bits = cuts.every((cut) => cut !== undefined) ? cuts[0] : undefined;
  const written = new Map<number, Block[]>();
  const store = attempt.scratch();
  for (const [side, input] of inputs.entries()) {
    const op = ops[side];
    if (op.kind === 'stored' && !written.has(input)) written.set(input, attempt.inputBlocksOf(op));
    if (written.has(input)) continue;
    const writer = bucketWriter(attempt, store, operation, NO_BUCKETS);
    await pipeline.drain(input, writer);
    written.set(input, writer.finish());
  }
  const sides = inputs.map((input) => written.get(input) as Block[]);
  // An input that is read in place has no buckets, and cutting it would cost more than one large table does.
  const buckets = bits === undefined ? [{ sides, usedBits: 0 }] : shuffledBuckets(attempt, operation, sides, bits);
  return thenRelease(new Cogroup(attempt, operation, pairing).resultsOf(buckets), store);
}

async function sortInPlace(pipeline: Pipeline, node: TaskNode, { ordering }: OpOf<'sort'>): Promise<Iterable<Batch>> {
  const { attempt } = pipeline;
  const sorting = pipeline.sorting(ordering, node);
  const store = attempt.scratch();
  const writer = new RunWriter(attempt, store, sorting, { firstRun: 0 });
  await pipeline.drain(node.inputs[0], writer);
  return thenRelease(mergeRuns(attempt, writer.finish(), sorting), store);
}

function* thenRelease(batches: Iterable<Batch>, store: { release(): void }): Generator<Batch> {
  yield* batches;
  store.release();
}
