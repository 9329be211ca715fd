import { tmpdir } from 'node:os';
import { KindlingError } from '#core/errors.js';
import type { Executor, ExecutorSettings, Job, Keeping, RowIntake, Stored } from '#core/executor.js';
import type { ReadFormat } from '#core/files/formats.js';
import { Realm } from '#core/functions/realm.js';
import { Monitor } from '#core/insight/monitor.js';
import type { FileSplit } from '#core/plan/ops.js';
import type { Plan } from '#core/plan/plan.js';
import type { SharedVariable, Shipped } from '#core/plan/refs.js';
import { RowWriter } from '../blocks/row-writer.js';
import { Storage } from '../blocks/storage.js';
import { BlockStore } from '../blocks/store.js';
import { splitFiles } from '../files/splits.js';
import { Arena } from '../memory/arena.js';
import { budgetFor } from '../memory/budget.js';
import { collectGarbage } from '../memory/heap.js';
import { InlineSlot } from '../pool/inline-slot.js';
import { Pool } from '../pool/pool.js';
import { ThreadSlot } from '../pool/thread-slot.js';
import { GAUGE, type ThreadSettings } from '../protocol.js';
import { Dispatcher } from './dispatcher.js';
import { type JobServices, LocalJob } from './job.js';
import { Scheduler } from './scheduler.js';
import { Scope } from './scope.js';
import { SpillFolder } from './spill-folder.js';
import { DriverRows } from './supply.js';

/** How much is stored between two searches for shuffles and caches that nothing can reach. */
const LEAST_BYTES_PER_SWEEP = 32 << 20;
const MOST_BYTES_PER_SWEEP = 256 << 20;

const newGauge = (): Float64Array => new Float64Array(new SharedArrayBuffer(GAUGE.length * 8));

/** Runs jobs on this machine. */
export class LocalExecutor implements Executor, JobServices {
  readonly scheduler: Scheduler;
  readonly storage: Storage;
  readonly parallelism: number;
  readonly slots: number;
  readonly monitor: Monitor;
  readonly scope = new Scope();
  sweeping: Promise<unknown> | undefined;
  readonly #pool: Pool;
  readonly #dispatcher: Dispatcher;
  readonly #spillFolder: SpillFolder;
  readonly #bytesPerSweep: number;
  readonly #unreachableParcels = new FinalizationRegistry<string>((id) => this.#pool.forget(id));
  #storedAtSweep = 0;

  constructor({ parallelism, memoryLimit, spillDir, maxAttempts, setup, inline, progress }: ExecutorSettings) {
    const { blockBytes, workBytes } = budgetFor(memoryLimit, parallelism);
    const arena = Arena.create(blockBytes);
    const folder = new SpillFolder(spillDir ?? tmpdir());
    const onSpill = (): void => folder.noteUse();
    const settings: ThreadSettings = {
      arena: arena.buffers,
      spillFolder: folder.path,
      spillClosed: folder.closed,
      workBytes,
      setup: setup?.id,
    };
    this.parallelism = parallelism;
    this.storage = new Storage(settings, onSpill);
    this.slots = inline ? 1 : parallelism;
    this.monitor = new Monitor({ progress, inline });
    const gauges = Array.from({ length: this.slots }, () => (progress ? newGauge() : undefined));
    this.monitor.readThread = (thread) => ({
      rows: gauges[thread]?.[GAUGE.rows] ?? 0,
      fraction: gauges[thread]?.[GAUGE.fraction] ?? 0,
    });
    this.#pool = new Pool(
      gauges.map((gauge) =>
        inline
          ? new InlineSlot({ ...settings, gauge }, onSpill)
          : new ThreadSlot({ ...settings, gauge }, this.storage, onSpill),
      ),
    );
    this.#dispatcher = new Dispatcher(this.#pool, this.storage, maxAttempts, setup);
    this.scheduler = new Scheduler(this.#dispatcher);
    this.#spillFolder = folder;
    this.#bytesPerSweep = Math.min(Math.max(blockBytes / 4, LEAST_BYTES_PER_SWEEP), MOST_BYTES_PER_SWEEP);
  }

  startJob(operation: string, signal: AbortSignal | undefined): Job {
    // Shared memory puts no pressure on the collector, which alone can tell what is unreachable.
    if (this.#dispatcher.bytesStored - this.#storedAtSweep >= this.#bytesPerSweep) {
      this.#storedAtSweep = this.#dispatcher.bytesStored;
      collectGarbage();
      this.sweeping = new Promise(setImmediate);
    }
    return new LocalJob(this, operation, signal);
  }

  takeRows(): RowIntake {
    const realm = Realm.forDriver();
    const store = new BlockStore(this.storage, this.#dispatcher.newOwner());
    const writer = new RowWriter(realm, store);
    return {
      add: (row) => writer.add(row),
      finish: (plan) => {
        const blocks = writer.finish();
        const classes = new Map([...realm.used].map(([classId, { parcel }]) => [classId, parcel]));
        const variables = new Set([...realm.used.values()].flatMap(({ handles }) => handles as SharedVariable[]));
        this.scheduler.addSupply(
          plan,
          new DriverRows(plan, this.#dispatcher.hold(store.seal(), { classes, variables }), blocks),
        );
      },
      abandon: () => store.release(),
    };
  }

  splitFiles(
    operation: string,
    paths: readonly string[],
    minPartitions: number | undefined,
    format: ReadFormat,
  ): () => FileSplit[][] {
    const options = { format, minPartitions, parallelism: this.parallelism, cwd: process.cwd(), operation };
    let splits: FileSplit[][] | undefined;
    return () => (splits ??= splitFiles(paths, options));
  }

  keep(plan: Plan, keeping: Keeping | undefined): void {
    this.scheduler.keep(plan, keeping);
  }

  isCheckpointed(plan: Plan): boolean {
    return this.scheduler.isCheckpointed(plan);
  }

  stored(plan: Plan): Stored {
    return this.scheduler.stored(plan);
  }

  share(shipped: Shipped): () => void {
    const { id, packed } = shipped;
    this.#dispatcher.bytesStored += packed.parcel.byteLength * this.parallelism;
    this.#unreachableParcels.register(shipped, id);
    return () => this.#pool.forget(id);
  }

  async stop(): Promise<void> {
    this.scope.cancel(new KindlingError('CONTEXT_STOPPED', 'The context has stopped.'));
    // By then the cancellation has reached every task.
    await new Promise(setImmediate);
    await this.#pool.stop();
    this.#spillFolder.remove();
    if (this.storage.arena.close() > LEAST_BYTES_PER_SWEEP) collectGarbage();
  }
}
