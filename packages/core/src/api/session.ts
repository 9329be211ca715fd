import { KindlingError } from '#base/errors.js';
import type { Executor, Persistence, Stored } from '../execution/executor.js';
import type { Plan } from '../plan/plan.js';
import type { Context } from './context.js';

/** What a context shares with its RDDs. */
export class Session {
  readonly context: Context;
  checkpointDir: string | undefined;
  readonly #executor: Executor;
  readonly #onStopped: () => void;
  #stopping: Promise<void> | undefined;

  constructor(context: Context, executor: Executor, onStopped: () => void) {
    this.context = context;
    this.#executor = executor;
    this.#onStopped = onStopped;
  }

  /** The executor, for new work. */
  running(operation: string): Executor {
    if (this.#stopping === undefined) return this.#executor;
    throw new KindlingError(
      'CONTEXT_STOPPED',
      `${operation}() was called after its context was stopped. Await every action before stop(), or make a new context.`,
    );
  }

  keep(plan: Plan, persistence: Persistence | undefined): void {
    if (this.#stopping === undefined) this.#executor.keep(plan, persistence);
  }

  isCheckpointed(plan: Plan): boolean {
    return this.#executor.isCheckpointed(plan);
  }

  stored(plan: Plan): Stored {
    return this.#executor.stored(plan);
  }

  explain(plan: Plan): ReadonlyMap<Plan, readonly string[]> {
    return this.#executor.explain(plan);
  }

  stop(): Promise<void> {
    this.#stopping ??= this.#executor.stop().finally(this.#onStopped);
    return this.#stopping;
  }
}
