// Runs stages on demand: a task first asks for the stored partitions that it reads, which runs the stages behind
// those. So independent stages overlap, and nothing is computed that no task needs.

import type { Demand } from '#compiler/demand/demand.js';
import type { Optimizing, Persistence, Stored } from '#core/execution/executor.js';
import type { OpOf, S3Settings } from '#core/plan/ops.js';
import { outlineStage, type Purpose } from '#core/plan/outline.js';
import { type Plan, partitionsOf } from '#core/plan/plan.js';
import { Stage, type StageNode } from '#core/plan/stage.js';
import { totalsOf } from '../blocks/block-index.js';
import type { NodeOp, Output, TaskNode } from '../protocol/messages.js';
import { Cache } from './cache.js';
import type { Assignment, Dispatcher, Done } from './dispatcher.js';
import { inputBytesOf } from './input-size.js';
import { JoinFilters } from './join-filters.js';
import { warnOfUnlikeKeys } from './key-types.js';
import { Optimizer } from './optimizer.js';
import type { DriverRows, PartitionProvider, StoredPartition } from './partition-provider.js';
import type { RowClasses } from './row-classes.js';
import { type Run, SharedWork, together } from './run.js';
import { Shuffle } from './shuffle.js';
import { ShuffleWidth } from './shuffle-width.js';
import { StageOptimizer } from './stage-optimizer.js';

/** A stage, ready to run any of its tasks. */
export interface RunnableStage {
  compute(run: Run, partition: number, output: Output, rowClasses?: RowClasses): Promise<Done>;
}

/** Where each partition of a `zipWithIndex` starts. */
interface Offsets {
  readonly work: SharedWork;
  starts?: number[];
}

/** Steps that give as many rows as they get. */
const ONE_TO_ONE = ['map', 'keyBy', 'mapValues', 'keys', 'values', 'zipWithIndex'];

export class Scheduler {
  readonly dispatcher: Dispatcher;
  readonly s3: S3Settings;
  readonly joinFilters: JoinFilters | undefined;
  readonly optimizer: Optimizer | undefined;
  /** Shuffles and the driver's rows. */
  readonly #providers = new WeakMap<Plan, PartitionProvider>();
  readonly #caches = new WeakMap<Plan, Cache>();
  readonly #offsets = new WeakMap<Plan, Offsets>();
  readonly #unreachable = new FinalizationRegistry<PartitionProvider>((provider) => provider.dispose());
  readonly #widths = new WeakMap<Plan, ShuffleWidth>();

  /** Without `optimizing`, functions are never analysed. */
  constructor(dispatcher: Dispatcher, optimizing: Optimizing | undefined, s3: S3Settings) {
    this.s3 = s3;
    this.dispatcher = dispatcher;
    this.joinFilters =
      optimizing &&
      new JoinFilters({
        dispatcher,
        inputBytesOf: (plan) => this.inputBytesOf(plan),
        shuffleOf: (plan) => this.shuffleOf(plan),
        isKept: (plan) => this.#caches.has(plan),
      });
    const storage = {
      isKept: (plan: Plan) => this.#caches.has(plan),
      holdsInstances: (plan: Plan) =>
        plan.op.kind === 'data' && (this.#providers.get(plan) as DriverRows).holdsInstances,
      widthOf: (plan: Plan) => this.widthOf(plan),
    };
    this.optimizer = optimizing && new Optimizer(storage, optimizing.leastCompiledRows);
  }

  widthOf(shuffle: Plan): ShuffleWidth {
    if (!this.#widths.has(shuffle))
      this.#widths.set(shuffle, new ShuffleWidth(shuffle.operation, () => this.shuffleOf(shuffle).restart()));
    return this.#widths.get(shuffle) as ShuffleWidth;
  }

  inputBytesOf(root: Plan): number {
    return inputBytesOf(root, (plan) => this.#providers.get(plan));
  }

  addProvider(plan: Plan, provider: PartitionProvider): void {
    this.#providers.set(plan, provider);
    this.#unreachable.register(plan, provider);
  }

  shuffleOf(plan: Plan): Shuffle {
    if (!this.#providers.has(plan)) this.addProvider(plan, new Shuffle(this, plan.op as OpOf<'shuffle'>));
    return this.#providers.get(plan) as Shuffle;
  }

  keep(plan: Plan, persistence: Persistence | undefined): void {
    const current = this.#caches.get(plan);
    if (persistence === undefined) {
      current?.dispose();
      this.#caches.delete(plan);
    } else if (current !== undefined && current.persistence.folder === persistence.folder) {
      current.persistence = persistence;
    } else {
      const cache = new Cache(this, persistence, current);
      this.#caches.set(plan, cache);
      this.#unreachable.register(plan, cache);
    }
  }

  isCheckpointed(plan: Plan): boolean {
    return this.#caches.get(plan)?.isCheckpoint ?? false;
  }

  stored(plan: Plan): Stored {
    const [cache, provider] = [this.#caches.get(plan), this.#providers.get(plan)];
    const isShuffleWanted = provider instanceof Shuffle;
    const isShuffled = isShuffleWanted && provider.isReady;
    return { persistence: cache?.persistence, keptPartitions: cache?.size ?? 0, isShuffled, isShuffleWanted };
  }

  cutLineage(plan: Plan): void {
    plan.cutLineage();
    this.#providers.get(plan)?.dispose();
  }

  /** `demand` is what is read of the rows that the stage gives. With `filling`, the stage computes its root for the root's own cache, from `rootProvider` if there is one. */
  stage(
    root: Plan,
    purpose: Purpose,
    demand: Demand | undefined,
    filling?: { readonly rootProvider: PartitionProvider | undefined },
  ): RunnableStage {
    const keptOf = (plan: Plan): PartitionProvider | undefined =>
      filling && plan === root ? filling.rootProvider : this.#caches.get(plan);
    const isKept = (plan: Plan): boolean => keptOf(plan) !== undefined;
    const stage = new Stage(root, isKept);
    const key = `${purpose.kind} ${(purpose.shuffle ?? root).id}`;
    const goal = {
      last: purpose.shuffle ?? root,
      writesShuffle: purpose.shuffle !== undefined,
      demand,
      tasks: root.count,
    };
    const optimizer = this.optimizer && new StageOptimizer(this.optimizer, goal);
    const outline = () => outlineStage(root, isKept, purpose, (plan) => optimizer?.readsOf(plan));
    return {
      compute: (run, partition, output, rowClasses) =>
        this.dispatcher.run(run, run.trace.stage(key, outline), partition, async (): Promise<Assignment> => {
          for (;;) {
            const assignment = await this.#assign(run, stage.nodesOf(partition), keptOf, output, optimizer);
            if (assignment !== undefined) return { ...assignment, rowClasses };
          }
        }),
    };
  }

  #providerOf(plan: Plan, kept: PartitionProvider | undefined): PartitionProvider | undefined {
    return kept ?? (plan.op.kind === 'shuffle' ? this.shuffleOf(plan) : this.#providers.get(plan));
  }

  /**
   * Gives `undefined` if an input was lost or unpersisted while the others were computed. The caller then plans again.
   */
  async #assign(
    run: Run,
    stageNodes: readonly StageNode[],
    keptOf: (plan: Plan) => PartitionProvider | undefined,
    output: Output,
    optimizer: StageOptimizer | undefined,
  ): Promise<Assignment | undefined> {
    for (const { plan, stored } of stageNodes)
      if (!stored && plan.files?.isReady === false) await run.scope.until(plan.files.prepare());
    const providers = stageNodes.map(({ plan, stored }) => (stored ? this.#providerOf(plan, keptOf(plan)) : undefined));
    for (const { plan } of stageNodes) this.joinFilters?.notice(plan);
    for (const [i, { plan }] of stageNodes.entries()) if (providers[i] instanceof Shuffle) optimizer?.require(plan);
    const needy = [...stageNodes.keys()].filter((i) => providers[i] !== undefined || needsOffset(stageNodes[i]));
    await together(run, needy, (inner, i) => {
      const { plan, partition, inputs } = stageNodes[i];
      return providers[i]?.ensure(inner, plan, partition) ?? this.#findOffsets(inner, plan, stageNodes[inputs[0]].plan);
    });
    const opened = stageNodes.map(({ partition }, i) => providers[i]?.open(partition));
    if (stageNodes.some(({ stored }, i) => stored && opened[i] === undefined)) return undefined;
    for (const { plan, stored } of stageNodes) if (!stored) warnOfUnlikeKeys(plan);
    const nodes = stageNodes.map((stageNode, i) => this.#taskNodeOf(stageNode, opened[i]));
    const inputs = opened.filter((input) => input !== undefined);
    const work = { kind: 'compute', nodes, output, ...optimizer?.optimize(stageNodes, nodes) } as const;
    for (const { lease } of inputs) lease.retain();
    return { work, inputs };
  }

  #taskNodeOf({ plan, partition, inputs }: StageNode, stored: StoredPartition | undefined): TaskNode {
    const op =
      stored?.op ??
      (plan.files ? { ...(plan.op as OpOf<'files'>), splits: plan.files.splits()[partition] } : (plan.op as NodeOp));
    const offset = this.#offsets.get(plan)?.starts?.[partition] ?? 0;
    return { op, operation: plan.operation, planId: plan.id, callSite: plan.site, partition, inputs, offset };
  }

  async #findOffsets(run: Run, plan: Plan, input: Plan): Promise<void> {
    const offsets = this.#offsets.get(plan) ?? { work: new SharedWork() };
    this.#offsets.set(plan, offsets);
    if (offsets.starts !== undefined) return;
    await offsets.work.join(run, async (shared) => {
      let counted = input;
      while (counted.op.kind === 'step' && ONE_TO_ONE.includes(counted.op.step.type) && !this.#caches.has(counted)) {
        [counted] = counted.inputs;
      }
      let start = 0;
      const counts = await this.count(shared, counted, partitionsOf(counted).slice(0, -1), false);
      offsets.starts = [0, ...counts.map((count) => (start += count))];
    });
  }

  /** The rows in each partition. Stored ones are counted from their handles. An internal pass has no `effects`. */
  count(run: Run, plan: Plan, partitions: readonly number[], effects: boolean): Promise<number[]> {
    const call = effects ? run.trace.start : undefined;
    const stage = this.stage(plan, { kind: 'count', tasks: partitions.length, call }, undefined);
    return together(run, partitions, async (inner, partition) => {
      for (;;) {
        const provider = this.#providerOf(plan, this.#caches.get(plan));
        if (provider === undefined) break;
        await provider.ensure(inner, plan, partition);
        const stored = provider.open(partition);
        if (stored !== undefined) return totalsOf(stored.op).rows;
      }
      const { rows, updates } = await stage.compute(inner, partition, { kind: 'count' });
      if (effects) inner.accumulatorUpdates.record(updates, false);
      return rows as number;
    });
  }
}

function needsOffset({ plan: { op }, partition, stored }: StageNode): boolean {
  return !stored && partition > 0 && op.kind === 'step' && op.step.type === 'zipWithIndex';
}
