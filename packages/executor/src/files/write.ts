// The way in for tasks that write files. A format's code is loaded when it is first used.
import { join } from 'node:path';
import type { Field, WriteFormat } from '#core/files/formats.js';
import type { FileWarning } from '#core/files/warnings.js';
import type { Realm } from '#core/functions/realm.js';
import { rowText } from '#core/row-text.js';
import type { RowSink } from '../loops/sink.js';
import type { Attempt } from '../task/attempt.js';
import { PartFile } from './part-file.js';

export type TableFormat = Extract<WriteFormat, { type: 'csv' | 'parquet' }>;

export interface PartOutput {
  /** The file is made in here, and named after the attempt's owner. */
  readonly folder: string;
  /** A draft holds the rows of a table whose columns are not known yet. */
  readonly format: WriteFormat | { readonly type: 'draft'; readonly table: TableFormat };
}

/** What a task says about its part. The driver hears only the attempt that it accepts. */
export interface PartReport {
  readonly columns?: readonly Field[];
  readonly warnings?: readonly FileWarning[];
}

export interface PartWriter {
  /** Is done with the row when it returns, so the caller may change or reuse it. */
  write(row: unknown): void;
  finish(): PartReport;
}

export async function writePart(
  attempt: Attempt,
  { folder, format }: PartOutput,
  drain: (sink: RowSink) => Promise<void>,
): Promise<PartReport> {
  const part = new PartFile(join(folder, String(attempt.owner)), isGzipped(format));
  attempt.defer(() => part.abandon());
  const writer = await writerFor(format, part, attempt.realm);
  const add = (row: unknown): boolean => {
    writer.write(row);
    return false;
  };
  await drain({ kind: 'rows', add, addPair: (key, value) => add([key, value]) });
  const report = writer.finish();
  part.close();
  return report;
}

/** Parquet compresses within the file. */
export function isGzipped(format: PartOutput['format']): boolean {
  return format.type !== 'draft' && format.type !== 'parquet' && format.compression === 'gzip';
}

async function writerFor(format: PartOutput['format'], part: PartFile, realm: Realm): Promise<PartWriter> {
  switch (format.type) {
    case 'text':
      return { write: (row) => part.writeText(`${rowText(row)}\n`), finish: () => ({}) };
    case 'jsonLines':
      return (await import('./json/writer.js')).jsonLinesWriter(part);
    case 'csv':
      return (await import('./csv/writer.js')).csvWriter(part, format);
    case 'parquet':
      return (await import('./parquet/writer.js')).parquetWriter(part, format);
    case 'object':
      return (await import('./objects/writer.js')).objectWriter(part, realm);
    case 'draft':
      return (await import('./tables/draft.js')).draftWriter(part, format.table, realm);
  }
}
