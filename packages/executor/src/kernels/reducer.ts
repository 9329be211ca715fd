import { feed } from '../loops/loop.js';
import type { PairSink } from '../loops/sink.js';
import { CombineTable, type Combining } from './combine-table.js';
import type { Workspace } from './workspace.js';

// Fixed, not taken from the memory limit: where the table is emptied decides how calls are grouped, and so the last
// digits of a floating-point sum.
const MAX_KEYS = 1 << 18;
const MAX_BYTES = 24 << 20;
/** A table that fills with fewer rows per key than this costs more than it saves. */
const LEAST_ROWS_PER_KEY = 1.5;
/** How many tables' worth of rows then go past before merging is tried again. */
const BYPASS_FACTOR = 32;

/** The map side of `reduceByKey`: merges in a table of bounded size, for as long as that shrinks the data. */
export class Reducer extends CombineTable {
  readonly #output: PairSink;
  #rows = 0;
  #rowsToBypass = 0;

  constructor(workspace: Workspace, combining: Combining, output: PairSink) {
    super(workspace, combining);
    this.#output = output;
  }

  protected reconsider(rows: number, bytes: number): void {
    if (this.bypass !== undefined) {
      this.#rowsToBypass -= rows;
      if (this.#rowsToBypass <= 0) this.bypass = undefined;
      return;
    }
    this.#rows += rows;
    const keys = this.combiners.length;
    if (keys + this.fuel <= MAX_KEYS && bytes < MAX_BYTES) return;
    this.flush();
    if (this.#rows < keys * LEAST_ROWS_PER_KEY) {
      this.bypass = this.#output;
      this.#rowsToBypass = this.#rows * BYPASS_FACTOR;
    }
    this.#rows = 0;
  }

  flush(): void {
    feed(this.entries(false), this.#output);
    this.#output.settle();
    this.clear();
  }
}
