// The way in for tasks that read files. A format's code is loaded when it is first used.
import type { FileSource, ReadFormat } from '#core/files/formats.js';
import type { FileSplit } from '#core/plan/ops.js';
import type { Ref } from '#core/plan/refs.js';
import type { Batch } from '../columns/column.js';
import type { Site } from '../protocol.js';
import type { Attempt } from '../task/attempt.js';
import { readFailure } from './io-errors.js';
import { OpenFile } from './open-file.js';
import { ReadReport } from './read-report.js';

/** Gives the rows that a split owns. Reading is synchronous, so that `mapPartitions` can pull rows one at a time. */
export type SplitReader = (file: OpenFile, split: FileSplit, report: ReadReport) => Iterable<Batch>;

interface Counter {
  add(update: unknown): void;
}

export async function readFiles(
  attempt: Attempt,
  site: Site,
  { source, splits }: { readonly source: FileSource; readonly splits: readonly FileSplit[] },
): Promise<Iterable<Batch>> {
  const resolve = (ref: Ref): unknown => attempt.resolve(ref, site);
  const { format, warnings, skipped } = source;
  const read = await readerFor(format, resolve);
  const report = new ReadReport('skipsBadRows' in format && format.skipsBadRows);
  attempt.defer(() => {
    if (skipped && report.skippedRows > 0) (resolve(skipped) as Counter).add(report.skippedRows);
    const lines = report.warnings(skipped === undefined).map((warning) => `${JSON.stringify(warning)}\n`);
    if (warnings && lines.length > 0) (resolve(warnings) as Counter).add(lines.join(''));
  });

  function* batches(): Generator<Batch> {
    for (const split of splits) {
      let file: OpenFile | undefined;
      try {
        file = new OpenFile(split.path);
        yield* read(file, split, report);
      } catch (error) {
        // A function that pulls these rows and catches the error must not take it for their end.
        attempt.failWith(readFailure('A task', split.path, error));
      } finally {
        file?.close();
      }
    }
  }
  return batches();
}

async function readerFor(format: ReadFormat, resolve: (ref: Ref) => unknown): Promise<SplitReader> {
  switch (format.type) {
    case 'text':
      return (await import('./text/reader.js')).lineReader(format);
    case 'wholeText':
      return (await import('./whole-files.js')).wholeTextReader(format.encoding);
    case 'binary':
      return (await import('./whole-files.js')).readBinary;
    case 'jsonLines':
      return (await import('./json/reader.js')).jsonLinesReader(format);
    case 'csv':
      return (await import('./csv/reader.js')).csvReader(format);
    case 'parquet':
      return (await import('./parquet/reader.js')).parquetReader(format);
    case 'object':
      return (await import('./objects/reader.js')).objectReader(format.classes && resolve(format.classes));
  }
}
