import { decodeValue } from '#closures/values/codec.js';
import type { Demand } from '#compiler/demand/demand.js';
import type { FileSplit, OpOf } from '#core/plan/ops.js';
import { contentsOf } from '#core/plan/outline.js';
import { samplingOf } from '#core/plan/partitioning.js';
import { type Plan, partitionsOf } from '#core/plan/plan.js';
import type { StoredBlocks, WrittenBlocks } from '../blocks/block-index.js';
import { bucketBitsFor } from '../kernels/scatter.js';
import { isCutLater, type Output } from '../protocol/messages.js';
import { BlockLease } from './block-lease.js';
import { Directory, PartitionTotals } from './directory.js';
import type { Digestible, Input } from './dispatcher.js';
import { noteKeyTypes } from './key-types.js';
import type { PartitionProvider, StoredPartition } from './partition-provider.js';
import { Recomputation } from './recomputation.js';
import { driverClassRegistry } from './row-classes.js';
import { type Run, SharedWork, together } from './run.js';
import type { RunnableStage, Scheduler } from './scheduler.js';
import { type Bounds, groupSizeFor, ShufflePasses, siteOf, type TaskOutput } from './shuffle-passes.js';
import { keepsGettingLost } from './task-errors.js';

interface MapOutput extends TaskOutput, Digestible {}

const MAX_LOSSES_IN_A_ROW = 3;
/** These empty totals mark a table of indexes, whose real totals are not kept for each task. */
const NO_TOTALS = new Float64Array(0);

/** The output of a shuffle's map tasks, which every later job reuses. */
export class Shuffle implements PartitionProvider {
  readonly #scheduler: Scheduler;
  readonly #op: OpOf<'shuffle'>;
  readonly #outputs = new Map<number, MapOutput>();
  readonly #recomputation: Recomputation;
  readonly #work = new SharedWork();
  /** Kept for good, since other shuffles may have been placed by them. */
  #bounds: Bounds | undefined;
  /** The totals of the map tasks' outputs, which hold if no later stage rewrites those. */
  #totals: PartitionTotals;
  /** Chosen once, since all map tasks must agree on it. See `Output`. */
  #groupSize: number | undefined;
  #losses = 0;
  #ready: { readonly directory: Directory; readonly lease: BlockLease } | undefined;
  #isDisposed = false;

  constructor(scheduler: Scheduler, op: OpOf<'shuffle'>) {
    this.#scheduler = scheduler;
    this.#op = op;
    this.#totals = new PartitionTotals(op.count);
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
    const input = this.#inputOf(lease);
    const stored = directory.blocksOf(partition);
    const hasKeys = exchange.type !== 'deal' && exchange.type !== 'funnel';
    const shuffle = hasKeys && directory.isSkewed(partition) ? 'skewed' : 'even';
    if (exchange.type === 'sort')
      return { ...input, op: { kind: 'runs', ...stored, ordering: exchange.ordering, shuffle } };
    const isBucketed = exchange.type === 'bucket' || exchange.type === 'combine' || exchange.type === 'reduce';
    const bucketBits = isBucketed ? bucketBitsFor(count) : undefined;
    return { ...input, op: { kind: 'stored', ...stored, bucketBits, shuffle } };
  }

  /** The blocks of all partitions, if they are there. */
  openWhole(): (Input & { readonly stored: StoredBlocks }) | undefined {
    return this.#ready && { ...this.#inputOf(this.#ready.lease), stored: this.#ready.directory.whole };
  }

  #inputOf(lease: BlockLease): Input {
    const lose = (): void => {
      // Whatever took one file has probably taken others.
      if (this.#ready?.lease === lease) this.#loseFiles([...this.#outputs.values()]);
    };
    return { lease, lose };
  }

  dispose(): void {
    this.#isDisposed = true;
    this.#drop(() => true);
  }

  /** Gives up all outputs, because the shuffle is to carry more of each row. */
  restart(): void {
    this.#recomputation.forgetLosses();
    this.#totals = new PartitionTotals(this.#op.count);
    this.#drop(() => true);
  }

  /** Gives up those of `suspects` that lie on disk. */
  #loseFiles(suspects: readonly TaskOutput[]): void {
    const lost = new Set(suspects.filter(({ lease }) => lease.files.size > 0));
    for (const [source, output] of this.#ready === undefined ? [] : this.#outputs) {
      if (lost.has(output)) this.#recomputation.noteLoss(source, output);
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
    const { dispatcher } = this.#scheduler;
    if (dispatcher.sharesStorage) this.#groupSize ??= groupSizeFor(plan, () => this.#scheduler.inputBytesOf(input));
    const sources = partitionsOf(input);
    const mapTask = await this.#mapTasks(run, plan, input);
    const passes = new ShufflePasses(dispatcher, plan, this.#groupSize, sources, {
      bySource: this.#outputs,
      make: (inner, source) => (this.#isDisposed ? Promise.resolve(false) : mapTask(inner, source).then(() => true)),
      lose: (suspects) => this.#loseFiles(suspects),
    });
    await together(run, sources, mapTask);
    try {
      await passes.run(run, this.#bounds, (bounds) => this.#learn(plan, bounds));
      this.#losses = passes.loss === undefined ? 0 : this.#losses + 1;
      if (this.#losses > MAX_LOSSES_IN_A_ROW) throw keepsGettingLost(passes.loss as string);
      const outputs = sources.map((source) => this.#outputs.get(source));
      // If anything has changed meanwhile, the readers find nothing to open and ask again.
      if (this.#ready !== undefined || !outputs.every((output) => output !== undefined) || !passes.isCurrent) return;
      this.#scheduler.widthOf(plan).finish();
      const tables = (passes.outputs ?? outputs).map(({ blocks }) => blocks);
      this.#ready = {
        directory: new Directory(tables, passes.totals ?? this.#totals, this.#groupSize),
        lease: BlockLease.of([...outputs.map(({ lease }) => lease), ...passes.leases]),
      };
    } finally {
      passes.release();
    }
    if (this.#op.exchange.type === 'sort' && this.#op.count === 1) learnBounds(plan, []);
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
        groupSize: this.#groupSize,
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
      const { blocks, slotTotals, digest } = done as Digestible;
      if (!isCutLater(this.#op) && (this.#groupSize ?? 1) === 1) this.#totals.add(source, done as WrittenBlocks);
      this.#outputs.set(source, { lease: done.lease, blocks, slotTotals: slotTotals && NO_TOTALS, digest });
    };
  }

  async #boundsFor(run: Run, plan: Plan): Promise<Bounds> {
    while (this.#bounds === undefined) await this.ensure(run, plan);
    return this.#bounds;
  }

  async #learn(plan: Plan, bounds: Bounds): Promise<Bounds> {
    const classRegistry = await driverClassRegistry(bounds.rowClasses);
    this.#bounds ??= bounds;
    learnBounds(plan, decodeValue(this.#bounds.bytes, classRegistry) as unknown[]);
    return this.#bounds;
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
