// The driver's side of a save.
import { join } from 'node:path';
import { KindlingError } from '#base/errors.js';
import { zlib } from '#base/lazy.js';
import { emitWarnings } from '#core/files/warnings.js';
import type { FileTarget, WriteFormat } from '#core/plan/file-formats.js';
import { Plan } from '#core/plan/plan.js';
import { isGzipped } from '#formats/catalog/formats.js';
import type { PartReport, TableFormat } from '#formats/io/format.js';
import { OutputFolder } from '#stores/local/output-folder.js';
import type { PartOutput } from '../protocol/messages.js';

export interface WrittenPart {
  /** Its name in the output's folder. */
  readonly name: string;
  readonly report: PartReport;
}

/** Runs a task for each partition of a plan. */
export type WriteParts = (plan: Plan, output: PartOutput) => Promise<WrittenPart[]>;

export async function saveFiles(operation: string, plan: Plan, target: FileTarget, write: WriteParts): Promise<void> {
  const { dir, overwrite, format } = target;
  if (format.compression === 'zstd' && !('zstdCompressSync' in zlib())) {
    const message = `${operation}() cannot write zstd on Node ${process.version}. Use Node 22.15 or later, or 'snappy' or 'gzip'.`;
    throw new KindlingError('BAD_ARGUMENT', message);
  }
  // Missing input is reported before anything is made.
  void plan.count;
  const folder = new OutputFolder(dir, { overwrite, operation });
  try {
    const parts = needsInference(format)
      ? await writeThroughDrafts(operation, plan, folder.staging, format, write)
      : await write(plan, { folder: folder.staging, format });
    folder.commit(
      parts.map(({ name }) => name),
      isGzipped(format) ? '.gz' : '',
    );
    emitWarnings(
      operation,
      parts.flatMap(({ report }) => report.warnings ?? []),
    );
  } finally {
    folder.discard();
  }
}

function needsInference(format: WriteFormat): format is TableFormat {
  if (format.type === 'csv') return format.columns === undefined;
  return format.type === 'parquet' && (format.columns?.some(([, { kind }]) => kind === 'unknown') ?? true);
}

/**
 * The columns are known only once every row has been seen. Computing the rows twice would repeat their effects, and
 * might give other rows, so the first pass keeps them in drafts, and the second reads those.
 */
async function writeThroughDrafts(
  operation: string,
  plan: Plan,
  folder: string,
  table: TableFormat,
  write: WriteParts,
): Promise<WrittenPart[]> {
  const drafts = await write(plan, { folder, format: { type: 'draft', table } });
  const { mergeFields } = await import('#formats/tables/schema.js');
  const columns = drafts.reduce((all, { report }) => mergeFields(all, report.columns ?? [], ''), table.columns ?? []);
  const source = { format: { type: 'object', classes: undefined }, warnings: undefined, skipped: undefined } as const;
  const splits = drafts.map(({ name }) => [{ path: join(folder, name), start: 0, end: Infinity }]);
  const rows = new Plan(operation, { kind: 'files', source }, [], { splits: () => splits });
  return write(rows, { folder, format: { ...table, columns } });
}
