// What a file format implements: a reader, a writer, or both.
import type { Batch } from '#columns/batches/column.js';
import type { FileWarning } from '#core/files/warnings.js';
import type { Field, WriteFormat } from '#core/plan/file-formats.js';
import type { FileSplit } from '#core/plan/ops.js';
import type { FieldRange, Projection } from '#core/plan/projection.js';
import type { InputFile } from './input-file.js';
import type { ReadReport } from './read-report.js';

/** A test that rows must pass before anything else sees them. */
export interface Prefilter {
  /** All that it reads. */
  readonly projection: NonNullable<Projection>;
  readonly passes: (record: unknown) => boolean;
}

/** What a reader may leave out. It is right to ignore any of them. */
export interface ReadHints {
  readonly projection?: Projection;
  /** A row with a field outside its range is dropped. */
  readonly ranges?: readonly FieldRange[];
  /** Given only without a projection. */
  readonly prefilter?: Prefilter;
}

/** Gives the rows that a split owns. Reading is synchronous, so that `mapPartitions` can pull rows one at a time. */
export type SplitReader = (file: InputFile, split: FileSplit, report: ReadReport) => Iterable<Batch>;

export type TableFormat = Extract<WriteFormat, { type: 'csv' | 'parquet' }>;

/** What a writer found out about its columns. That of CSV says nothing if it was given them. */
export interface Inference {
  /** Those of this part's rows. */
  readonly columns: readonly Field[];
  /** Whether the part is a whole file with these columns. It is not if they changed after something was written. */
  readonly isComplete: boolean;
  /** Plain data that the format needs to give the part other columns. */
  readonly layout: unknown;
}

/** What a writer says about the part that it wrote. */
export interface PartReport {
  readonly inference?: Inference;
  readonly warnings?: readonly FileWarning[];
}

export interface WrittenPart {
  readonly file: InputFile;
  readonly report: PartReport;
}

/** A writer is done with a row or a batch when it returns, so the caller may change or reuse it. */
export interface PartWriter {
  write(row: unknown): void;
  /** Writes what `write` would for each row, or nothing. It leaves every refusal to `write`. */
  tryWriteBatch?(batch: Batch): boolean;
  /** The most rows that the next batch may have, if there is a limit. */
  readonly maxBatchRows?: number;
  finish(): PartReport;
}
