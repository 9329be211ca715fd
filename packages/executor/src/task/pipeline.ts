// Runs the nodes of a task. A node's rows come from one or more branches, each a source and the steps fused onto it.
// They are pushed into a sink where possible, and pulled one at a time for a function that takes an iterator.

import { performance } from 'node:perf_hooks';
import { isAsyncIterable } from '#base/arguments.js';
import { nextTurn } from '#base/timers.js';
import type { Batch } from '#columns/batches/column.js';
import type { Block } from '#columns/blocks/block.js';
import { RowWriter } from '#columns/blocks/row-writer.js';
import { Loop, type LoopStep, puller } from '#compiler/loops/loop.js';
import type { FoldSink, Sink } from '#compiler/loops/sink.js';
import { blame } from '#core/execution/fault.js';
import type { Combiner, Fold, Ordering } from '#core/plan/ops.js';
import type { Combining } from '../kernels/combine-table.js';
import type { Sorting } from '../kernels/runs.js';
import { batchesIn } from '../kernels/workspace.js';
import { tooLarge } from '../memory/heap.js';
import { HeapWatch } from '../memory/heap-watch.js';
import type { Site, TaskNode } from '../protocol/messages.js';
import { asPartitionRows } from './partition-rows.js';
import { openSource, type Source, type Stream } from './sources.js';
import type { TaskAttempt } from './task-attempt.js';
import type { TaskCompiler } from './task-compiler.js';
import { type Branch, TaskGraph } from './task-graph.js';
import { Tee } from './tee.js';

interface OpenBranch {
  /** The node that the rows come from. */
  readonly index: number;
  readonly source: Source;
  readonly steps: readonly LoopStep[];
  /** The operation that is named if the branch's rows fill the heap. */
  readonly keeper: string;
}

/** Rows on demand, and how many iterators deep they come from. */
export interface Pulled<Rows> {
  readonly rows: Rows;
  readonly depth: number;
}

/** V8 does not optimize a longer function, nor parse one whose loops nest too deep. */
const MAX_FUSED_STEPS = 48;
/** Deeper nesting of iterators could overflow the stack, so the rows are gathered there. */
const MAX_ITERATOR_DEPTH = 500;
const INLINE_MS_PER_YIELD = 20;

export class Pipeline {
  readonly attempt: TaskAttempt;
  readonly nodes: readonly TaskNode[];
  readonly graph: TaskGraph;
  readonly #compiler: TaskCompiler | undefined;
  readonly #shared = new Map<number, Block[]>();
  /** Set if the task may stop early, so that shared nodes must not be computed ahead of their readers. */
  readonly #tees: Map<number, Pulled<Tee>> | undefined;
  #lastYield = performance.now();

  constructor(
    attempt: TaskAttempt,
    nodes: readonly TaskNode[],
    mayStopEarly: boolean,
    compiler: TaskCompiler | undefined,
  ) {
    this.#compiler = compiler;
    this.attempt = attempt;
    this.#tees = mayStopEarly ? new Map() : undefined;
    this.nodes = nodes;
    this.graph = new TaskGraph(nodes);
  }

  /** Pushes a node's rows into a sink, until it has enough. */
  drain(index: number, sink: Sink): Promise<void> {
    return this.#drain(this.#branchesOf(index, false), sink);
  }

  folding(sink: FoldSink, fold: Fold, node: TaskNode): FoldSink {
    return this.#compiler?.folding(sink, fold, node) ?? sink;
  }

  sorting(ordering: Ordering, site: Site): Sorting {
    const compiled = ordering.compare && this.#compiler?.comparator(ordering.compare, site);
    return { ...this.attempt.sorting(ordering, site), compiled };
  }

  /** The functions that combine the rows of the node `input`. */
  combining(combiner: Combiner, site: Site, input: number): Combining {
    const combining = this.attempt.combining(combiner, site, this.nodes[input].op.kind === 'stored');
    return this.#compiler?.combining(combining, site.planId, input) ?? combining;
  }

  /** A node's rows in temporary blocks. */
  async gather(index: number): Promise<Block[]> {
    return this.graph.isShared(index) && !this.#tees
      ? this.#sharedBlocks(index)
      : this.#gather((sink) => this.drain(index, sink));
  }

  /** A node's rows, each computed when it is asked for. What follows an asynchronous step is gathered first. */
  async iterator(index: number): Promise<Pulled<IterableIterator<unknown>>> {
    return (await this.#pull(index, false)) as Pulled<IterableIterator<unknown>>;
  }

  /** The same, for a reader that can wait for each row. */
  stream(index: number): Promise<Pulled<Iterable<unknown> | AsyncIterable<unknown>>> {
    return this.#pull(index, true);
  }

  async #sharedBlocks(index: number): Promise<Block[]> {
    const blocks =
      this.#shared.get(index) ??
      (await this.#gather((sink) => this.#drain(this.#branchesOf(index, true), sink, index)));
    this.#shared.set(index, blocks);
    return blocks;
  }

  async #sharedSource(index: number): Promise<Source> {
    if (this.#tees === undefined) return this.#blocksSource(await this.#sharedBlocks(index));
    let tee = this.#tees.get(index);
    if (tee === undefined) {
      const { rows, depth } = await this.#pull(index, false, index);
      tee = { rows: new Tee(this.attempt, rows as IterableIterator<unknown>), depth: depth + 1 };
      this.#tees.set(index, tee);
    }
    return { kind: 'iterable', rows: tee.rows.read(), depth: tee.depth };
  }

  async #gather(fill: (sink: Sink) => Promise<unknown>): Promise<Block[]> {
    const writer = new RowWriter(this.attempt.classRegistry, this.attempt.scratch());
    await fill(writer);
    return writer.finish();
  }

  #branchesOf(root: number, computesRoot: boolean): Branch<LoopStep>[] {
    return this.graph.branchesOf(root, computesRoot, (node) => this.#stepOf(node));
  }

  #stepOf(node: TaskNode): LoopStep {
    const { op, operation, planId } = node;
    const { step } = op as Extract<typeof op, { kind: 'step' }>;
    const { type } = step;
    const program = this.#compiler?.programs.steps.get(planId);
    if (type !== 'zipWithIndex')
      return { type, operation, planId, program, f: 'f' in step ? this.attempt.callable(step.f, node) : undefined };
    const counter = { next: node.offset };
    return { type, operation, planId, counter, f: { call: () => counter.next++, code: '' } };
  }

  /** `computing` is a shared node whose rows are being made, not read. */
  async #open({ source: index, chain }: Branch<LoopStep>, computing?: number): Promise<OpenBranch> {
    // Sources open their inputs in turn. Waiting first unwinds the stack, however long the lineage.
    await undefined;
    let source: Source =
      this.graph.isShared(index) && index !== computing
        ? await this.#sharedSource(index)
        : await openSource(this, this.nodes[index]);
    const keeper = this.graph.keeperAfter(index);
    let steps: LoopStep[] = [];
    for (let link = chain; link !== undefined; link = link.next) {
      if (steps.length === MAX_FUSED_STEPS) {
        const { rows, depth } = await this.#pullBranch({ index, source, steps, keeper }, true);
        source = isAsyncIterable(rows) ? { kind: 'stream', rows, depth } : { kind: 'iterable', rows, depth };
        steps = [];
      }
      steps.push(link.step);
    }
    return { index, source, steps, keeper };
  }

  #blocksSource(blocks: readonly Block[]): Source {
    return { kind: 'batches', batches: batchesIn(this.attempt, blocks), depth: 0 };
  }

  async #drain(branches: readonly Branch<LoopStep>[], sink: Sink, computing?: number): Promise<void> {
    for (const branch of branches) if (await this.#push(await this.#open(branch, computing), sink)) return;
  }

  /** True if the sink has had enough. */
  async #push({ index, source, steps, keeper }: OpenBranch, sink: Sink): Promise<boolean> {
    const { attempt } = this;
    const loop = new Loop(steps, sink);
    if (source.kind === 'iterable') return loop.pushEach(source);
    if (source.kind === 'stream') return this.#pushStream(source, loop);
    const compiled = await this.#compiler?.steps(index, steps, sink);
    const loops = [loop];
    for (const batch of sink.kind === 'fold' ? this.#watched(source.batches, keeper) : source.batches) {
      attempt.check();
      for (const part of compiled?.apply(batch) ?? [{ ...batch, done: 0 }]) {
        let verdict = (loops[part.done] ??= new Loop(steps.slice(part.done), sink)).push(part);
        if (typeof verdict !== 'boolean') verdict = await verdict;
        if (verdict) return true;
      }
      if (attempt.host.inline) await this.#yieldToEventLoop();
    }
    return false;
  }

  async #pushStream({ rows, planId }: Stream, loop: Loop): Promise<boolean> {
    const { attempt } = this;
    let isReading = true;
    try {
      for await (const row of rows) {
        isReading = false;
        attempt.check();
        let verdict = loop.pushEach({ rows: [row] });
        if (typeof verdict !== 'boolean') verdict = await verdict;
        if (verdict) return true;
        if (attempt.host.inline) await this.#yieldToEventLoop();
        isReading = true;
      }
      return false;
    } catch (thrown) {
      throw blame(thrown, isReading ? planId : undefined);
    }
  }

  /** Lets timers run now and then, one of which may cancel the job. */
  async #yieldToEventLoop(): Promise<void> {
    if (performance.now() - this.#lastYield < INLINE_MS_PER_YIELD) return;
    await nextTurn();
    this.#lastYield = performance.now();
  }

  /** For batches that go to a user's function which may keep them all. */
  *#watched(batches: Iterable<Batch>, keeper: string): Generator<Batch> {
    for (const batch of this.watchHeap(keeper).over(batches)) {
      this.attempt.check();
      yield batch;
    }
  }

  /** Fails the attempt, in the name of the operation `keeper`, before the heap is full. */
  watchHeap(keeper: string): HeapWatch {
    const wayOut = 'Keep less of each partition, or make the partitions smaller with repartition().';
    return new HeapWatch(() => this.attempt.failWith(tooLarge(keeper, 'all that it has kept of a partition', wayOut)));
  }

  async #pull(
    index: number,
    canWait: boolean,
    computing?: number,
  ): Promise<Pulled<Iterable<unknown> | AsyncIterable<unknown>>> {
    const branches = this.#branchesOf(index, computing === index);
    const pulled: Pulled<Iterable<unknown> | AsyncIterable<unknown>>[] = [];
    for (const branch of branches)
      pulled.push(await this.#pullBranch(await this.#open(branch, computing), canWait && branches.length === 1));
    if (pulled.length === 1 && isAsyncIterable(pulled[0].rows)) return pulled[0];
    const iterables = pulled.map(({ rows }) => rows as Iterable<unknown>);
    const rows = iterables.length === 1 ? (iterables[0] as Generator<unknown>) : concatenated(iterables);
    const close = rows.return.bind(rows);
    this.attempt.defer(() => close(undefined));
    return { rows: asPartitionRows(rows), depth: pulled.reduce((most, { depth }) => Math.max(most, depth), 0) };
  }

  async #pullBranch(branch: OpenBranch, canWait: boolean): Promise<Pulled<Iterable<unknown> | AsyncIterable<unknown>>> {
    const { index, source, steps, keeper } = branch;
    const depth = source.depth + 1;
    if (depth > MAX_ITERATOR_DEPTH || (source.kind === 'stream' && !canWait)) {
      const blocks = await this.#gather((sink) => this.#push(branch, sink));
      return this.#pullBranch({ index, source: this.#blocksSource(blocks), steps: [], keeper }, canWait);
    }
    if (source.kind === 'batches') {
      const batches = this.#watched(source.batches, keeper);
      const compiled = await this.#compiler?.steps(index, steps, undefined);
      return { rows: compiled ? compiled.pull(batches) : puller('rows', steps)(batches), depth };
    }
    if (source.kind === 'iterable') return { rows: puller('iterable', steps)(source), depth };
    return { rows: throughSteps(source, steps), depth };
  }
}

function* concatenated(iterables: readonly Iterable<unknown>[]): Generator<unknown> {
  for (const rows of iterables) yield* rows;
}

async function* throughSteps({ rows, planId }: Stream, steps: readonly LoopStep[]): AsyncIterable<unknown> {
  const pull = puller('iterable', steps);
  try {
    if (steps.length === 0) yield* rows;
    else for await (const row of rows) yield* pull({ rows: [row] });
  } catch (thrown) {
    throw blame(thrown, planId);
  }
}
