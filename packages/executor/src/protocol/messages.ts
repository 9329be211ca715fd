// Everything that crosses between the driver and a thread. It is all plain data, and running a task needs nothing
// but these and the blocks that they point at.

import type { ErrorCode } from '#base/errors.js';
import type { SerializedClosure } from '#closures/format/serialized-closure.js';
import type { BlockTable } from '#columns/blocks/block.js';
import type { Program } from '#compiler/evaluator/control-flow.js';
import type { CombinerProgram } from '#compiler/kernels/combiner.js';
import type { StepProgram } from '#compiler/kernels/steps.js';
import type { PrefilterPlan } from '#compiler/planning/prefilter.js';
import type { CallSite, HotKey, Metrics } from '#core/insight/events.js';
import type { CsvType, FileSource, FolderPartitioning, WriteFormat } from '#core/plan/file-formats.js';
import type { Exchange, FileSplit, Op, Ordering } from '#core/plan/ops.js';
import type { FieldRange, Projection } from '#core/plan/projection.js';
import type { PartReport } from '#formats/io/format.js';
import type { Download, FileVersion, StagedFile, Staging } from '#stores/common/store.js';
import type { StoredBlocks } from '../blocks/block-index.js';
import type { Footprint, StorageSettings } from '../blocks/storage.js';
import type { ThreadBudget } from '../memory/budget.js';

/** An operation as a task sees it: sources and shuffles have become the places where their rows lie. */
export type NodeOp =
  | Exclude<Op, { kind: 'data' | 'shuffle' | 'files' }>
  | {
      readonly kind: 'files';
      readonly source: FileSource;
      readonly splits: readonly FileSplit[];
      readonly projection?: Projection;
      readonly ranges?: readonly FieldRange[];
      /** For each split, whether a filter drops all its rows for their folders' columns. */
      readonly ruledOut?: readonly boolean[];
      readonly prefilter?: PrefilterPlan;
    }
  /** `bucketBits` is set for a shuffle that was cut into hash buckets. */
  | ({ readonly kind: 'stored'; readonly bucketBits?: number; readonly shuffle?: ShuffleBalance } & StoredBlocks)
  | ({ readonly kind: 'runs'; readonly ordering: Ordering; readonly shuffle: ShuffleBalance } & StoredBlocks);

export type StoredOp = Extract<NodeOp, { kind: 'stored' | 'runs' }>;

/** Marks a partition of a shuffle. A `skewed` one holds pairs, and far more than the others: its task looks for why. */
export type ShuffleBalance = 'even' | 'skewed';

/** The plan and partition that a function runs for. */
export interface Site {
  readonly operation: string;
  readonly planId: number;
  readonly partition: number;
  /** Where the user called the operation. Only the driver reads it. */
  readonly callSite?: CallSite | undefined;
}

/** One partition of one plan within a task. */
export interface TaskNode extends Site {
  readonly op: NodeOp;
  /** Indexes of other nodes. */
  readonly inputs: readonly number[];
  /** For `zipWithIndex`, the number of rows in earlier partitions. */
  readonly offset: number;
}

/** A file that a save's task has made. */
export interface WrittenFile extends StagedFile {
  /** Where it belongs within the output, such as `year=2025`. */
  readonly folder: string;
  readonly report: PartReport;
}

export interface ReadableFile extends WrittenFile {
  readonly version: FileVersion;
}

export interface SaveReport {
  readonly files: readonly WrittenFile[];
  /** The type of each column of `partitionBy` that the task's rows have. */
  readonly folderTypes?: ReadonlyMap<string, CsvType | 'unknown'>;
}

export interface PartOutput {
  readonly staging: Staging;
  /** The name that the files will have in their folders, or '' for a single file. Parts to be joined have none. */
  readonly place?: string | undefined;
  readonly format: WriteFormat;
  readonly partitioning?: FolderPartitioning | undefined;
  /** A part to be copied with the format's columns, or parts to be made one. The task then has no rows of its own. */
  readonly repairs?: ReadableFile;
  readonly joins?: readonly ReadableFile[];
}

export type Output =
  | { readonly kind: 'count' }
  /** Without `keptAs`, the driver reads them. */
  | {
      readonly kind: 'blocks';
      readonly limit: number;
      readonly onDisk: boolean;
      readonly keptAs?: 'cache' | 'checkpoint';
    }
  /** These write files that are named after the task's `owner`. */
  | ({ readonly kind: 'part' } & PartOutput)
  | { readonly kind: 'objectFile'; readonly staging: Staging; readonly place: string }
  | {
      readonly kind: 'shuffle';
      readonly site: Site;
      readonly exchange: Exchange;
      readonly sources: number;
      readonly count: number;
      /** If it is set, the task writes indexes, and takes so many neighbouring partitions together. */
      readonly groupSize?: number | undefined;
      /** Encoded, for a placement among more than one range. */
      readonly bounds: Uint8Array | undefined;
      /** For one side of a join, the keys of the other side. Rows with other keys may be dropped. */
      readonly keyFilter: Uint8Array | undefined;
    };

/** The functions that may be compiled, by the ID of their plan. */
export interface Programs {
  readonly steps: ReadonlyMap<number, StepProgram>;
  readonly combiners: ReadonlyMap<number, CombinerProgram>;
  readonly comparators: ReadonlyMap<number, Program>;
}

interface SortWork extends StoredBlocks {
  readonly site: Site;
  readonly ordering: Ordering;
}

export type Work =
  /** Computes the first node. It has `programs` if it is large enough to gain from compiling. */
  | {
      readonly kind: 'compute';
      readonly nodes: readonly TaskNode[];
      readonly output: Output;
      readonly programs?: Programs | undefined;
    }
  /** Makes a filter of so many bytes from the keys in the blocks. */
  | ({ readonly kind: 'keyFilter'; readonly site: Site; readonly bytes: number } & StoredBlocks)
  /** Chooses the bounds of `count` ranges from samples. */
  | ({ readonly kind: 'bounds'; readonly count: number; readonly groupSize: number | undefined } & SortWork)
  /**
   * Cuts sorted runs at the bounds. If the ranges are to be `sentApart`, a block that lies in several is written anew
   * for each.
   */
  | ({
      readonly kind: 'cut';
      readonly count: number;
      readonly bounds: Uint8Array;
      readonly sentApart?: boolean;
    } & SortWork)
  /** Sends the rows of one group of partitions on to their own partitions. A sort's are merged, and cut at `bounds`. */
  | ({
      readonly kind: 'regroup';
      readonly site: Site;
      readonly exchange: Exchange;
      readonly count: number;
      readonly groupSize: number;
      readonly bounds: Uint8Array | undefined;
    } & StoredBlocks);

/** Whether a shuffle's map tasks write runs that get their partitions only when they are cut. */
export const isCutLater = ({ exchange, count }: { readonly exchange: Exchange; readonly count: number }): boolean =>
  exchange.type === 'sort' && exchange.placement === undefined && count > 1;

/** One attempt. Functions and classes are named by their registered IDs. */
export interface Task {
  /** Marks the memory and files that the attempt writes. */
  readonly owner: number;
  readonly partition: number;
  readonly attempt: number;
  readonly work: Work;
  /** All the serialized closures that it uses. */
  readonly closures: readonly string[];
  /** The classes that stored rows may mention, as class ID and serialized closure ID. */
  readonly classes: readonly (readonly [string, string])[];
}

export interface Request {
  readonly task: Task;
  /** The serialized closures that the thread does not have yet. */
  readonly register: readonly SerializedClosure[];
  readonly forget: readonly string[];
}

/** What one function's partition added to one accumulator. */
export interface Update {
  readonly handle: string;
  readonly planId: number;
  readonly partition: number;
  /** Tells a shuffle's map side from its reduce side, whose partition numbers overlap. */
  readonly mapSide: boolean;
  readonly bytes: Uint8Array;
}

/** What a piece of work gave. */
export interface TaskResult {
  readonly rows?: number;
  readonly blocks?: BlockTable;
  /** See `WrittenBlocks`. */
  readonly slotTotals?: Float64Array;
  /** Given for an index that lies on disk, where the driver could not read it once the file is lost. */
  readonly digest?: number;
  readonly footprint?: Footprint;
  readonly bounds?: Uint8Array;
  /** The bounds between groups of partitions. */
  readonly groupBounds?: Uint8Array;
  readonly keyFilter?: Uint8Array;
  readonly report?: SaveReport;
  /** The file of a checkpoint's partition. */
  readonly staged?: StagedFile;
  /** The names of the driver's settings that the thread lacks. */
  readonly lostSettings?: readonly string[];
  readonly downloads?: readonly Download[];
  /** The types of a few keys that a map task met. */
  readonly keyTypes?: readonly string[];
}

export interface Measurement {
  readonly metrics: Metrics;
  readonly hotKey: HotKey | undefined;
}

export type Classes = readonly (readonly [classId: string, serialized: SerializedClosure])[];

export type Reply =
  | {
      readonly kind: 'done';
      readonly product: TaskResult;
      readonly updates: readonly Update[];
      readonly classes: Classes;
      readonly measurement: Measurement;
    }
  /** If the task is `stillRunning`, its thread must be replaced. */
  | {
      readonly kind: 'threw';
      readonly thrown: Uint8Array;
      readonly message: string;
      /** Set for Kindling's own errors. */
      readonly code: ErrorCode | undefined;
      readonly classes: Classes;
      readonly stillRunning: boolean;
      /** The step at fault, and the place in a file of the row that it failed on. */
      readonly fault?: { readonly planId: number; readonly place: string | undefined } | undefined;
    }
  | { readonly kind: 'lost'; readonly file: number; readonly message: string };

/** Given to a thread when it starts. */
export interface ThreadSettings extends StorageSettings, ThreadBudget {
  /** The serialized closure ID of the `setup` function. */
  readonly setup: string | undefined;
  /** On a cluster, the folder that holds copies of the driver's modules. */
  readonly moduleRoot?: string;
  /** Shared memory in which the running task says how far it is. There is none unless progress is shown. */
  readonly gauge?: Float64Array | undefined;
}

/** The fields of a gauge. They are only shown, so they are read and written without atomics. */
export const GAUGE = { rows: 0, fraction: 1, length: 2 } as const;

/** What a thread tells the driver while a task runs. */
export type Notice =
  | { readonly kind: 'output'; readonly stream: 'stdout' | 'stderr'; readonly chunk: string | Uint8Array }
  | { readonly kind: 'spilling' }
  | { readonly kind: 'halted' }
  | { readonly kind: 'process'; readonly pid: number; readonly running: boolean };

/** The states of the shared word through which a thread asks to start a child process. */
export const Gate = { open: 0, starting: 1, closed: 2 } as const;

/** The states of the shared word that says whether a thread can be ended: at once, unless it has `loaded` an add-on. */
export const AddOnState = { none: 0, loaded: 1, halting: 2, halted: 3 } as const;

/** The key of the symbol under which such a thread's `process` has the function that prepares its end. */
export const HALT_FUNCTION = 'kindling.halt';

/** The plan whose output or blocks a piece of work handles, apart from its nodes. */
export function ownSiteOf(work: Work): Site | undefined {
  if (work.kind !== 'compute') return work.site;
  return work.output.kind === 'shuffle' ? work.output.site : undefined;
}
