// What a context tells its listeners. All of it is plain data. Times are milliseconds since 1970, with fractions.
import type { CallSite } from '#closures/inspection/stack.js';

export type { CallSite };

export type Status = 'succeeded' | 'failed' | 'cancelled';

/** An RDD that a stage computes or reads. */
export interface StepInfo {
  readonly rddId: number;
  /** The method that made it, such as `map`. */
  readonly operation: string;
  /** From `setName()`. */
  readonly name: string | undefined;
  readonly site: CallSite | undefined;
  readonly partitions: number;
  /** The size of its functions with all that they captured. Each task decodes a copy. */
  readonly captureBytes: number;
  /** The variable that seems to take the most of a large capture. */
  readonly largestCapture: string | undefined;
  /** For files with fields, or a step that parses JSON: which fields are read, or why all are. */
  readonly reads: string | undefined;
}

/** The kinds of stage that run no steps, and work on the blocks of a shuffle. */
export type BlockStageKind = 'ranges' | 'regroup' | 'keys';

export const worksOnBlocks = (kind: string): boolean => kind === 'ranges' || kind === 'regroup' || kind === 'keys';

export interface StageInfo {
  readonly jobId: number;
  readonly stageId: number;
  /**
   * What its tasks make: a shuffle's blocks, a sort's ranges, the regrouped rows of a shuffle into very many
   * partitions, a filter of the keys on a join's smaller side, kept partitions, row counts or the action's result.
   */
  readonly kind: 'shuffle' | BlockStageKind | 'cache' | 'checkpoint' | 'count' | 'result';
  /** The method that the stage works for, and where that was called. */
  readonly operation: string;
  readonly site: CallSite | undefined;
  /** The RDD that it ends in. A later stage lists that among its `inputs`. */
  readonly rddId: number;
  readonly partitions: number;
  /** The most tasks that it will run, retries aside. */
  readonly tasks: number;
  /** Whether it stops once it has enough rows, as for `take()`. */
  readonly stopsEarly: boolean;
  /** What it computes, each RDD after those that it is made from. */
  readonly steps: readonly StepInfo[];
  /** The stored RDDs that it reads. */
  readonly inputs: readonly (StepInfo & { readonly from: 'shuffle' | 'cache' })[];
}

export interface Metrics {
  /** Milliseconds of work in the thread, without starting the thread or sending the task. */
  readonly runTime: number;
  /** Rows read from sources, shuffles and caches. */
  readonly rowsIn: number;
  /** Rows counted, returned, saved, cached or shuffled, after any merging by key. */
  readonly rowsOut: number;
  readonly shuffleBytesRead: number;
  readonly shuffleBytesWritten: number;
  /** Bytes that went to disk for lack of memory. */
  readonly spilledBytes: number;
  /** Rows that went through compiled functions. */
  readonly compiledRows: number;
  /** Rows that did not fit the compiled code, and went through the ordinary functions instead. */
  readonly slowRows: number;
}

/** The commonest key in a sample of an oversized partition of a shuffle. */
export interface HotKey {
  /** The key as an error message would quote it. */
  readonly key: string;
  /** An estimate of its rows. */
  readonly rows: number;
}

export interface JobStartEvent {
  readonly type: 'jobStart';
  readonly time: number;
  readonly jobId: number;
  /** The action, such as `collect`. */
  readonly operation: string;
  readonly site: CallSite | undefined;
  /** How many tasks can run at once. */
  readonly threads: number;
}

interface Ending {
  readonly status: Status;
  /** Milliseconds since the start. */
  readonly duration: number;
}

export interface JobEndEvent extends Omit<JobStartEvent, 'type'>, Ending {
  readonly type: 'jobEnd';
  /** The message of the error that the action rejects with. */
  readonly error: string | undefined;
  /** The sums over its tasks that succeeded. */
  readonly metrics: Metrics;
}

export interface StageStartEvent extends StageInfo {
  readonly type: 'stageStart';
  readonly time: number;
}

export interface StageEndEvent extends Omit<StageStartEvent, 'type'>, Ending {
  readonly type: 'stageEnd';
  /** The sums over its tasks that succeeded. */
  readonly metrics: Metrics;
}

/** One attempt at a task has been given a thread. */
export interface TaskStartEvent {
  readonly type: 'taskStart';
  readonly time: number;
  readonly jobId: number;
  readonly stageId: number;
  readonly partitionId: number;
  /** From 0. */
  readonly attempt: number;
  /** From 0. */
  readonly thread: number;
}

export interface TaskEndEvent extends Omit<TaskStartEvent, 'type'>, Ending {
  readonly type: 'taskEnd';
  /** What failed the attempt. */
  readonly error: string | undefined;
  /** All 0 unless the attempt succeeded. */
  readonly metrics: Metrics;
  readonly hotKey: HotKey | undefined;
}

/** The events of `sc.on()`, by name. */
export interface ContextEvents {
  jobStart: JobStartEvent;
  jobEnd: JobEndEvent;
  stageStart: StageStartEvent;
  stageEnd: StageEndEvent;
  taskStart: TaskStartEvent;
  taskEnd: TaskEndEvent;
}

export type ContextEvent = ContextEvents[keyof ContextEvents];
