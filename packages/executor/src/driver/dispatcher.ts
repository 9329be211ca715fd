import { HANDLE } from '#closures/format/serialized-closure.js';
import { decodeValue } from '#closures/values/codec.js';
import { type BlockTable, fromTable } from '#columns/blocks/block.js';
import type { StageTrace } from '#core/insight/trace.js';
import type { Shipped } from '#core/plan/refs.js';
import { digestOf } from '../blocks/digest.js';
import type { Footprint, Storage } from '../blocks/storage.js';
import { PAGE_BYTES } from '../memory/arena.js';
import type { Product, Reply, Work } from '../protocol/messages.js';
import { Holding } from './block-lease.js';
import type { Entry } from './ledger.js';
import { type Baggage, driverRealm, mergeBaggage, NO_BAGGAGE } from './row-classes.js';
import type { Run } from './run.js';
import { baggageOf, type Freight, freightFor } from './task-dependencies.js';
import { type Failed, taskThrew } from './task-errors.js';

/** Stored blocks that an attempt reads. */
export interface Input {
  readonly holding: Holding;
  /** Gives up the blocks after one was found damaged, so that they are computed again. Throws if they cannot be. */
  lose(problem: string): void;
}

/** What an attempt is to do. Whoever makes one has taken a hold on each input, which the dispatcher releases. */
export interface Assignment {
  readonly work: Work;
  readonly inputs: readonly Input[];
  readonly baggage?: Baggage | undefined;
}

/** The result of an accepted attempt. Its receiver must release the holding in the end. */
export interface Done extends Product {
  readonly owner: number;
  readonly holding: Holding;
  readonly updates: readonly Entry[];
}

export const LEAST_TRIES_AFTER_DEATH = 3;

/** Gets one task done. Subclasses decide where: on this machine's threads, or on a cluster. */
export abstract class Dispatcher {
  /** All bytes that were ever stored. */
  bytesStored = 0;
  protected readonly storage: Storage;
  readonly #setup: Shipped | undefined;
  #lastOwner = 0;

  constructor(storage: Storage, setup: Shipped | undefined) {
    this.storage = storage;
    this.#setup = setup;
  }

  /** Says that no task will need this parcel again. */
  abstract forget(parcelId: string): void;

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
  hold(footprint: Footprint, baggage: Baggage, alsoFree?: () => void): Holding {
    const { storage } = this;
    // Even the smallest store takes a page or a file.
    if (footprint.bytes > 0) this.bytesStored += footprint.bytes + PAGE_BYTES;
    return new Holding(baggage, footprint.file === undefined ? [] : [footprint.file], () => {
      storage.release(footprint);
      alsoFree?.();
    });
  }

  /** The blocks must be held. */
  digest(blocks: BlockTable): number {
    return digestOf(this.storage.arena, fromTable(blocks));
  }

  /** `assign` is asked before each attempt, as the inputs may have had to be computed again. */
  async run(run: Run, stage: StageTrace, partition: number, assign: () => Promise<Assignment>): Promise<Done> {
    stage.expect();
    try {
      const done = await this.tryUntilDone(run, stage, partition, assign);
      stage.settle('succeeded');
      return done;
    } catch (error) {
      stage.settle(run.scope.isCancelled ? 'cancelled' : 'failed');
      throw error;
    }
  }

  protected freightFor({ work, inputs, baggage = NO_BAGGAGE }: Assignment): Freight {
    return freightFor(work, mergeBaggage([baggage, ...inputs.map(({ holding }) => holding.baggage)]), this.#setup);
  }

  protected async errorFor(
    failed: Failed,
    { thrown, classes }: Extract<Reply, { kind: 'threw' }>,
    freight: Freight,
  ): Promise<Error> {
    return taskThrew(failed, decodeValue(thrown, await driverRealm(baggageOf(classes, freight))));
  }

  protected async accept(
    owner: number,
    { product, updates, classes }: Extract<Reply, { kind: 'done' }>,
    freight: Freight,
    alsoFree?: () => void,
  ): Promise<Done> {
    const holding = this.hold(product.footprint as Footprint, baggageOf(classes, freight), alsoFree);
    if (updates.length === 0) return { ...product, owner, holding, updates: [] };
    try {
      const realm = await driverRealm(holding.baggage);
      const entries = updates.flatMap(({ handle, bytes, ...origin }) => {
        const variable = [...freight.variables].find((each) => each[HANDLE] === handle);
        return variable === undefined ? [] : [{ ...origin, variable, values: decodeValue(bytes, realm) as unknown[] }];
      });
      return { ...product, owner, holding, updates: entries };
    } catch (error) {
      holding.release();
      throw error;
    }
  }
}
