import { KindlingError } from '#base/errors.js';
import { decodeValue } from '#closures/values/codec.js';
import { type BlockTable, fromTable, toTable } from '#columns/blocks/block.js';
import type { Demand } from '#compiler/demand/demand.js';
import type { FileSplit, OpOf, Ordering } from '#core/plan/ops.js';
import { contentsOf, outlineBlockTasks } from '#core/plan/outline.js';
import { samplingOf } from '#core/plan/partitioning.js';
import { type Plan, partitionsOf } from '#core/plan/plan.js';
import { SAMPLE_PARTITION } from '../kernels/bounds.js';
import { bucketBitsFor } from '../kernels/scatter.js';
import { isCutLater, type Output, type Site, type Work } from '../protocol/messages.js';
import { BlockLease } from './block-lease.js';
import { Directory } from './directory.js';
import type { Assignment, Done } from './dispatcher.js';
import { noteKeyTypes } from './key-types.js';
import type { PartitionProvider, StoredPartition } from './partition-provider.js';
import { Recomputation } from './recomputation.js';
import { driverClassRegistry, type RowClasses } from './row-classes.js';
import { type Run, SharedWork, together } from './run.js';
import type { RunnableStage, Scheduler } from './scheduler.js';

interface MapOutput {
  readonly lease: BlockLease;
  readonly blocks: BlockTable;
}

/** A map task's `runs`, by range. */
interface Cut extends MapOutput {
  readonly runs: MapOutput;
}

interface Bounds {
  readonly bytes: Uint8Array;
  readonly rowClasses: RowClasses;
}

const siteOf = ({ operation, id, site }: Plan, partition: number): Site => ({
  operation,
  planId: id,
  partition,
  callSite: site,
});

/** The output of a shuffle's map tasks, which every later job reuses. */
export class Shuffle implements PartitionProvider {
  readonly #scheduler: Scheduler;
  readonly #op: OpOf<'shuffle'>;
  readonly #outputs = new Map<number, MapOutput>();
  readonly #recomputation: Recomputation;
  readonly #work = new SharedWork();
  /** Kept for good, since other shuffles may have been placed by them. */
  #bounds: Bounds | undefined;
  #ready: { readonly directory: Directory; readonly lease: BlockLease } | undefined;
  #isDisposed = false;

  constructor(scheduler: Scheduler, op: OpOf<'shuffle'>) {
    this.#scheduler = scheduler;
    this.#op = op;
    this.#recomputation = new Recomputation(scheduler.dispatcher);
  }

  get isReady(): boolean {
    return this.#ready !== undefined;
  }

  async ensure(run: Run, plan: Plan): Promise<void> {
    if (this.#ready !== undefined || this.#isDisposed) this.#work.lendUpdatesTo(run);
    else await this.#work.join(run, (shared) => this.#build(shared, plan));
  }

  open(partition: number): StoredPartition | undefined {
    if (this.#ready === undefined) return undefined;
    const { directory, lease } = this.#ready;
    const { exchange, count } = this.#op;
    const blocks = directory.blocksOf(partition);
    const lose = (): void => {
      if (this.#ready?.lease !== lease) return;
      // Whatever took one file has probably taken others.
      this.#loseFiles([...this.#outputs.values()]);
    };
    const hasKeys = exchange.type !== 'deal' && exchange.type !== 'funnel';
    const shuffle = hasKeys && directory.isSkewed(partition) ? 'skewed' : 'even';
    if (exchange.type === 'sort')
      return { lease, lose, op: { kind: 'runs', blocks, ordering: exchange.ordering, shuffle } };
    const isBucketed = exchange.type === 'bucket' || exchange.type === 'combine' || exchange.type === 'reduce';
    const bucketBits = isBucketed ? bucketBitsFor(count) : undefined;
    return { lease, lose, op: { kind: 'stored', blocks, bucketBits, shuffle } };
  }

  dispose(): void {
    this.#isDisposed = true;
    this.#drop(() => true);
  }

  /** Gives up all outputs, because the shuffle is to carry more of each row. */
  restart(): void {
    this.#recomputation.forgetLosses();
    this.#drop(() => true);
  }

  /** Gives up those of `suspects` that lie on disk. */
  #loseFiles(suspects: readonly MapOutput[]): void {
    const lost = new Set(suspects.filter(({ lease }) => lease.files.size > 0));
    for (const [source, output] of this.#ready === undefined ? [] : this.#outputs) {
      if (lost.has(output)) this.#recomputation.noteLoss(source, output.blocks);
    }
    this.#drop((output) => lost.has(output));
  }

  #drop(isDropped: (output: MapOutput) => boolean): void {
    this.#ready?.lease.release();
    this.#ready = undefined;
    for (const [source, output] of this.#outputs) {
      if (!isDropped(output)) continue;
      output.lease.release();
      this.#outputs.delete(source);
    }
  }

  async #build(run: Run, plan: Plan): Promise<void> {
    const [input] = plan.inputs;
    if (this.#isDisposed) return;
    const { exchange, count } = this.#op;
    const sources = partitionsOf(input);
    const mapTask = await this.#mapTasks(run, plan, input);
    await together(run, sources, mapTask);
    const cuts = new Map<number, Cut>();
    try {
      if (exchange.type === 'sort' && isCutLater(this.#op))
        await this.#cutIntoRanges(run, plan, sources, mapTask, exchange.ordering, cuts);
      const outputs = sources.map((source) => this.#outputs.get(source));
      // If anything has changed meanwhile, the readers find nothing to open and ask again.
      if (this.#ready !== undefined || !outputs.every((output) => output !== undefined)) return;
      if ([...cuts].some(([source, { runs }]) => runs !== outputs[source])) return;
      this.#scheduler.widthOf(plan).finish();
      const directory = new Directory(
        outputs.map((output, source) => (cuts.get(source) ?? output).blocks),
        count,
      );
      this.#ready = { directory, lease: BlockLease.of([...outputs, ...cuts.values()].map(({ lease }) => lease)) };
    } finally {
      for (const { lease } of cuts.values()) lease.release();
    }
    if (exchange.type === 'sort' && count === 1) learnBounds(plan, []);
  }

  /** Gives a function that runs one source's map task, unless its output is there. */
  async #mapTasks(run: Run, plan: Plan, input: Plan): Promise<(run: Run, source: number) => Promise<void>> {
    const { exchange, count } = this.#op;
    const sort = samplingOf(plan.partitioning?.partitioner)?.sort;
    const isPlacedBySort = sort !== undefined && sort !== plan && count > 1;
    const bounds = isPlacedBySort ? await this.#scheduler.shuffleOf(sort).#boundsFor(run, sort) : undefined;
    const keyFilter = await this.#scheduler.joinFilters?.filterFor(run, plan);
    const purpose = { kind: 'shuffle', shuffle: plan, tasks: Math.max(1, input.count - this.#outputs.size) } as const;
    const width = this.#scheduler.widthOf(plan);
    const stages = new Map<Demand, RunnableStage>();
    return async (inner, source) => {
      if (this.#outputs.has(source)) return;
      const site = siteOf(plan, source);
      const output: Output = {
        kind: 'shuffle',
        site,
        exchange,
        sources: input.count,
        count,
        bounds: bounds?.bytes,
        keyFilter,
      };
      const demand = width.start(() => filesBefore(input));
      if (!stages.has(demand)) stages.set(demand, this.#scheduler.stage(input, purpose, demand));
      const done = await (stages.get(demand) as RunnableStage).compute(inner, source, output, bounds?.rowClasses);
      // An abandoned run of the same task may have got there first, or another job may need more of each row.
      if (this.#outputs.has(source) || this.#isDisposed || demand !== width.demand) return done.lease.release();
      noteKeyTypes(plan, done.keyTypes);
      this.#recomputation.admit(inner, plan.operation, source, done);
      this.#outputs.set(source, { lease: done.lease, blocks: done.blocks as BlockTable });
    };
  }

  async #boundsFor(run: Run, plan: Plan): Promise<Bounds> {
    while (this.#bounds === undefined) await this.ensure(run, plan);
    return this.#bounds;
  }

  /** Chooses bounds from the map tasks' samples, then has each one's runs cut at them, into `cuts`. */
  async #cutIntoRanges(
    run: Run,
    plan: Plan,
    sources: readonly number[],
    mapTask: (run: Run, source: number) => Promise<void>,
    ordering: Ordering,
    cuts: Map<number, Cut>,
  ): Promise<void> {
    const { count } = this.#op;
    const withRows = sources.filter((source) => this.#outputs.get(source)?.blocks.length !== 0);
    const stage = run.trace.stage(`ranges ${plan.id}`, () =>
      outlineBlockTasks('ranges', plan, plan, withRows.length + (this.#bounds === undefined ? 1 : 0)),
    );
    const overOutputs = async (
      inner: Run,
      chosen: readonly number[],
      samples: boolean,
      work: (blocks: BlockTable) => Work,
    ) => {
      let outputs: MapOutput[] = [];
      const done: Done = await this.#scheduler.dispatcher.run(
        inner,
        stage,
        chosen[0] ?? 0,
        async (): Promise<Assignment> => {
          while (!chosen.every((source) => this.#outputs.has(source))) {
            if (this.#isDisposed) throw new KindlingError('CANCELLED', `${plan.operation}() is no longer needed.`);
            await together(inner, chosen, mapTask);
          }
          outputs = chosen.map((source) => this.#outputs.get(source) as MapOutput);
          const blocks = outputs.flatMap((output) => fromTable(output.blocks));
          const wanted = blocks.filter(({ partition }) => (partition === SAMPLE_PARTITION) === samples);
          const lose = (): void => this.#loseFiles(outputs);
          const lease = BlockLease.of(outputs.map((output) => output.lease));
          return { work: work(toTable(wanted)), inputs: [{ lease, lose }], rowClasses: this.#bounds?.rowClasses };
        },
      );
      return { done, outputs };
    };
    if (this.#bounds === undefined) {
      const site = siteOf(plan, 0);
      const { done } = await overOutputs(run, sources, true, (blocks) => ({
        kind: 'bounds',
        site,
        ordering,
        blocks,
        count,
      }));
      const classRegistry = await driverClassRegistry(done.lease.rowClasses);
      this.#bounds ??= { bytes: done.bounds as Uint8Array, rowClasses: done.lease.rowClasses };
      learnBounds(plan, decodeValue(this.#bounds.bytes, classRegistry) as unknown[]);
    }
    const bounds = this.#bounds.bytes;
    await together(run, withRows, async (inner, source) => {
      const site = siteOf(plan, source);
      const { done, outputs } = await overOutputs(inner, [source], false, (blocks) => ({
        kind: 'cut',
        site,
        ordering,
        blocks,
        count,
        bounds,
      }));
      cuts.set(source, { runs: outputs[0], lease: done.lease, blocks: done.blocks as BlockTable });
    });
  }
}

/** The files that a stage which ends in `last` reads, or would read without its caches. */
function filesBefore(last: Plan): FileSplit[] {
  return contentsOf(last, () => false).steps.flatMap((plan) => plan.files?.splits().flat() ?? []);
}

function learnBounds({ partitioning }: Plan, bounds: readonly unknown[]): void {
  const sampling = samplingOf(partitioning?.partitioner);
  if (sampling !== undefined) sampling.bounds = bounds;
}
