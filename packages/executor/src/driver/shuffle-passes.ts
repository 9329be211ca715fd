// The stages between a shuffle's map tasks and its readers: a sort's runs are cut into ranges, and the rows of a
// shuffle into very many partitions are regrouped.

import { KindlingError } from '#base/errors.js';
import { type BlockTable, fromTable, joinTables, toTable } from '#columns/blocks/block.js';
import type { StageTrace } from '#core/insight/trace.js';
import type { OpOf, Ordering } from '#core/plan/ops.js';
import { outlineBlockTasks } from '#core/plan/outline.js';
import type { Plan } from '#core/plan/plan.js';
import { type StoredBlocks, slotAt, type WrittenBlocks } from '../blocks/block-index.js';
import { SAMPLE_PARTITION } from '../kernels/bounds.js';
import { isCutLater, type Site, type Work } from '../protocol/messages.js';
import { BlockLease } from './block-lease.js';
import { PartitionTotals } from './directory.js';
import type { Assignment, Dispatcher, Done } from './dispatcher.js';
import type { RowClasses } from './row-classes.js';
import { type Run, together } from './run.js';

/** What one task has written for a shuffle. */
export interface TaskOutput {
  readonly lease: BlockLease;
  readonly blocks: BlockTable;
}

export interface Bounds {
  readonly bytes: Uint8Array;
  /** The bounds between groups of partitions. */
  readonly groupBytes: Uint8Array;
  readonly rowClasses: RowClasses;
}

export interface MapOutputs {
  /** The output of each map task, except for outputs that were lost. */
  readonly bySource: ReadonlyMap<number, TaskOutput>;
  /** Runs a map task unless its output is there. It gives false if the shuffle is no longer needed. */
  make(run: Run, source: number): Promise<boolean>;
  /** Marks as lost those of the `suspects` that lie on disk. */
  lose(suspects: readonly TaskOutput[]): void;
}

export const siteOf = ({ operation, id, site }: Plan, partition: number): Site => ({
  operation,
  planId: id,
  partition,
  callSite: site,
});

/** With more partitions, a map task's buffer gives blocks of a few rows, and those cost more than a second step. */
const MAX_DIRECT_PARTITIONS = 1024;
/** Blocks are also too small with this many pairs of a map task and a partition, if each has fewer input bytes. */
const LEAST_SPARSE_PAIRS = 1 << 16;
const LEAST_BYTES_PER_PAIR = 512;
/** Fewer partitions are cut into buckets, and gain nothing from groups. */
const LEAST_GROUPED_PARTITIONS = 128;

/** How many partitions the map tasks of a shuffle take together. `inputBytes` may give NaN. */
export function groupSizeFor({ op, count, inputs }: Plan, inputBytes: () => number): number {
  if ((op as OpOf<'shuffle'>).exchange.type === 'funnel' || count < LEAST_GROUPED_PARTITIONS) return 1;
  const pairs = count * (inputs[0]?.count ?? 0);
  const isSparse = pairs >= LEAST_SPARSE_PAIRS && inputBytes() < pairs * LEAST_BYTES_PER_PAIR;
  return count > MAX_DIRECT_PARTITIONS || isSparse ? Math.ceil(Math.sqrt(count)) : 1;
}

/** One try at getting from the map tasks' outputs to blocks for each partition. It must be released. */
export class ShufflePasses {
  /** What the last stage wrote, by task, and the totals of that. Both are unset until a stage has run. */
  outputs: readonly TaskOutput[] | undefined;
  totals: PartitionTotals | undefined;
  /** The leases on all blocks that the stages wrote. */
  readonly leases: BlockLease[] = [];
  /** Set if a file was lost while the rows were regrouped. */
  loss: string | undefined;
  readonly #dispatcher: Dispatcher;
  readonly #plan: Plan;
  readonly #op: OpOf<'shuffle'>;
  readonly #groupSize: number | undefined;
  readonly #maps: MapOutputs;
  readonly #sources: readonly number[];
  /** The map tasks' outputs that have been read. */
  readonly #read = new Map<number, TaskOutput>();
  #isAbandoned = false;

  constructor(
    dispatcher: Dispatcher,
    plan: Plan,
    groupSize: number | undefined,
    sources: readonly number[],
    maps: MapOutputs,
  ) {
    this.#dispatcher = dispatcher;
    this.#plan = plan;
    this.#op = plan.op as OpOf<'shuffle'>;
    this.#groupSize = groupSize;
    this.#maps = maps;
    this.#sources = sources;
  }

  /** Whether all that the stages have read is still the map tasks' output. */
  get isCurrent(): boolean {
    return !this.#isAbandoned && [...this.#read].every(([source, read]) => this.#maps.bySource.get(source) === read);
  }

  /** `learn` gets a sort's bounds if they are not `known` yet, and gives those that hold. */
  async run(run: Run, known: Bounds | undefined, learn: (bounds: Bounds) => Promise<Bounds>): Promise<void> {
    const { exchange } = this.#op;
    const withRows = this.#sources.filter((source) => this.#maps.bySource.get(source)?.blocks.length !== 0);
    let bounds: Bounds | undefined;
    if (exchange.type === 'sort' && isCutLater(this.#op)) {
      const stage = this.#stage(run, 'ranges', withRows.length + (known === undefined ? 1 : 0));
      bounds = known ?? (await learn(await this.#chooseBounds(run, stage, exchange.ordering)));
      await this.#cut(run, stage, withRows, exchange.ordering, bounds);
    }
    if (this.#groupSize !== undefined && this.#groupSize > 1) await this.#regroup(run, this.#groupSize, bounds);
  }

  release(): void {
    for (const lease of this.leases) lease.release();
  }

  #stage(run: Run, kind: 'ranges' | 'regroup', tasks: number): StageTrace {
    return run.trace.stage(`${kind} ${this.#plan.id}`, () => outlineBlockTasks(kind, this.#plan, this.#plan, tasks));
  }

  async #chooseBounds(run: Run, stage: StageTrace, ordering: Ordering): Promise<Bounds> {
    const work = { site: siteOf(this.#plan, 0), ordering, count: this.#op.count, groupSize: this.#groupSize };
    const { bounds, groupBounds, lease } = await this.#overMapOutputs(run, stage, this.#sources, (outputs) => ({
      work: { kind: 'bounds', ...work, ...this.#blocksIn(outputs, SAMPLE_PARTITION) },
    }));
    return { bytes: bounds as Uint8Array, groupBytes: groupBounds as Uint8Array, rowClasses: lease.rowClasses };
  }

  async #cut(run: Run, stage: StageTrace, sources: number[], ordering: Ordering, bounds: Bounds): Promise<void> {
    const count = Math.ceil(this.#op.count / (this.#groupSize ?? 1));
    await this.#pass(run, sources, count, (inner, source) =>
      this.#overMapOutputs(inner, stage, [source], (outputs) => {
        this.#read.set(source, outputs[0]);
        const work = { site: siteOf(this.#plan, source), ordering, count, bounds: bounds.groupBytes };
        return { work: { kind: 'cut', ...work, ...this.#blocksIn(outputs, 0) }, rowClasses: bounds.rowClasses };
      }),
    );
  }

  /** A task that meets a loss gets nothing more to do, since all of them are run again on the next try. */
  async #regroup(run: Run, groupSize: number, bounds: Bounds | undefined): Promise<void> {
    const { exchange, count } = this.#op;
    const mapOutputs = this.#sources.flatMap((source) => this.#maps.bySource.get(source) ?? []);
    if (mapOutputs.length < this.#sources.length || !this.isCurrent) {
      this.#isAbandoned = true;
      return;
    }
    for (const source of this.#sources) this.#read.set(source, mapOutputs[source]);
    const indexes = joinTables((this.outputs ?? mapOutputs).map(({ blocks }) => blocks));
    const lease = BlockLease.of([...mapOutputs.map((output) => output.lease), ...this.leases]);
    this.leases.push(lease);
    const lose = (problem: string): void => {
      this.loss = problem;
      this.#isAbandoned = true;
      this.#maps.lose(mapOutputs);
    };
    const groups = Array.from({ length: Math.ceil(count / groupSize) }, (_, group) => group);
    const stage = this.#stage(run, 'regroup', groups.length);
    await this.#pass(run, groups, count, (inner, group) =>
      this.#dispatcher.run(inner, stage, group, async (): Promise<Assignment> => {
        const blocks = this.loss === undefined ? indexes : toTable([]);
        const site = siteOf(this.#plan, group);
        const work: Work = {
          kind: 'regroup',
          site,
          exchange,
          count,
          groupSize,
          bounds: bounds?.bytes,
          blocks,
          slots: slotAt(group),
        };
        lease.retain();
        return { work, inputs: [{ lease, lose }], rowClasses: bounds?.rowClasses };
      }),
    );
  }

  async #pass(
    run: Run,
    tasks: number[],
    slots: number,
    task: (run: Run, task: number) => Promise<Done>,
  ): Promise<void> {
    const totals = new PartitionTotals(slots);
    this.outputs = await together(run, tasks, async (inner, each): Promise<TaskOutput> => {
      const done = await task(inner, each);
      this.leases.push(done.lease);
      totals.add(each, done as WrittenBlocks);
      return { lease: done.lease, blocks: done.blocks as BlockTable };
    });
    this.totals = totals;
  }

  /** Runs one task that reads some map tasks' outputs, which are made again if they get lost. */
  #overMapOutputs(
    run: Run,
    stage: StageTrace,
    sources: readonly number[],
    assign: (outputs: TaskOutput[]) => Omit<Assignment, 'inputs'>,
  ): Promise<Done> {
    const maps = this.#maps;
    return this.#dispatcher.run(run, stage, sources[0] ?? 0, async (): Promise<Assignment> => {
      while (!sources.every((source) => maps.bySource.has(source))) {
        if ((await together(run, sources, maps.make)).includes(false))
          throw new KindlingError('CANCELLED', `${this.#plan.operation}() is no longer needed.`);
      }
      const outputs = sources.map((source) => maps.bySource.get(source) as TaskOutput);
      const lease = BlockLease.of(outputs.map((output) => output.lease));
      return { ...assign(outputs), inputs: [{ lease, lose: () => maps.lose(outputs) }] };
    });
  }

  #blocksIn(outputs: readonly TaskOutput[], partition: number): StoredBlocks {
    const blocks = joinTables(outputs.map((output) => output.blocks));
    if (this.#groupSize !== undefined) return { blocks, slots: slotAt(partition) };
    return { blocks: toTable(fromTable(blocks).filter((block) => block.partition === partition)) };
  }
}
