// What core asks of whatever runs its plans.

import type { Monitor } from '../insight/monitor.js';
import type { FileTarget, ReadRequest } from '../plan/file-formats.js';
import type { FileInput, S3Settings } from '../plan/ops.js';
import type { Plan } from '../plan/plan.js';
import type { Shipped } from '../plan/refs.js';

export interface SparkSettings {
  readonly master: string;
  readonly home: string | undefined;
  readonly conf: Readonly<Record<string, string>>;
}

export interface Optimizing {
  /** A stage with fewer rows is done before compiling it would pay. */
  readonly leastCompiledRows: number;
}

export interface ExecutorSettings {
  readonly parallelism: number;
  /** In bytes. The executor picks one if the user did not. */
  readonly memoryLimit: number | undefined;
  readonly spillDir: string | undefined;
  readonly maxAttempts: number;
  readonly setup: Shipped | undefined;
  readonly inline: boolean;
  readonly progress: boolean;
  /** Set unless the user has turned the optimizer off. */
  readonly optimizing: Optimizing | undefined;
  readonly s3: S3Settings;
  /** Set if tasks are to run on a cluster. */
  readonly spark: SparkSettings | undefined;
}

/** How a plan's partitions are kept once computed. */
export interface Persistence {
  /** Whether they go to disk even while memory is free. */
  readonly onDisk: boolean;
  /** Whether the first job that needs any computes all, after which the lineage is cut. */
  readonly cutsLineage: boolean;
  /** Where a checkpoint's files go. */
  readonly folder?: string;
}

/** What an executor has of a plan at the moment. */
export interface Stored {
  readonly persistence: Persistence | undefined;
  readonly keptPartitions: number;
  /** Whether it is a shuffle whose map side has run. */
  readonly isShuffled: boolean;
  /** Whether it is a shuffle that some job has asked for, finished or not. */
  readonly isShuffleWanted: boolean;
}

/** Takes rows from the driver, copying each at once. */
export interface RowIntake {
  add(row: unknown): void;
  /** Makes the rows the content of a `data` plan. */
  finish(plan: Plan): void;
  abandon(): void;
}

/** One action. However many passes it makes, accumulators get each partition's updates once. */
export interface Job {
  /** Lists the files on servers that a plan reads, if that is still to do. Asking for its `count` would block instead. */
  list(plan: Plan): Promise<unknown> | undefined;
  /** The rows of the given partitions, or of all, in order. */
  collect(plan: Plan, partitions?: readonly number[]): Promise<unknown[]>;
  /** All rows in order, in batches, for a caller that keeps them. It fails before they fill the heap. */
  readAll(plan: Plan): AsyncIterable<unknown[]>;
  /** The rows in order, in batches, up to `limit`. A partition that is not reached has no effect. */
  scan(plan: Plan, limit: number): AsyncIterable<unknown[]>;
  /** The number of rows in each partition. */
  count(plan: Plan): Promise<number[]>;
  save(plan: Plan, target: FileTarget): Promise<void>;
  /** Must be called last. Waits for the job's tasks to stop, then hands updates to the accumulators. */
  end(failure?: { readonly error: unknown }): Promise<void>;
}

export interface Executor {
  /** Where it sends its events. */
  readonly monitor: Monitor;
  startJob(operation: string, signal: AbortSignal | undefined): Job;
  /** Tells of a source that has just been made, so that threads can start while the driver reads its functions. */
  expectRows(rows: number): void;
  takeRows(): RowIntake;
  filesOf(request: ReadRequest): FileInput;
  /** Starts, changes or, without `persistence`, ends the keeping of a plan's partitions. */
  keep(plan: Plan, persistence: Persistence | undefined): void;
  isCheckpointed(plan: Plan): boolean;
  stored(plan: Plan): Stored;
  /** What the optimizer has to say of each plan in a lineage. */
  explain(plan: Plan): ReadonlyMap<Plan, readonly string[]>;
  /** Has the threads keep a broadcast value until it is unreachable, or the returned function is called. */
  share(shipped: Shipped): () => void;
  stop(): Promise<void>;
}
