import { KindlingError } from '#base/errors.js';
import type { Digestible, Dispatcher, Done } from './dispatcher.js';
import type { Run } from './run.js';

/** Makes sure that computing a stored partition again changes nothing, neither its rows nor any accumulator. */
export class Recomputation {
  readonly #dispatcher: Dispatcher;
  readonly #counted = new Set<number>();
  /** The digests of lost partitions. Other results may have been made from those, so no others can take their place. */
  readonly #lost = new Map<number, number>();

  constructor(dispatcher: Dispatcher) {
    this.#dispatcher = dispatcher;
  }

  noteLoss(partition: number, written: Digestible): void {
    this.#lost.set(partition, this.#dispatcher.digest(written));
  }

  /** For when all partitions are computed again, on purpose with more in them. */
  forgetLosses(): void {
    this.#lost.clear();
  }

  /** Counts a partition's updates, the first time only. If its rows have changed, it lets them go and throws. */
  admit(run: Run, operation: string, partition: number, done: Done): void {
    const { lease, updates } = done;
    if (this.#lost.has(partition) && this.#lost.get(partition) !== this.#dispatcher.digest(done as Digestible)) {
      lease.release();
      throw changedOnRecomputing(operation);
    }
    if (!this.#counted.has(partition)) run.accumulatorUpdates.record(updates, true);
    this.#counted.add(partition);
  }
}

function changedOnRecomputing(operation: string): KindlingError {
  return new KindlingError(
    'DATA_LOST',
    `A spill file of ${operation}() was lost, and computing it again gave other rows than before. ` +
      'Build the RDD again. To survive such a loss, checkpoint() an input that is random or changing.',
  );
}
