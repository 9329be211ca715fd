import type { JobTrace } from '#core/insight/trace.js';
import { Scope } from '../pool/cancellation-scope.js';
import type { AccumulatorUpdates } from './accumulator-updates.js';

/** The job that some work is done for: where its updates and events go, and what cancels it. */
export interface Run {
  readonly job: number;
  /** The action, for messages. */
  readonly operation: string;
  readonly accumulatorUpdates: AccumulatorUpdates;
  readonly trace: JobTrace;
  readonly scope: Scope;
  /** How many tasks of a stage are asked for at a time. Each takes some memory while it waits for a thread. */
  readonly tasksAtOnce: number;
}

/** Does something for all items side by side. The first failure cancels the rest, and is thrown once all have stopped. */
export function together<Item, Result>(
  run: Run,
  items: readonly Item[],
  work: (run: Run, item: Item) => Promise<Result>,
): Promise<Result[]> {
  return run.scope.nested(async (scope) => {
    const inner = { ...run, scope };
    const cancelRest = (error: unknown): void => scope.cancel(error);
    const results = new Array<unknown>(items.length);
    let next = 0;
    const workInTurn = async (): Promise<void> => {
      do {
        const index = next++;
        results[index] = await work(inner, items[index]).catch(cancelRest);
      } while (next < items.length && !scope.isCancelled);
    };
    await Promise.all(Array.from({ length: Math.min(items.length, run.tasksAtOnce) }, workInTurn));
    scope.throwIfCancelled();
    return results as Result[];
  });
}

interface InProgress {
  readonly scope: Scope;
  readonly finished: Promise<void>;
  waiters: number;
}

/**
 * Work that several jobs may need at the same time. It is done once, and cancelled only when none needs it any more.
 */
export class SharedWork {
  #inProgress: InProgress | undefined;
  #accumulatorUpdates: AccumulatorUpdates | undefined;

  /** Has `run` count the accumulator updates of this work, if the job that started it has not done so yet. */
  lendUpdatesTo(run: Run): void {
    if (this.#accumulatorUpdates !== undefined) run.accumulatorUpdates.borrow(this.#accumulatorUpdates);
  }

  async join(run: Run, work: (run: Run) => Promise<void>): Promise<void> {
    run.scope.throwIfCancelled();
    const inProgress = this.#inProgress ?? this.#start(run, work);
    this.lendUpdatesTo(run);
    inProgress.waiters++;
    let stopWatching = (): void => {};
    try {
      await new Promise<void>((resolve, reject) => {
        inProgress.finished.then(resolve, reject);
        stopWatching = run.scope.onCancel(() => {
          // The last to leave stays until the work has stopped.
          if (--inProgress.waiters > 0) return resolve();
          this.#clear(inProgress);
          inProgress.scope.cancel(run.scope.reason);
        });
      });
    } finally {
      stopWatching();
    }
    run.scope.throwIfCancelled();
  }

  #start(run: Run, work: (run: Run) => Promise<void>): InProgress {
    const scope = new Scope();
    // Started from an empty stack, as each stage's work asks for that of the one before.
    const finished = Promise.resolve({ ...run, scope })
      .then(work)
      .finally(() => this.#clear(inProgress));
    const inProgress = { scope, finished, waiters: 0 };
    this.#inProgress = inProgress;
    this.#accumulatorUpdates = run.accumulatorUpdates;
    return inProgress;
  }

  #clear(inProgress: InProgress): void {
    if (this.#inProgress === inProgress) this.#inProgress = undefined;
  }
}
