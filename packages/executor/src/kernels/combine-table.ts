import { ArrayColumn, type Batch, batchesOf, PairColumn, ReorderedColumn } from '#columns/batches/column.js';
import { sizeOf } from '#columns/memory/size.js';
import type { Callable, TableSink } from '#compiler/loops/sink.js';
import { hasRoom, tooLarge } from '../memory/heap.js';
import { KeyTable } from './key-table.js';
import type { Workspace } from './workspace.js';

export interface Combining {
  readonly operation: string;
  readonly create: Callable;
  readonly merge: Callable;
  /** Whether rows come straight from blocks, and so belong to nobody else. */
  readonly ownsRows: boolean;
}

/** A key's share of the slots, at their emptiest. */
const SLOT_BYTES = 48;
const SAMPLED_ENTRIES = 16;
const WATCHED_ENTRIES = 8;
/** Reviews start early, in case rows are huge, and thin out. */
const FIRST_REVIEW_ROWS = 2;
const MAX_REVIEW_ROWS = 4096;
/** Between two reviews the table may grow by this share of its size, or by this many bytes. */
const GROWTH_SHARE = 1 / 8;
const GROWTH_BYTES = 1 << 20;
const LEAST_HEAP_CHECK_BYTES = 8 << 20;

/** A combiner per key, and an estimate of their size. Subclasses decide what happens when it is full. */
export abstract class CombineTable implements TableSink {
  readonly operation: string;
  readonly create: Callable;
  readonly merge: Callable;
  readonly table = new KeyTable();
  // Not a literal, whose elements V8 would box for every table once one has held objects.
  readonly combiners: unknown[] = Array.of();
  rowsUntilReview = FIRST_REVIEW_ROWS;
  protected readonly workspace: Workspace;
  readonly #ownsRows: boolean;
  #interval = FIRST_REVIEW_ROWS;
  #rowsUntilMeasure = 0;
  #rowsSinceClear = 0;
  #bytesPerKey = 0;
  /** The keys that reviews happened to land on, which are the frequent ones: their combiners may be far the largest. */
  #watched: number[] = [];

  constructor(workspace: Workspace, { operation, create, merge, ownsRows }: Combining) {
    this.workspace = workspace;
    this.operation = operation;
    this.create = create;
    this.merge = merge;
    this.#ownsRows = ownsRows;
  }

  /** Called now and then with the rows since the last call and the table's size. Both follow from the data alone. */
  protected abstract reconsider(rows: number, bytes: number): void;

  keep(value: unknown): unknown {
    return this.#ownsRows || typeof value === 'number' ? value : this.workspace.copy(value);
  }

  review(id: number): void {
    const rows = this.#interval;
    this.#rowsSinceClear += rows;
    if (id >= 0 && !this.#watched.includes(id) && this.#watched.unshift(id) > WATCHED_ENTRIES) this.#watched.pop();
    this.#rowsUntilMeasure -= rows;
    if (this.#rowsUntilMeasure <= 0) this.#measure();
    const bytes = this.#bytesPerKey * this.combiners.length;
    const rowsToGrow = Math.ceil(this.#rowsSinceClear * Math.max(GROWTH_SHARE, GROWTH_BYTES / (bytes + 1)));
    this.#rowsUntilMeasure = Math.min(this.#rowsUntilMeasure, rowsToGrow);
    this.rowsUntilReview = this.#interval = Math.min(rows * 2, rowsToGrow, MAX_REVIEW_ROWS) | 0;
    if (bytes > LEAST_HEAP_CHECK_BYTES && !hasRoom(this.#longestWatched())) {
      throw tooLarge(this.operation, 'what it has gathered for one key', 'Keep a summary per key, not all its rows.');
    }
    this.reconsider(rows, bytes);
  }

  #measure(): void {
    const { combiners } = this;
    const sizeAt = (id: number): number => SLOT_BYTES + sizeOf(this.table.keys[id]) + sizeOf(combiners[id]);
    const others: number[] = [];
    const stride = Math.ceil(combiners.length / SAMPLED_ENTRIES);
    for (let id = combiners.length - 1; id >= 0; id -= stride) if (!this.#watched.includes(id)) others.push(id);
    const [watchedBytes, otherBytes] = [this.#watched, others].map((ids) =>
      ids.reduce((sum, id) => sum + sizeAt(id), 0),
    );
    const unwatchedBytes = (otherBytes / (others.length || 1)) * (combiners.length - this.#watched.length);
    this.#bytesPerKey = (watchedBytes + unwatchedBytes) / (combiners.length || 1);
    // Measuring a dictionary takes time in proportion to its size, so large combiners are measured less often.
    this.#rowsUntilMeasure = (watchedBytes + otherBytes) / 256;
  }

  #longestWatched(): number {
    return Math.max(
      0,
      ...this.#watched.map((id) => (Array.isArray(this.combiners[id]) ? this.combiners[id].length : 0)),
    );
  }

  protected clear(): void {
    this.table.clear();
    this.combiners.length = 0;
    this.#watched = [];
    // Within a review this is 0. Otherwise the next one will add all rows since the last.
    this.#rowsSinceClear = this.rowsUntilReview - this.#interval;
    this.#rowsUntilMeasure = 0;
  }

  /** The keys with their combiners, in hash order if `ordered`. */
  protected entries(ordered: boolean): Iterable<Batch> {
    const order = ordered ? this.table.idsByHash() : undefined;
    const [keys, combiners] = [this.table.keys, this.combiners].map((values) =>
      order === undefined ? new ArrayColumn(values) : new ReorderedColumn(values, order),
    );
    return batchesOf(new PairColumn(keys, combiners), 0, this.combiners.length);
  }
}
