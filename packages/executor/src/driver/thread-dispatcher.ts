// Runs tasks on this machine: sends their attempts to the pool, and answers each way in which one can fail.
import { type AttemptResult, messageOf, type StageTrace } from '#core/insight/trace.js';
import type { Shipped } from '#core/plan/refs.js';
import { ownerOfFile, type Storage } from '../blocks/storage.js';
import type { Observer, Pool } from '../pool/pool.js';
import type { Outcome } from '../pool/slot.js';
import { BlockLease } from './block-lease.js';
import { type Assignment, Dispatcher, type Done } from './dispatcher.js';
import { Retries } from './retries.js';
import type { Run } from './run.js';
import { keepsGettingLost, threadDied } from './task-errors.js';

export class ThreadDispatcher extends Dispatcher {
  override readonly sharesStorage = true;
  readonly #pool: Pool;
  readonly #maxAttempts: number;

  constructor(pool: Pool, storage: Storage, maxAttempts: number, setup: Shipped | undefined) {
    super(storage, setup);
    this.#pool = pool;
    this.#maxAttempts = maxAttempts;
  }

  forget(closureId: string): void {
    this.#pool.forget(closureId);
  }

  stop(): Promise<void> {
    return this.#pool.stop();
  }

  protected async tryUntilDone(
    run: Run,
    stage: StageTrace,
    partition: number,
    assign: () => Promise<Assignment>,
  ): Promise<Done> {
    const retries = new Retries(this.#maxAttempts);
    for (let attempt = 0; ; attempt++) {
      run.scope.throwIfCancelled();
      const assignment = await assign();
      const { work, inputs } = assignment;
      const owner = this.newOwner();
      try {
        const dependencies = this.dependenciesOf(assignment);
        const { classes } = dependencies;
        const task = { owner, partition, attempt, work, closures: [...dependencies.closures.keys()], classes };
        const observe: Observer = (slot) => {
          const end = stage.startAttempt(partition, attempt, slot);
          return (outcome) => end(resultOf(outcome));
        };
        const holdInputs = (): (() => void) => {
          const all = BlockLease.of(inputs.map(({ lease }) => lease));
          return () => all.release();
        };
        const { closures, lasting } = dependencies;
        const outcome = await this.#pool.run(run.job, { task, closures, lasting, holdInputs }, run.scope, observe);
        if (outcome.kind === 'done') return await this.accept(owner, outcome, dependencies);
        if (outcome.kind === 'cancelled' || run.scope.isCancelled) throw run.scope.reason;
        if (!retries.allowAfter(outcome.kind, inputs.length)) {
          const failed = { operation: run.operation, partitionId: partition, attempts: attempt + 1 };
          if (outcome.kind === 'threw') throw await this.errorFor(failed, outcome, dependencies);
          throw outcome.kind === 'died' ? threadDied(failed, outcome.cause) : keepsGettingLost(outcome.message);
        }
        // An attempt's own temporary file needs only another attempt.
        if (outcome.kind === 'lost' && ownerOfFile(outcome.file) !== owner)
          inputs.find(({ lease }) => lease.files.has(outcome.file))?.lose(outcome.message);
      } finally {
        for (const { lease } of inputs) lease.release();
      }
    }
  }
}

function resultOf(outcome: Outcome): AttemptResult {
  if (outcome.kind === 'done') return { status: 'succeeded', ...outcome.measurement };
  if (outcome.kind === 'cancelled') return { status: 'cancelled' };
  const error = outcome.kind === 'died' ? `Its thread died (${messageOf(outcome.cause)}).` : outcome.message;
  return { status: 'failed', error };
}
