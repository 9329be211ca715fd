import type { JobTrace } from '#core/insight/trace.js';
import { Scope } from '../pool/cancellation-scope.js';
import type { Ledger } from './ledger.js';

/** On whose behalf some work is done. */
export interface Run {
  readonly job: number;
  /** The action, for messages. */
  readonly operation: string;
  readonly ledger: Ledger;
  readonly trace: JobTrace;
  readonly scope: Scope;
}

/** Does something for all items at once. The first failure cancels the rest, and is thrown once all have stopped. */
export function together<Item, Result>(
  run: Run,
  items: readonly Item[],
  work: (run: Run, item: Item) => Promise<Result>,
): Promise<Result[]> {
  return run.scope.nested(async (scope) => {
    const inner = { ...run, scope };
    const cancelRest = (error: unknown): void => scope.cancel(error);
    const results = await Promise.all(items.map((item) => work(inner, item).catch(cancelRest)));
    scope.throwIfCancelled();
    return results as Result[];
  });
}

interface Flight {
  readonly scope: Scope;
  readonly finished: Promise<void>;
  waiters: number;
}

/** Work that several jobs may need at the same time. It is done once, and cancelled only when none needs it any more. */
export class SharedWork {
  #flight: Flight | undefined;
  #ledger: Ledger | undefined;

  /** Has `run` count the accumulator updates of this work, if the job that started it has not done so yet. */
  lendUpdatesTo(run: Run): void {
    if (this.#ledger !== undefined) run.ledger.borrow(this.#ledger);
  }

  async join(run: Run, work: (run: Run) => Promise<void>): Promise<void> {
    run.scope.throwIfCancelled();
    const flight = this.#flight ?? this.#start(run, work);
    this.lendUpdatesTo(run);
    flight.waiters++;
    let stopWatching = (): void => {};
    try {
      await new Promise<void>((resolve, reject) => {
        flight.finished.then(resolve, reject);
        stopWatching = run.scope.onCancel(() => {
          // The last to leave stays until the work has stopped.
          if (--flight.waiters > 0) return resolve();
          this.#land(flight);
          flight.scope.cancel(run.scope.reason);
        });
      });
    } finally {
      stopWatching();
    }
    run.scope.throwIfCancelled();
  }

  #start(run: Run, work: (run: Run) => Promise<void>): Flight {
    const scope = new Scope();
    // Started from an empty stack, as each stage's work asks for that of the one before.
    const finished = Promise.resolve({ ...run, scope })
      .then(work)
      .finally(() => this.#land(flight));
    const flight = { scope, finished, waiters: 0 };
    this.#flight = flight;
    this.#ledger = run.ledger;
    return flight;
  }

  #land(flight: Flight): void {
    if (this.#flight === flight) this.#flight = undefined;
  }
}
