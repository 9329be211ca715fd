// What a file format implements: a reader, a writer, or both.
import type { Batch } from '#columns/batches/column.js';
import type { FileWarning } from '#core/files/warnings.js';
import type { Field, WriteFormat } from '#core/plan/file-formats.js';
import type { FileSplit } from '#core/plan/ops.js';
import type { InputFile } from './input-file.js';
import type { ReadReport } from './read-report.js';

/** Gives the rows that a split owns. Reading is synchronous, so that `mapPartitions` can pull rows one at a time. */
export type SplitReader = (file: InputFile, split: FileSplit, report: ReadReport) => Iterable<Batch>;

export type TableFormat = Extract<WriteFormat, { type: 'csv' | 'parquet' }>;

/** A draft holds the rows of a table whose columns are not known yet. */
export type PartFormat = WriteFormat | { readonly type: 'draft'; readonly table: TableFormat };

/** What a writer says about the part that it wrote. */
export interface PartReport {
  readonly columns?: readonly Field[];
  readonly warnings?: readonly FileWarning[];
}

export interface PartWriter {
  /** It is done with the row when it returns, so the caller may change or reuse the row. */
  write(row: unknown): void;
  finish(): PartReport;
}
