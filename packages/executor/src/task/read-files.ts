// Opens a task's files, hands them to their format, and passes on what that reports.

import type { Batch } from '#columns/batches/column.js';
import { areBuiltInsIntact } from '#compiler/library/integrity.js';
import type { Ref } from '#core/plan/refs.js';
import { readerFor } from '#formats/catalog/formats.js';
import { InputFile } from '#formats/io/input-file.js';
import { ReadReport } from '#formats/io/read-report.js';
import { readFailure } from '#stores/local/io-errors.js';
import { LocalSource } from '#stores/local/local-files.js';
import type { NodeOp, Site } from '../protocol/messages.js';
import type { TaskAttempt } from './task-attempt.js';

interface Counter {
  add(update: unknown): void;
}

export async function readFiles(
  attempt: TaskAttempt,
  site: Site,
  { source, splits, projection, ranges }: Extract<NodeOp, { kind: 'files' }>,
): Promise<Iterable<Batch>> {
  const resolve = (ref: Ref): unknown => attempt.resolve(ref, site);
  const { format, warnings, skipped } = source;
  // What the functions were found to read holds only if the built-ins that they call are the real ones.
  const isOptimized = (projection !== undefined || ranges !== undefined) && areBuiltInsIntact();
  const read = await (isOptimized
    ? readerFor(format, projection, resolve, ranges)
    : readerFor(format, undefined, resolve));
  const report = new ReadReport('skipsBadRows' in format && format.skipsBadRows);
  attempt.defer(() => {
    if (skipped && report.skippedRows > 0) (resolve(skipped) as Counter).add(report.skippedRows);
    const lines = report.warnings(skipped === undefined).map((warning) => `${JSON.stringify(warning)}\n`);
    if (warnings && lines.length > 0) (resolve(warnings) as Counter).add(lines.join(''));
  });

  function* batches(): Generator<Batch> {
    for (const split of splits) {
      let source: LocalSource | undefined;
      try {
        source = new LocalSource(split.path);
        yield* read(new InputFile(source), split, report);
      } catch (error) {
        // A function that pulls these rows and catches the error must not take it for their end.
        attempt.failWith(readFailure('A task', split.path, error));
      } finally {
        source?.close();
      }
    }
  }
  return batches();
}
