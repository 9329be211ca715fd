// Gets one task done: sends its attempts to the pool, and answers each way in which one can fail.
import { KindlingError, show, TaskError } from '#core/errors.js';
import { HANDLE, type Parcel } from '#core/functions/parcel.js';
import { mapStack } from '#core/functions/stack.js';
import { type AttemptResult, messageOf, type StageTrace } from '#core/insight/trace.js';
import { type SharedVariable, type Shipped, shippedIn } from '#core/plan/refs.js';
import { decodeValue } from '#core/values/codec.js';
import { type BlockTable, fromTable } from '../blocks/block.js';
import { digestOf } from '../blocks/digest.js';
import { type Footprint, ownerOfFile, type Storage } from '../blocks/storage.js';
import { PAGE_BYTES } from '../memory/arena.js';
import type { Observer, Pool } from '../pool/pool.js';
import type { Delivery, Outcome } from '../pool/slot.js';
import type { Classes, Product, Reply, Work } from '../protocol.js';
import { type Baggage, driverRealm, Holding, mergeBaggage, NO_BAGGAGE } from './holding.js';
import type { Entry } from './ledger.js';
import type { Run } from './run.js';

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

interface Freight extends Omit<Delivery, 'task'> {
  readonly variables: ReadonlySet<SharedVariable>;
}

const LEAST_TRIES_AFTER_DEATH = 3;
const LOSSES_PER_INPUT = 3;

export class Dispatcher {
  /** All bytes that were ever stored. */
  bytesStored = 0;
  readonly #pool: Pool;
  readonly #storage: Storage;
  readonly #maxAttempts: number;
  readonly #setup: Shipped | undefined;
  #lastOwner = 0;

  constructor(pool: Pool, storage: Storage, maxAttempts: number, setup: Shipped | undefined) {
    this.#pool = pool;
    this.#storage = storage;
    this.#maxAttempts = maxAttempts;
    this.#setup = setup;
  }

  newOwner(): number {
    this.#lastOwner = (this.#lastOwner % (2 ** 31 - 1)) + 1;
    return this.#lastOwner;
  }

  hold(footprint: Footprint, baggage: Baggage): Holding {
    const storage = this.#storage;
    // Even the smallest store takes a page or a file.
    if (footprint.bytes > 0) this.bytesStored += footprint.bytes + PAGE_BYTES;
    return new Holding(baggage, footprint.file === undefined ? [] : [footprint.file], () => storage.release(footprint));
  }

  /** The blocks must be held. */
  digest(blocks: BlockTable): number {
    return digestOf(this.#storage.arena, fromTable(blocks));
  }

  /** `assign` is asked before each attempt, as the inputs may have had to be computed again. */
  async run(run: Run, stage: StageTrace, partition: number, assign: () => Promise<Assignment>): Promise<Done> {
    stage.expect();
    try {
      const done = await this.#tryUntilDone(run, stage, partition, assign);
      stage.settle('succeeded');
      return done;
    } catch (error) {
      stage.settle(run.scope.isCancelled ? 'cancelled' : 'failed');
      throw error;
    }
  }

  async #tryUntilDone(
    run: Run,
    stage: StageTrace,
    partition: number,
    assign: () => Promise<Assignment>,
  ): Promise<Done> {
    const failures = { threw: 0, died: 0, lost: 0 };
    for (let attempt = 0; ; attempt++) {
      run.scope.throwIfCancelled();
      const { work, inputs, baggage = NO_BAGGAGE } = await assign();
      const owner = this.newOwner();
      try {
        const needs = mergeBaggage([baggage, ...inputs.map(({ holding }) => holding.baggage)]);
        const freight = this.#freightFor(work, needs);
        const classes = [...needs.classes].map(([classId, { id }]) => [classId, id] as const);
        const task = { owner, partition, attempt, work, parcels: [...freight.parcels.keys()], classes };
        const observe: Observer = (slot) => {
          const end = stage.startAttempt(partition, attempt, slot);
          return (outcome) => end(resultOf(outcome));
        };
        const outcome = await this.#pool.run(run.job, { ...freight, task }, run.scope, observe);
        if (outcome.kind === 'done') return await this.#accept(owner, outcome, freight);
        if (outcome.kind === 'cancelled' || run.scope.isCancelled) throw run.scope.reason;
        const count = ++failures[outcome.kind];
        const failed = { operation: run.operation, partitionId: partition, attempts: attempt + 1 };
        if (outcome.kind === 'threw' && count >= this.#maxAttempts) {
          throw taskThrew(failed, decodeValue(outcome.thrown, await driverRealm(baggageOf(outcome.classes, freight))));
        }
        if (outcome.kind === 'died' && count >= Math.max(this.#maxAttempts, LEAST_TRIES_AFTER_DEATH)) {
          throw threadDied(failed, outcome.cause);
        }
        if (outcome.kind === 'lost') {
          if (count > LOSSES_PER_INPUT * (inputs.length + 1)) throw keepsGettingLost(outcome.message);
          // An attempt's own temporary file needs only another attempt.
          if (ownerOfFile(outcome.file) !== owner)
            inputs.find(({ holding }) => holding.files.has(outcome.file))?.lose(outcome.message);
        }
      } finally {
        for (const { holding } of inputs) holding.release();
      }
    }
  }

  #freightFor(work: Work, needs: Baggage): Freight {
    const parcels = new Map<string, Parcel>();
    const lasting = new Set<string>();
    const variables = new Set<SharedVariable>();
    const add = (shipped: Shipped): void => {
      parcels.set(shipped.id, shipped.packed.parcel);
      for (const variable of shipped.variables) addVariable(variable);
    };
    const addVariable = (variable: SharedVariable): void => {
      if (variables.has(variable)) return;
      variables.add(variable);
      for (const content of variable.contents()) {
        if (variable.absorb === undefined) lasting.add(content.id);
        add(content);
      }
    };
    for (const shipped of shippedIn([this.#setup, work])) add(shipped);
    for (const parcel of needs.classes.values()) parcels.set(parcel.id, parcel);
    const wanted = new Set([...needs.classes.values()].flatMap(({ handles }) => handles));
    for (const variable of needs.variables) if (wanted.has(variable[HANDLE])) addVariable(variable);
    return { parcels, lasting, variables };
  }

  async #accept(
    owner: number,
    { product, updates, classes }: Extract<Reply, { kind: 'done' }>,
    freight: Freight,
  ): Promise<Done> {
    const holding = this.hold(product.footprint as Footprint, baggageOf(classes, freight));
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

function resultOf(outcome: Outcome): AttemptResult {
  if (outcome.kind === 'done') return { status: 'succeeded', ...outcome.measurement };
  if (outcome.kind === 'cancelled') return { status: 'cancelled' };
  const error = outcome.kind === 'died' ? `Its thread died (${messageOf(outcome.cause)}).` : outcome.message;
  return { status: 'failed', error };
}

function baggageOf(classes: Classes, { variables }: Freight): Baggage {
  return classes.length === 0 ? NO_BAGGAGE : { classes: new Map(classes), variables };
}

interface Failed {
  readonly operation: string;
  readonly partitionId: number;
  readonly attempts: number;
}

function describe({ operation, partitionId, attempts }: Failed): string {
  return `${operation}() failed in partition ${partitionId}${attempts > 1 ? ` after ${attempts} attempts` : ''}`;
}

function taskThrew(failed: Failed, cause: unknown): TaskError {
  if (!(cause instanceof Error)) {
    return new TaskError('TASK_FAILED', `${describe(failed)}: its function threw ${show(cause)}`, { ...failed, cause });
  }
  if (typeof cause.stack === 'string') Reflect.set(cause, 'stack', mapStack(cause.stack));
  const [code, said] =
    cause instanceof KindlingError
      ? [cause.code, cause.message]
      : (['TASK_FAILED', `${cause.name}: ${cause.message}`] as const);
  return new TaskError(code, `${describe(failed)}: ${said}`, { ...failed, cause });
}

function threadDied(failed: Failed, cause: unknown): TaskError {
  const outOfMemory = (cause as NodeJS.ErrnoException | undefined)?.code === 'ERR_WORKER_OUT_OF_MEMORY';
  const wayOut = outOfMemory
    ? 'Keep less in your functions, use more partitions, or raise node --max-old-space-size.'
    : 'Look for a call to process.exit() or a crashing add-on; { inline: true } runs tasks where a debugger sees them.';
  const reason = cause instanceof Error ? cause.message : show(cause);
  return new TaskError('THREAD_DIED', `${describe(failed)}: its thread died (${reason}). ${wayOut}`, {
    ...failed,
    cause,
  });
}

function keepsGettingLost(problem: string): KindlingError {
  return new KindlingError(
    'DATA_LOST',
    `${problem} Computing it again has not helped. Set spillDir to a sound disk that nothing else cleans.`,
  );
}
