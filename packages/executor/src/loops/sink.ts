// What a loop can push its rows into.
import type { KeyTable } from '../kernels/key-table.js';
import type { PairQueue } from '../kernels/pair-queue.js';

/** A function that is ready to call, and a name for its code: loops are compiled once per combination of those. */
export interface Callable {
  readonly call: (...args: unknown[]) => unknown;
  readonly code: string;
}

/** Takes rows of any kind. Its methods return true once it has had enough. */
export interface RowSink {
  readonly kind: 'rows';
  add(row: unknown): boolean;
  /** For a row that the loop holds as a key and a value. */
  addPair(key: unknown, value: unknown): boolean;
}

export interface PairSink {
  readonly kind: 'pairs';
  readonly operation: string;
  /** Where the loop leaves pairs of numbers. */
  readonly queue: PairQueue;
  /** Takes what is in the queue. */
  settle(): void;
  add(key: unknown, value: unknown): void;
}

export interface FoldSink {
  readonly kind: 'fold' | 'awaitingFold';
  readonly add: Callable;
  started: boolean;
  state: unknown;
  /** Copies a row that becomes the state. */
  keep(row: unknown): unknown;
}

/** Folds values by key. The loop does the work for a key that is in the table, and leaves the rest to the sink. */
export interface CombineSink {
  readonly kind: 'combine';
  readonly operation: string;
  readonly create: Callable;
  readonly merge: Callable;
  readonly table: KeyTable;
  /** By key ID. */
  readonly combiners: unknown[];
  /** Whether new keys go into the table, or to `pass`. */
  readonly admits: boolean;
  /** Set while the table is empty and stays so, and all rows go straight here. */
  readonly bypass: PairSink | undefined;
  /** Rows left until the next `review`. */
  fuel: number;
  keep(value: unknown): unknown;
  pass(key: unknown, value: unknown): void;
  /** `id` is that of the last row's key, or -1. */
  review(id: number): void;
}

export type Sink = RowSink | PairSink | FoldSink | CombineSink;
