import { KindlingError } from '#base/errors.js';
import type { BlockTable } from '#columns/blocks/block.js';
import { type Demand, everything } from '#compiler/demand/demand.js';
import type { Persistence } from '#core/execution/executor.js';
import type { JobTrace } from '#core/insight/trace.js';
import { type Plan, partitionsOf } from '#core/plan/plan.js';
import { OBJECT_FILE } from '#formats/objects/layout.js';
import { storeOf } from '#stores/catalog/stores.js';
import { partName } from '#stores/common/names.js';
import type { FileVersion, StagedFile } from '#stores/common/store.js';
import { BlockLease } from './block-lease.js';
import type { PartitionProvider, StoredPartition } from './partition-provider.js';
import { Recomputation } from './recomputation.js';
import { type Run, SharedWork, together } from './run.js';
import type { RunnableStage, Scheduler } from './scheduler.js';

const wholeRows = (operation: string, { site }: Plan): Demand => everything({ operation, site });

/** A checkpoint's files are the user's, and stay. A closure made in its place would keep the whole lineage alive. */
function keepFiles(): void {}

interface Kept {
  readonly lease: BlockLease;
  readonly blocks: BlockTable;
  readonly file?: FileVersion;
}

/** The kept partitions of a plan that is persisted or checkpointed. A cache fills a partition at a time, on demand. */
export class Cache implements PartitionProvider {
  persistence: Persistence;
  /** Whether the lineage is gone, so that these are the only copies. */
  isCheckpoint = false;
  readonly #scheduler: Scheduler;
  readonly #partitions = new Map<number, Kept>();
  readonly #fills = new Map<number, SharedWork>();
  /** A stage holds its plan, so it is kept only as long as the job that it was made for. */
  readonly #stages = new WeakMap<JobTrace, RunnableStage>();
  readonly #recomputation: Recomputation;
  readonly #checkpointing = new SharedWork();
  /** What was kept before a checkpoint was asked for, and is the checkpoint's source. */
  #previous: Cache | undefined;
  #isDisposed = false;

  constructor(scheduler: Scheduler, persistence: Persistence, previous: Cache | undefined) {
    this.#scheduler = scheduler;
    this.#recomputation = new Recomputation(scheduler.dispatcher);
    this.persistence = persistence;
    this.#previous = previous !== undefined && previous.#fills.size > 0 ? previous : undefined;
  }

  /** The partitions that are there. */
  get size(): number {
    return this.#partitions.size;
  }

  async ensure(run: Run, plan: Plan, partition: number): Promise<void> {
    if (this.#isDisposed) return;
    if (this.isCheckpoint) this.#checkpointing.lendUpdatesTo(run);
    else if (this.persistence.cutsLineage)
      await this.#checkpointing.join(run, (shared) => this.#checkpoint(shared, plan));
    else await this.#fill(run, plan, partition);
  }

  open(partition: number): StoredPartition | undefined {
    const kept = this.#partitions.get(partition);
    if (kept === undefined) return undefined;
    const lose = (problem: string): void => {
      if (this.isCheckpoint) {
        const wayOut = 'Build the RDD again from its sources.';
        throw new KindlingError('DATA_LOST', `${problem} It is part of a checkpoint, whose lineage is gone. ${wayOut}`);
      }
      if (this.#partitions.get(partition) !== kept) return;
      this.#recomputation.noteLoss(partition, kept);
      this.#partitions.delete(partition);
      kept.lease.release();
    };
    return { lease: kept.lease, op: { kind: 'stored', blocks: kept.blocks, file: kept.file }, lose };
  }

  dispose(): void {
    this.#isDisposed = true;
    for (const { lease } of this.#partitions.values()) lease.release();
    this.#partitions.clear();
    this.#previous?.dispose();
  }

  async #fill(run: Run, plan: Plan, partition: number): Promise<void> {
    const work = this.#fills.get(partition) ?? new SharedWork();
    this.#fills.set(partition, work);
    if (this.#partitions.has(partition)) return work.lendUpdatesTo(run);
    await work.join(run, async (shared) => {
      const { onDisk, cutsLineage } = this.persistence;
      const keptAs = cutsLineage ? 'checkpoint' : 'cache';
      const stage =
        this.#stages.get(shared.trace) ??
        this.#scheduler.stage(plan, { kind: keptAs, tasks: plan.count - this.size }, wholeRows(keptAs, plan), {
          rootProvider: undefined,
        });
      this.#stages.set(shared.trace, stage);
      const done = await stage.compute(shared, partition, { kind: 'blocks', limit: Infinity, onDisk, keptAs });
      if (this.#partitions.has(partition) || this.#isDisposed) return done.lease.release();
      this.#recomputation.admit(shared, cutsLineage ? 'localCheckpoint' : 'cache', partition, done);
      this.#partitions.set(partition, { lease: done.lease, blocks: done.blocks as BlockTable });
    });
  }

  async #checkpoint(run: Run, plan: Plan): Promise<void> {
    const { folder } = this.persistence;
    if (folder === undefined)
      await together(run, partitionsOf(plan), (inner, partition) => this.#fill(inner, plan, partition));
    else await this.#writeFiles(run, plan, folder);
    if (this.#partitions.size < plan.count) return;
    this.isCheckpoint = true;
    this.#scheduler.cutLineage(plan);
    this.#previous?.dispose();
    this.#previous = undefined;
  }

  async #writeFiles(run: Run, plan: Plan, dir: string): Promise<void> {
    const folder = await storeOf(dir).output(dir, {
      overwrite: false,
      operation: 'checkpoint',
      s3: this.#scheduler.s3,
      scope: run.scope,
    });
    try {
      const stage = this.#scheduler.stage(
        plan,
        { kind: 'checkpoint', tasks: plan.count },
        wholeRows('checkpoint', plan),
        { rootProvider: this.#previous },
      );
      const { staging } = folder;
      const parts = await together(run, partitionsOf(plan), async (inner, partition) => {
        const place = partName(partition, plan.count);
        const done = await stage.compute(inner, partition, { kind: 'objectFile', staging, place });
        folder.accept([done.staged as StagedFile]);
        return { ...done, place };
      });
      const files = await folder.commitFolder(parts.map(({ staged, place }) => [staged as StagedFile, place]));
      parts.forEach(({ lease: { rowClasses }, blocks, updates }, partition) => {
        const lease = new BlockLease(rowClasses, [OBJECT_FILE], keepFiles);
        this.#partitions.set(partition, { lease, blocks: blocks as BlockTable, file: files[partition] });
        run.accumulatorUpdates.record(updates, true);
      });
    } finally {
      await folder.discard();
    }
  }
}
