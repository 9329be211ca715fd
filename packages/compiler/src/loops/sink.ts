// What a loop can push its rows into.

import type { Batch } from '#columns/batches/column.js';
import type { Numbers } from '#columns/encodings/numbers.js';
import type { DenseTotals } from './dense-totals.js';

/** A function that is ready to call, and a name for its code: loops are compiled once per combination of those. */
export interface Callable {
  readonly call: (...args: unknown[]) => unknown;
  readonly code: string;
}

interface BatchTaker {
  /** Takes a whole batch column by column, as if row by row. If it cannot, it takes no row and gives false. */
  tryAddBatch?(batch: Batch): boolean;
}

/** Takes rows of any kind. Its methods return true once it has had enough. */
export interface RowSink extends BatchTaker {
  readonly kind: 'rows';
  add(row: unknown): boolean;
  /** For a row that the loop holds as a key and a value. */
  addPair(key: unknown, value: unknown): boolean;
}

/** Loops queue pairs of numbers, since a short loop per column costs far less than a chain of calls per row. */
export const QUEUE_ROWS = 2048;

export interface PairSink extends BatchTaker {
  readonly kind: 'pairs';
  readonly operation: string;
  add(key: unknown, value: unknown): void;
  /** Takes up to `QUEUE_ROWS` pairs at once. How they were batched must make no difference to what the sink writes. */
  addNumbers(keys: Numbers, values: Numbers): void;
}

export interface FoldSink extends BatchTaker {
  readonly kind: 'fold' | 'awaitingFold';
  readonly planId: number;
  readonly add: Callable;
  started: boolean;
  state: unknown;
  /** Copies a row that becomes the state. */
  keep(row: unknown): unknown;
}

/** Numbers distinct keys from 0. A search gives the key's ID or -1, and `add` takes the key that was just missed. */
export interface KeyIndex {
  find(key: unknown): number;
  findInteger(key: number): number;
  add(key: unknown): number;
}

/** Folds values by key. The loop does the work for a key that is in the table, and leaves the rest to the sink. */
export interface TableSink extends BatchTaker {
  readonly operation: string;
  readonly create: Callable;
  readonly merge: Callable;
  readonly table: KeyIndex;
  /** While this is set, `table` and `combiners` are not in use, and each row goes to `add`. */
  readonly isColumnar: boolean;
  /** Does for one row what the loops do. */
  add(key: unknown, value: unknown): void;
  /** By key ID. */
  readonly combiners: unknown[];
  /** Rows left until the next `review`. */
  rowsUntilReview: number;
  keep(value: unknown): unknown;
  /** `id` is that of the last row's key, or -1. */
  review(id: number): void;
}

export interface CombineSink extends TableSink {
  readonly kind: 'combine';
  /** Set while the table takes no new keys, whose rows go here instead. */
  readonly overflow: PairSink | undefined;
}

/**
 * Where a reducer's rows go: into its table, straight into its dense totals, or to its `bypass`. Only a review changes
 * it.
 */
export type ReduceMode = 'table' | 'dense' | 'bypass';

export interface ReduceSink extends TableSink {
  readonly kind: 'reduce';
  readonly mode: ReduceMode;
  readonly dense: DenseTotals | undefined;
  readonly bypass: PairSink;
}

export type Sink = RowSink | PairSink | FoldSink | CombineSink | ReduceSink;
