import { type Batch, PairColumn } from '#columns/batches/column.js';
import { DenseTotals } from '#compiler/loops/dense-totals.js';
import { feed } from '#compiler/loops/loop.js';
import type { PairSink, ReduceMode, ReduceSink } from '#compiler/loops/sink.js';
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
/** The table's keys are looked at after this many rows, and again whenever the rows have doubled. */
const FIRST_DENSE_CHECK_ROWS = 2048;
/** Dense merging ends once more than this share of the rows since it began did not fit. */
const MAX_STRAY_SHARE = 1 / 8;

/** More totals than this do not stay in the cache. Rows are then queued, so that their reads can overlap. */
const MAX_CACHED_TOTALS = 1 << 15;

const modeFor = ({ length }: DenseTotals): ReduceMode => (length <= MAX_CACHED_TOTALS ? 'dense' : 'bypass');

/** The map side of `reduceByKey`: merges in a table of bounded size, for as long as that shrinks the data. */
export class Reducer extends CombineTable implements ReduceSink {
  readonly kind = 'reduce';
  mode: ReduceMode = 'table';
  dense: DenseTotals | undefined;
  readonly #output: PairSink;
  /** Since the table was last emptied. */
  #rows = 0;
  #rowsToBypass = 0;
  #allRows = 0;
  #nextDenseCheck = FIRST_DENSE_CHECK_ROWS;

  constructor(workspace: Workspace, combining: Combining, output: PairSink) {
    super(workspace, combining);
    this.#output = output;
  }

  get bypass(): PairSink {
    return this.dense ?? this.#output;
  }

  add(key: unknown, value: unknown): void {
    let id = -1;
    if (this.mode === 'table') id = this.mergeRow(key, value);
    else this.bypass.add(key, value);
    if (--this.rowsUntilReview === 0) this.review(id);
  }

  protected get takesAllRows(): boolean {
    return this.mode === 'table';
  }

  override tryAddBatch(batch: Batch): boolean {
    const { rows, from, to } = batch;
    if (this.mode === 'table' || !(rows instanceof PairColumn)) return super.tryAddBatch(batch);
    let row = from;
    while (row < to && !this.takesAllRows) {
      const end = Math.min(to, row + this.rowsUntilReview);
      if (!this.bypass.tryAddBatch?.({ rows, from: row, to: end })) break;
      this.rowsUntilReview -= end - row;
      row = end;
      if (this.rowsUntilReview === 0) this.review(-1);
    }
    if (row > from && row < to) feed([{ rows, from: row, to }], this);
    return row > from;
  }

  protected reconsider(rows: number, bytes: number): void {
    this.#allRows += rows;
    this.#rows += rows;
    if (this.dense !== undefined) {
      this.dense.rows = this.#rows;
      this.mode = modeFor(this.dense);
      if (this.dense.strays > this.#rows * MAX_STRAY_SHARE) this.flush();
    } else if (this.mode === 'bypass') {
      if (this.#rows >= this.#rowsToBypass) this.flush();
    } else if (this.size + this.rowsUntilReview > MAX_KEYS || bytes >= MAX_BYTES) this.#onFull();
    else if (this.#allRows >= this.#nextDenseCheck) this.#tryDense();
  }

  #onFull(): void {
    if (this.#tryDense()) return;
    const [rows, keys] = [this.#rows, this.size];
    this.flush();
    if (rows >= keys * LEAST_ROWS_PER_KEY) return;
    this.mode = 'bypass';
    this.#rowsToBypass = rows * BYPASS_FACTOR;
  }

  #tryDense(): boolean {
    this.#nextDenseCheck = 2 * this.#allRows;
    if (!this.#mayBeDense()) return false;
    this.dense = DenseTotals.of(this.pairs(false), this.size, this.#rows, this.merge, this.#output);
    if (this.dense === undefined) return false;
    this.mode = modeFor(this.dense);
    this.clear();
    return true;
  }

  /** Samples three keys, so that a table of sparse keys is ruled out without building them all. */
  #mayBeDense(): boolean {
    const ids = [0, this.size >> 1, this.size - 1];
    return (
      this.size > 0 &&
      DenseTotals.fits(
        ids.map((id) => this.keyAt(id)),
        ids.map((id) => this.combinerAt(id)),
        this.#rows,
      )
    );
  }

  /** Passes on all that is held, and starts afresh with an empty table. */
  flush(): void {
    this.dense?.flush();
    feed(this.entries(false), this.#output);
    this.clear();
    this.mode = 'table';
    this.dense = undefined;
    this.#rows = 0;
  }
}
