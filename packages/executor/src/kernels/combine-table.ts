import {
  ArrayColumn,
  type Batch,
  batchesOf,
  type Column,
  PairColumn,
  ReorderedColumn,
} from '#columns/batches/column.js';
import { sizeOf } from '#columns/memory/size.js';
import type { CompiledCombiner } from '#compiler/kernels/combiner.js';
import { feed } from '#compiler/loops/loop.js';
import type { Callable, Sink, TableSink } from '#compiler/loops/sink.js';
import { keyIndexFor } from '../keys/key-index.js';
import { hasRoom, tooLarge } from '../memory/heap.js';
import { ColumnarTable } from './columnar-table.js';
import { KeyTable } from './key-table.js';
import type { Workspace } from './workspace.js';

export interface Combining {
  readonly operation: string;
  readonly create: Callable;
  readonly merge: Callable;
  /** Whether rows come straight from blocks, and so belong to nobody else. */
  readonly ownsRows: boolean;
  /** Set if rows that come in columns may be combined in columns. */
  readonly columns?: { readonly compiled: CompiledCombiner | undefined } | undefined;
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
const MAX_UNIFORM_BYTES = 512;
const LEAST_HEAP_CHECK_BYTES = 8 << 20;
/** A few rows, such as a header, may come one by one before the first batch of columns. */
const MAX_KEYS_TO_MOVE = 256;

/**
 * A combiner per key, and an estimate of their size. Subclasses decide what happens when it is full. Reviews come after
 * the same rows and see the same sizes, whether the content lies in columns or not.
 */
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
  #columns: Combining['columns'];
  #columnar: ColumnarTable | undefined;
  #interval = FIRST_REVIEW_ROWS;
  #rowsUntilMeasure = 0;
  #rowsSinceClear = 0;
  #bytesPerKey = 0;
  /** Set if the last measure found small combiners of one size, among so many keys. */
  #uniform: { readonly combinerBytes: number; readonly keys: number } | undefined;
  /** The keys that reviews happened to land on, which are the frequent ones: their combiners may be far the largest. */
  #watched: number[] = [];

  constructor(workspace: Workspace, { operation, create, merge, ownsRows, columns }: Combining) {
    this.workspace = workspace;
    this.operation = operation;
    this.create = create;
    this.merge = merge;
    this.#ownsRows = ownsRows;
    this.#columns = columns;
  }

  abstract add(key: unknown, value: unknown): void;

  /** Whether all rows go into the table at the moment. */
  protected abstract get takesAllRows(): boolean;

  get isColumnar(): boolean {
    return this.#columnar !== undefined && this.takesAllRows;
  }

  /** The number of keys. */
  protected get size(): number {
    return this.#columnar?.size ?? this.combiners.length;
  }

  protected keyAt(id: number): unknown {
    return this.#columnar ? this.#columnar.keyAt(id) : this.table.keys[id];
  }

  protected combinerAt(id: number): unknown {
    return this.#columnar ? this.#columnar.combinerAt(id) : this.combiners[id];
  }

  #combinerBytesAt(id: number): number {
    return this.#columnar?.combinerBytesAt(id) ?? sizeOf(this.combiners[id]);
  }

  tryAddBatch({ rows, from, to }: Batch): boolean {
    const columnar = rows instanceof PairColumn && from < to && this.takesAllRows && this.#columnarFor(rows.keys, from);
    if (!columnar) return false;
    columnar.startBatch(rows.values);
    let row = from;
    while (row < to && this.isColumnar) {
      const end = Math.min(to, row + this.rowsUntilReview);
      const reached = columnar.addRows(rows.keys, row, end);
      this.rowsUntilReview -= reached - row;
      row = reached;
      if (reached < end) this.leaveColumns();
      else if (this.rowsUntilReview === 0) this.review(columnar.lastId);
    }
    if (row < to) feed([{ rows, from: row, to }], this as TableSink as Sink);
    return true;
  }

  #columnarFor(keys: Column, row: number): ColumnarTable | undefined {
    if (this.#columnar !== undefined || this.#columns === undefined) return this.#columnar;
    const index = this.size <= MAX_KEYS_TO_MOVE ? keyIndexFor(keys, row) : undefined;
    if (index !== undefined && this.table.keys.every((key) => index.idOf(key) >= 0)) {
      this.#columnar = new ColumnarTable(index, this, this.#columns.compiled);
      this.table.clear();
    }
    this.#columns = undefined;
    return this.#columnar;
  }

  /** Moves the content to `table` and `combiners`, for good. */
  protected leaveColumns(): void {
    const columnar = this.#columnar;
    this.#columnar = this.#columns = undefined;
    columnar?.box();
    for (let id = 0; columnar && id < columnar.size; id++) this.table.idOf(this.workspace.copy(columnar.keyAt(id)));
  }

  /** Merges one row into the table. Gives the ID of its key, or -1 if that was new. */
  protected mergeRow(key: unknown, value: unknown): number {
    if (this.#columnar !== undefined) {
      if (!this.#columnar.isMostlySlow && this.#columnar.tryAdd(key, value)) return this.#columnar.lastId;
      this.leaveColumns();
    }
    const { table, combiners } = this;
    const [create, merge] = [this.create.call, this.merge.call];
    const id = table.find(key);
    if (id < 0) {
      table.add(this.keep(key));
      combiners.push(create(this.keep(value)));
    } else {
      const result = merge(combiners[id], value);
      combiners[id] = typeof result === 'object' && result === value ? this.keep(result) : result;
    }
    return id;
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
    if (this.#rowsUntilMeasure <= 0 && !this.#isAsMeasured(id)) this.#measure();
    const bytes = this.#bytesPerKey * this.size;
    const rowsToGrow = Math.ceil(this.#rowsSinceClear * Math.max(GROWTH_SHARE, GROWTH_BYTES / (bytes + 1)));
    this.#rowsUntilMeasure = Math.min(this.#rowsUntilMeasure, rowsToGrow);
    this.rowsUntilReview = this.#interval = Math.min(rows * 2, rowsToGrow, MAX_REVIEW_ROWS) | 0;
    if (bytes > LEAST_HEAP_CHECK_BYTES && !hasRoom(this.#longestWatched())) {
      throw tooLarge(this.operation, 'what it has gathered for one key', 'Keep a summary per key, not all its rows.');
    }
    this.reconsider(rows, bytes);
  }

  /** Where all sampled combiners had one size, one more look shows that the last measure still holds. */
  #isAsMeasured(id: number): boolean {
    const { size } = this;
    const looked = id < 0 ? size - 1 : id;
    if (this.#uniform === undefined || size === 0 || size > this.#uniform.keys * (1 + GROWTH_SHARE)) return false;
    return this.#combinerBytesAt(looked) === this.#uniform.combinerBytes;
  }

  #measure(): void {
    const { size } = this;
    const sizes = new Set<number>();
    const sizeAt = (id: number): number => {
      const bytes = this.#combinerBytesAt(id);
      sizes.add(bytes);
      return SLOT_BYTES + sizeOf(this.keyAt(id)) + bytes;
    };
    const others: number[] = [];
    const stride = Math.ceil(size / SAMPLED_ENTRIES);
    for (let id = size - 1; id >= 0; id -= stride) if (!this.#watched.includes(id)) others.push(id);
    const [watchedBytes, otherBytes] = [this.#watched, others].map((ids) =>
      ids.reduce((sum, id) => sum + sizeAt(id), 0),
    );
    const unwatchedBytes = (otherBytes / (others.length || 1)) * (size - this.#watched.length);
    this.#bytesPerKey = (watchedBytes + unwatchedBytes) / (size || 1);
    const [combinerBytes] = sizes;
    this.#uniform = sizes.size === 1 && combinerBytes <= MAX_UNIFORM_BYTES ? { combinerBytes, keys: size } : undefined;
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
    this.#columnar?.clear();
    this.combiners.length = 0;
    this.#watched = [];
    this.#uniform = undefined;
    // Within a review this is 0. Otherwise the next one will add all rows since the last.
    this.#rowsSinceClear = this.rowsUntilReview - this.#interval;
    this.#rowsUntilMeasure = 0;
  }

  /** The keys with their combiners, in hash order if `ordered`. */
  protected entries(ordered: boolean): Iterable<Batch> {
    return batchesOf(this.pairs(ordered), 0, this.size);
  }

  /** The table's keys and combiners as one column of pairs. */
  protected pairs(ordered: boolean): PairColumn {
    if (this.#columnar !== undefined) return this.#columnar.entries(ordered);
    const order = ordered ? this.table.idsByHash() : undefined;
    const [keys, combiners] = [this.table.keys, this.combiners].map((values) =>
      order === undefined ? new ArrayColumn(values) : new ReorderedColumn(values, order),
    );
    return new PairColumn(keys, combiners);
  }
}
