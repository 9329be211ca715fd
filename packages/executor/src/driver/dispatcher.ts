import { warnOnce } from '#base/warnings.js';
import { HANDLE } from '#closures/format/serialized-closure.js';
import { unpackMessage } from '#closures/format/tokens.js';
import { decodeValue } from '#closures/values/codec.js';
import type { StageTrace } from '#core/insight/trace.js';
import type { Shipped } from '#core/plan/refs.js';
import type { WrittenBlocks } from '../blocks/block-index.js';
import { digestOf } from '../blocks/digest.js';
import type { Footprint, Storage } from '../blocks/storage.js';
import { PAGE_BYTES } from '../memory/arena.js';
import { ownSiteOf, type Reply, type TaskResult, type Work } from '../protocol/messages.js';
import type { Entry } from './accumulator-updates.js';
import { BlockLease } from './block-lease.js';
import { noteDownloads } from './downloads.js';
import { driverClassRegistry, mergeRowClasses, NO_ROW_CLASSES, type RowClasses } from './row-classes.js';
import type { Run } from './run.js';
import { dependenciesOf, rowClassesOf, type TaskDependencies } from './task-dependencies.js';
import { type Failed, taskThrew } from './task-errors.js';

/** Stored blocks that an attempt reads. */
export interface Input {
  readonly lease: BlockLease;
  /** Gives up the blocks after one was found damaged, so that they are computed again. Throws if they cannot be. */
  lose(problem: string): void;
}

/** What an attempt is to do. Whoever makes one has retained each input's lease, which the dispatcher releases. */
export interface Assignment {
  readonly work: Work;
  readonly inputs: readonly Input[];
  readonly rowClasses?: RowClasses | undefined;
}

/** The result of an accepted attempt. Its receiver must release the lease in the end. */
export interface Done extends TaskResult {
  readonly owner: number;
  readonly lease: BlockLease;
  readonly updates: readonly Entry[];
}

export interface Digestible extends WrittenBlocks {
  readonly digest?: number | undefined;
}

function warnOfLostSetting(name: string): void {
  warnOnce(
    name,
    'KINDLING_LOST_SETTING',
    `Your program seems to have set \`${name}\`, but each thread starts afresh and ran without that. ` +
      'Repeat the setting in createContext({ setup: () => { … } }).',
  );
}

/** Gets one task done. Subclasses decide where: on this machine's threads, or on a cluster. */
export abstract class Dispatcher {
  /** All bytes that were ever stored. */
  bytesStored = 0;
  /** Whether a task can read another's blocks where they lie, and so look them up in an index. */
  readonly sharesStorage: boolean = false;
  protected readonly storage: Storage;
  readonly #setup: Shipped | undefined;
  #lastOwner = 0;

  constructor(storage: Storage, setup: Shipped | undefined) {
    this.storage = storage;
    this.#setup = setup;
  }

  /** Says that no task will need this serialized closure again. */
  abstract forget(closureId: string): void;

  /** Call it once every task's scope has been cancelled. */
  abstract stop(): Promise<void>;

  protected abstract tryUntilDone(
    run: Run,
    stage: StageTrace,
    partition: number,
    assign: () => Promise<Assignment>,
  ): Promise<Done>;

  newOwner(): number {
    this.#lastOwner = (this.#lastOwner % (2 ** 31 - 1)) + 1;
    return this.#lastOwner;
  }

  /** `alsoFree` gives up what lies elsewhere. */
  hold(footprint: Footprint, rowClasses: RowClasses, alsoFree?: () => void): BlockLease {
    const { storage } = this;
    // Even the smallest store takes a page or a file.
    if (footprint.bytes > 0) this.bytesStored += footprint.bytes + PAGE_BYTES;
    return new BlockLease(rowClasses, footprint.file === undefined ? [] : [footprint.file], () => {
      storage.release(footprint);
      alsoFree?.();
    });
  }

  /** The blocks must be held. */
  digest(written: Digestible): number {
    return written.digest ?? digestOf(this.storage, written);
  }

  /** `assign` is asked before each attempt, as the inputs may have had to be computed again. */
  async run(run: Run, stage: StageTrace, partition: number, assign: () => Promise<Assignment>): Promise<Done> {
    stage.expect();
    try {
      const done = await this.tryUntilDone(run, stage, partition, assign);
      const mixed = done.downloads && noteDownloads(run, done.downloads);
      if (mixed) {
        done.lease.release();
        throw mixed;
      }
      stage.settle('succeeded');
      return done;
    } catch (error) {
      stage.settle(run.scope.isCancelled ? 'cancelled' : 'failed');
      throw error;
    }
  }

  protected dependenciesOf({ work, inputs, rowClasses = NO_ROW_CLASSES }: Assignment): TaskDependencies {
    return dependenciesOf(
      work,
      mergeRowClasses([rowClasses, ...inputs.map(({ lease }) => lease.rowClasses)]),
      this.#setup,
    );
  }

  protected async errorFor(
    failed: Failed,
    { thrown, classes, fault }: Extract<Reply, { kind: 'threw' }>,
    dependencies: TaskDependencies,
  ): Promise<Error> {
    const { work } = dependencies;
    const sites = [ownSiteOf(work), ...(work.kind === 'compute' ? work.nodes : [])];
    const step = fault && sites.find((site) => site?.planId === fault.planId);
    const classRegistry = await driverClassRegistry(rowClassesOf(classes, dependencies));
    const cause = decodeValue(thrown, classRegistry, unpackMessage);
    return taskThrew({ ...failed, step, place: fault?.place }, cause);
  }

  protected async accept(
    owner: number,
    { product, updates, classes }: Extract<Reply, { kind: 'done' }>,
    dependencies: TaskDependencies,
    alsoFree?: () => void,
  ): Promise<Done> {
    const lease = this.hold(product.footprint as Footprint, rowClassesOf(classes, dependencies), alsoFree);
    for (const name of product.lostSettings ?? []) warnOfLostSetting(name);
    if (updates.length === 0) return { ...product, owner, lease, updates: [] };
    try {
      const classRegistry = await driverClassRegistry(lease.rowClasses);
      const entries = updates.flatMap(({ handle, bytes, ...origin }) => {
        const variable = [...dependencies.variables].find((each) => each[HANDLE] === handle);
        return variable === undefined
          ? []
          : [{ ...origin, variable, values: decodeValue(bytes, classRegistry) as unknown[] }];
      });
      return { ...product, owner, lease, updates: entries };
    } catch (error) {
      lease.release();
      throw error;
    }
  }
}
