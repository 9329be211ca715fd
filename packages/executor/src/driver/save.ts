// The driver's side of a save.
import { KindlingError } from '#base/errors.js';
import { zlib } from '#base/lazy.js';
import { emitWarnings } from '#core/files/warnings.js';
import type { FileTarget } from '#core/plan/file-formats.js';
import { Plan } from '#core/plan/plan.js';
import { isGzipped } from '#formats/catalog/formats.js';
import type { PartReport, TableFormat } from '#formats/io/format.js';
import { mergeFields, needsInference } from '#formats/tables/schema.js';
import { OutputFolder } from '#stores/local/output-folder.js';
import type { PartOutput } from '../protocol/messages.js';

export interface WrittenPart {
  /** Its name in the output's folder. */
  readonly name: string;
  readonly report: PartReport;
}

/** Runs a task for each partition of a plan. */
export type WriteParts = (plan: Plan, outputOf: (partition: number) => PartOutput) => Promise<WrittenPart[]>;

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
    const written = await write(plan, () => ({ folder: folder.staging, format }));
    const parts = needsInference(format)
      ? await withSameColumns(operation, written, { folder: folder.staging, format }, write)
      : written;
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

/**
 * The columns are known only once every row has been seen, so each task has written those of its own rows. Mostly they
 * all agree. A part that does not is copied with the others' columns added, and no row is computed again.
 */
async function withSameColumns(
  operation: string,
  parts: readonly WrittenPart[],
  { folder, format }: { folder: string; format: TableFormat },
  write: WriteParts,
): Promise<readonly WrittenPart[]> {
  const found = parts.map(({ name, report }) => ({ name, inference: report.inference! }));
  const columns = found.reduce((all, { inference }) => mergeFields(all, inference.columns, ''), format.columns ?? []);
  const wanted = JSON.stringify(columns);
  const stale = found.filter(({ inference }) => !inference.isComplete || JSON.stringify(inference.columns) !== wanted);
  if (stale.length === 0) return parts;
  const noRows = new Plan(operation, { kind: 'range', start: 0, step: 1, size: 0, count: stale.length }, []);
  const copies = await write(noRows, (i) => ({ folder, format: { ...format, columns }, repairs: stale[i] }));
  const copyOf = new Map(stale.map(({ name }, i) => [name, copies[i]]));
  return parts.map((part) => copyOf.get(part.name) ?? part);
}
