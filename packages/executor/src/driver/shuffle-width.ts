import { KindlingError } from '#base/errors.js';
import { covers, type Demand, everything, union } from '#compiler/demand/demand.js';
import type { FileSplit } from '#core/plan/ops.js';
import { storeOf } from '#stores/catalog/stores.js';

/** How much of each row a shuffle carries. Once it has started, it can only be widened to all, by computing it again. */
export class ShuffleWidth {
  readonly #whole: Demand;
  readonly #operation: string;
  readonly #onWidened: () => void;
  #announced: Demand | undefined;
  #hasStarted = false;
  /** The files that its map tasks may read, while it may have to be computed again. */
  #files: FileSplit[] = [];

  constructor(operation: string, onWidened: () => void) {
    this.#whole = everything({ operation, site: undefined });
    this.#operation = operation;
    this.#onWidened = onWidened;
  }

  get demand(): Demand {
    return this.#announced ?? this.#whole;
  }

  /** What it would carry after `announce`. */
  preview(wanted: Demand): Demand {
    if (!this.#hasStarted) return union(this.#announced, wanted) as Demand;
    return covers(this.demand, wanted) ? this.demand : wanted.whole ? wanted : this.#whole;
  }

  /** Takes note of what a job will read, and gives what the shuffle carries from now on. */
  announce(wanted: Demand): Demand {
    const demand = this.preview(wanted);
    const isWidened = this.#hasStarted && demand !== this.demand;
    if (isWidened) this.#checkFiles();
    this.#announced = demand;
    if (isWidened) this.#onWidened();
    return demand;
  }

  /** Call it before each map task. `files` lists the splits that the map tasks may read. */
  start(files: () => FileSplit[]): Demand {
    if (!this.#hasStarted && !this.demand.whole)
      this.#files = files().filter(({ start, spool }) => start === 0 && spool === undefined);
    this.#hasStarted = true;
    return this.demand;
  }

  /** Call it after the map tasks. It throws if the rows that they gave for a wider shuffle may not be the same. */
  finish(): void {
    if (!this.demand.whole) return;
    this.#checkFiles();
    this.#files = [];
  }

  #checkFiles(): void {
    for (const file of this.#files) {
      if (!storeOf(file.path).hasChanged(file)) continue;
      throw new KindlingError(
        'BAD_INPUT',
        `${file.path} has changed since an earlier action read it for ${this.#operation}(). That action kept only the fields ` +
          'that it used, and this one needs others. Make the RDD again to read the file as it is now, or call cache() ' +
          'on the RDD before its first action to keep all fields.',
      );
    }
  }
}
