import { KindlingError } from '#base/errors.js';
import { nextTurn } from '#base/timers.js';
import { ClassRegistry } from '#closures/unpacking/class-registry.js';
import { RowWriter } from '#columns/blocks/row-writer.js';
import type { Executor, Job, Optimizing, Persistence, RowIntake, Stored } from '#core/execution/executor.js';
import type { Monitor } from '#core/insight/monitor.js';
import type { ReadRequest } from '#core/plan/file-formats.js';
import type { FileInput, S3Settings } from '#core/plan/ops.js';
import type { Plan } from '#core/plan/plan.js';
import type { SharedVariable, Shipped } from '#core/plan/refs.js';
import type { Storage } from '../blocks/storage.js';
import { BlockStore } from '../blocks/store.js';
import { collectGarbage } from '../memory/heap.js';
import { Scope } from '../pool/cancellation-scope.js';
import type { BlockManager } from './block-manager.js';
import type { Dispatcher } from './dispatcher.js';
import { ListedInput } from './file-input.js';
import { DriverJob, type JobServices } from './job.js';
import { DriverRows } from './partition-provider.js';
import { Scheduler } from './scheduler.js';

/** How much is stored between two searches for shuffles and caches that nothing can reach. */
const LEAST_BYTES_PER_SWEEP = 32 << 20;
const MOST_BYTES_PER_SWEEP = 256 << 20;

export interface DriverParts extends Pick<JobServices, 'parallelism' | 'slots' | 'monitor'> {
  readonly blockManager: BlockManager;
  readonly dispatcher: Dispatcher;
  readonly optimizing: Optimizing | undefined;
  readonly s3: S3Settings;
}

/** The part of an executor that is the same wherever its dispatcher runs the tasks. */
export class Driver implements Executor, JobServices {
  readonly scheduler: Scheduler;
  readonly storage: Storage;
  readonly parallelism: number;
  readonly slots: number;
  readonly monitor: Monitor;
  readonly scope = new Scope();
  sweeping: Promise<unknown> | undefined;
  readonly #dispatcher: Dispatcher;
  readonly #blockManager: BlockManager;
  readonly #bytesPerSweep: number;
  readonly #unreachableClosures = new FinalizationRegistry<string>((id) => this.#dispatcher.forget(id));
  #storedAtSweep = 0;

  constructor({ blockManager, dispatcher, parallelism, slots, monitor, optimizing, s3 }: DriverParts) {
    this.#blockManager = blockManager;
    this.#dispatcher = dispatcher;
    this.scheduler = new Scheduler(dispatcher, optimizing, s3);
    this.storage = blockManager.storage;
    this.parallelism = parallelism;
    this.slots = slots;
    this.monitor = monitor;
    this.#bytesPerSweep = Math.min(Math.max(blockManager.blockBytes / 4, LEAST_BYTES_PER_SWEEP), MOST_BYTES_PER_SWEEP);
  }

  startJob(operation: string, signal: AbortSignal | undefined): Job {
    // Shared memory puts no pressure on the collector, which alone can tell what is unreachable.
    if (this.#dispatcher.bytesStored - this.#storedAtSweep >= this.#bytesPerSweep) {
      this.#storedAtSweep = this.#dispatcher.bytesStored;
      collectGarbage();
      this.sweeping = nextTurn();
    }
    return new DriverJob(this, operation, signal);
  }

  expectRows(_rows: number): void {}

  takeRows(): RowIntake {
    const classRegistry = ClassRegistry.forDriver();
    const store = new BlockStore(this.storage, this.#dispatcher.newOwner());
    const writer = new RowWriter(classRegistry, store);
    return {
      add: (row) => writer.add(row),
      finish: (plan) => {
        const blocks = writer.finish();
        this.expectRows(blocks.reduce((rows, { from, to }) => rows + to - from, 0));
        const classes = new Map([...classRegistry.used].map(([classId, { serialized }]) => [classId, serialized]));
        const variables = new Set(
          [...classRegistry.used.values()].flatMap(({ handles }) => handles as SharedVariable[]),
        );
        this.scheduler.addProvider(
          plan,
          new DriverRows(plan, this.#dispatcher.hold(store.seal(), { classes, variables }), blocks),
        );
      },
      abandon: () => store.release(),
    };
  }

  filesOf(request: ReadRequest): FileInput {
    return new ListedInput(request, this.parallelism, this.#blockManager.spillFolder, this.scheduler.s3);
  }

  keep(plan: Plan, persistence: Persistence | undefined): void {
    this.scheduler.keep(plan, persistence);
  }

  isCheckpointed(plan: Plan): boolean {
    return this.scheduler.isCheckpointed(plan);
  }

  stored(plan: Plan): Stored {
    return this.scheduler.stored(plan);
  }

  explain(plan: Plan): ReadonlyMap<Plan, readonly string[]> {
    return this.scheduler.optimizer?.explain(plan) ?? new Map();
  }

  share(shipped: Shipped): () => void {
    const { id, packed } = shipped;
    this.#dispatcher.bytesStored += packed.serialized.byteLength * this.parallelism;
    this.#unreachableClosures.register(shipped, id);
    return () => this.#dispatcher.forget(id);
  }

  async stop(): Promise<void> {
    this.scope.cancel(new KindlingError('CONTEXT_STOPPED', 'The context has stopped.'));
    // By then the cancellation has reached every task.
    await nextTurn();
    await this.#dispatcher.stop();
    this.#blockManager.spillFolder.remove();
    await this.#blockManager.spillFolder.swept;
    if (this.storage.arena.close() > LEAST_BYTES_PER_SWEEP) collectGarbage();
  }
}
