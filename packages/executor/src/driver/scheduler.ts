// Runs stages on demand: a task first asks for the stored partitions that it reads, which runs the stages behind
// those. So independent stages overlap, and nothing is computed that no task needs.

import { rowsInTable } from '#columns/blocks/block.js';
import type { Keeping, Stored } from '#core/execution/executor.js';
import type { OpOf } from '#core/plan/ops.js';
import { outlineStage, type Purpose } from '#core/plan/outline.js';
import { type Plan, partitionsOf } from '#core/plan/plan.js';
import { type Part, Stage } from '#core/plan/stage.js';
import type { Output, Piece, PieceOp } from '../protocol/messages.js';
import { Cache } from './cache.js';
import type { Assignment, Dispatcher, Done } from './dispatcher.js';
import type { StoredPartition, Supply } from './partition-provider.js';
import type { Baggage } from './row-classes.js';
import { type Run, SharedWork, together } from './run.js';
import { Shuffle } from './shuffle.js';

/** A stage, ready to run any of its tasks. */
export interface RunnableStage {
  compute(run: Run, partition: number, output: Output, baggage?: Baggage): Promise<Done>;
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
  /** Shuffles and the driver's rows. */
  readonly #supplies = new WeakMap<Plan, Supply>();
  readonly #caches = new WeakMap<Plan, Cache>();
  readonly #offsets = new WeakMap<Plan, Offsets>();
  readonly #unreachable = new FinalizationRegistry<Supply>((supply) => supply.dispose());

  constructor(dispatcher: Dispatcher) {
    this.dispatcher = dispatcher;
  }

  addSupply(plan: Plan, supply: Supply): void {
    this.#supplies.set(plan, supply);
    this.#unreachable.register(plan, supply);
  }

  shuffleOf(plan: Plan): Shuffle {
    if (!this.#supplies.has(plan)) this.addSupply(plan, new Shuffle(this, plan.op as OpOf<'shuffle'>));
    return this.#supplies.get(plan) as Shuffle;
  }

  keep(plan: Plan, keeping: Keeping | undefined): void {
    const current = this.#caches.get(plan);
    if (keeping === undefined) {
      current?.dispose();
      this.#caches.delete(plan);
    } else if (current !== undefined && current.keeping.folder === keeping.folder) {
      current.keeping = keeping;
    } else {
      const cache = new Cache(this, keeping, current);
      this.#caches.set(plan, cache);
      this.#unreachable.register(plan, cache);
    }
  }

  isCheckpointed(plan: Plan): boolean {
    return this.#caches.get(plan)?.isCheckpoint ?? false;
  }

  stored(plan: Plan): Stored {
    const [cache, supply] = [this.#caches.get(plan), this.#supplies.get(plan)];
    const isShuffleWanted = supply instanceof Shuffle;
    const isShuffled = isShuffleWanted && supply.isReady;
    return { keeping: cache?.keeping, keptPartitions: cache?.size ?? 0, isShuffled, isShuffleWanted };
  }

  cutLineage(plan: Plan): void {
    plan.cutLineage();
    this.#supplies.get(plan)?.dispose();
  }

  /** With `filling`, the stage computes its root for the root's own cache, from `rootSupply` if there is one. */
  stage(root: Plan, purpose: Purpose, filling?: { readonly rootSupply: Supply | undefined }): RunnableStage {
    const keptOf = (plan: Plan): Supply | undefined =>
      filling && plan === root ? filling.rootSupply : this.#caches.get(plan);
    const isKept = (plan: Plan): boolean => keptOf(plan) !== undefined;
    const stage = new Stage(root, isKept);
    const key = `${purpose.kind} ${(purpose.shuffle ?? root).id}`;
    const outline = () => outlineStage(root, isKept, purpose);
    return {
      compute: (run, partition, output, baggage) =>
        this.dispatcher.run(run, run.trace.stage(key, outline), partition, async (): Promise<Assignment> => {
          for (;;) {
            const assignment = await this.#assign(run, stage.partsOf(partition), keptOf, output);
            if (assignment !== undefined) return { ...assignment, baggage };
          }
        }),
    };
  }

  #supplyOf(plan: Plan, kept: Supply | undefined): Supply | undefined {
    return kept ?? (plan.op.kind === 'shuffle' ? this.shuffleOf(plan) : this.#supplies.get(plan));
  }

  /** Nothing if an input was lost or unpersisted while the others were computed: the task must be planned again. */
  async #assign(
    run: Run,
    parts: readonly Part[],
    keptOf: (plan: Plan) => Supply | undefined,
    output: Output,
  ): Promise<Assignment | undefined> {
    const supplies = parts.map(({ plan, stored }) => (stored ? this.#supplyOf(plan, keptOf(plan)) : undefined));
    const needy = [...parts.keys()].filter((i) => supplies[i] !== undefined || needsOffset(parts[i]));
    await together(run, needy, (inner, i) => {
      const { plan, partition, inputs } = parts[i];
      return supplies[i]?.ensure(inner, plan, partition) ?? this.#findOffsets(inner, plan, parts[inputs[0]].plan);
    });
    const opened = parts.map(({ partition }, i) => supplies[i]?.open(partition));
    if (parts.some(({ stored }, i) => stored && opened[i] === undefined)) return undefined;
    const pieces = parts.map((part, i) => this.#pieceOf(part, opened[i]));
    const inputs = opened.filter((input) => input !== undefined);
    for (const { holding } of inputs) holding.retain();
    return { work: { kind: 'compute', pieces, output }, inputs };
  }

  #pieceOf({ plan, partition, inputs }: Part, stored: StoredPartition | undefined): Piece {
    const op =
      stored?.op ??
      (plan.splits ? { ...(plan.op as OpOf<'files'>), splits: plan.splits()[partition] } : (plan.op as PieceOp));
    const offset = this.#offsets.get(plan)?.starts?.[partition] ?? 0;
    return { op, operation: plan.operation, planId: plan.id, partition, inputs, offset };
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
    const stage = this.stage(plan, { kind: 'count', tasks: partitions.length, call });
    return together(run, partitions, async (inner, partition) => {
      for (;;) {
        const supply = this.#supplyOf(plan, this.#caches.get(plan));
        if (supply === undefined) break;
        await supply.ensure(inner, plan, partition);
        const stored = supply.open(partition);
        if (stored !== undefined) return rowsInTable(stored.op.blocks);
      }
      const { rows, updates } = await stage.compute(inner, partition, { kind: 'count' });
      if (effects) inner.ledger.record(updates, false);
      return rows as number;
    });
  }
}

function needsOffset({ plan: { op }, partition, stored }: Part): boolean {
  return !stored && partition > 0 && op.kind === 'step' && op.step.type === 'zipWithIndex';
}
