// Opens a task's files, hands them to their format, and passes on what that reports.

import { KindlingError } from '#base/errors.js';
import { type Batch, PairColumn, RepeatedColumn } from '#columns/batches/column.js';
import { areBuiltInsIntact } from '#compiler/library/integrity.js';
import type { PrefilterPlan } from '#compiler/planning/prefilter.js';
import type { ReadFormat } from '#core/plan/file-formats.js';
import type { FileSplit, FolderColumn } from '#core/plan/ops.js';
import type { Ref } from '#core/plan/refs.js';
import { readerFor } from '#formats/catalog/formats.js';
import type { Prefilter, SplitReader } from '#formats/io/format.js';
import { InputFile } from '#formats/io/input-file.js';
import { ReadReport } from '#formats/io/read-report.js';
import { withSource } from '#stores/catalog/stores.js';
import { readFailure } from '#stores/common/io-errors.js';
import type { Source } from '#stores/common/store.js';
import type { NodeOp, Site } from '../protocol/messages.js';
import { FileOpener } from './open-files.js';
import type { TaskAttempt } from './task-attempt.js';

interface Counter {
  add(update: unknown): void;
}

export async function readFiles(
  attempt: TaskAttempt,
  site: Site,
  { source, splits, projection, ranges, ruledOut, prefilter }: Extract<NodeOp, { kind: 'files' }>,
): Promise<Iterable<Batch>> {
  const resolve = (ref: Ref): unknown => attempt.resolve(ref, site);
  const { format, withPath, warnings, skipped } = source;
  // What the functions were found to read holds only if the built-ins that they call are the real ones.
  const isOptimized =
    (projection ?? ranges ?? ruledOut ?? prefilter) !== undefined &&
    (attempt.areBuiltInsIntact ??= areBuiltInsIntact());
  const wanted = isOptimized ? projection : undefined;

  async function readerWith(columns: readonly FolderColumn[]): Promise<SplitReader> {
    const isInFile = (name: string): boolean => !columns.some(([each]) => each === name);
    const bounded = isOptimized ? ranges?.filter(({ name }) => isInFile(name)) : undefined;
    if (columns.length === 0) {
      const test = isOptimized && prefilter ? prefilterFrom(prefilter, resolve) : undefined;
      return readerFor(format, { projection: wanted, ranges: bounded, prefilter: test }, resolve);
    }
    const { FolderFields, keepingColumns } = await import('#formats/tables/folder-fields.js');
    const inFile = wanted && new Map([...wanted].filter(([name]) => isInFile(name)));
    const read = await readerFor(keepingColumns(format, isInFile), { projection: inFile, ranges: bounded }, resolve);
    return (file, split, report) =>
      new FolderFields(split.path, split.columns ?? [], format, wanted).addTo(read(file, split, report));
  }

  // Files whose folders have the same columns share a reader.
  const readers = new Map<string, SplitReader>();
  const keyOf = ({ columns }: FileSplit): string => (columns ? JSON.stringify(columns.map(([name]) => name)) : '');
  const live = isOptimized && ruledOut ? splits.filter((_, i) => !ruledOut[i]) : splits;
  for (const split of live)
    if (!readers.has(keyOf(split))) readers.set(keyOf(split), await readerWith(split.columns ?? []));

  const report = new ReadReport('skipsBadRows' in format && format.skipsBadRows);
  attempt.defer(() => {
    if (skipped && report.skippedRows > 0) (resolve(skipped) as Counter).add(report.skippedRows);
    const lines = report.warnings(skipped === undefined).map((warning) => `${JSON.stringify(warning)}\n`);
    if (warnings && lines.length > 0) (resolve(warnings) as Counter).add(lines.join(''));
  });

  const opener = new FileOpener(attempt, format, live);
  attempt.defer(() => opener.close());

  function* batches(): Generator<Batch> {
    for (const [i, split] of live.entries()) {
      let file: Source | undefined;
      try {
        file = opener.open(i);
        checkUnchanged(file, report);
        const reader = readers.get(keyOf(split)) as SplitReader;
        const read = reader(new InputFile(file), split, report);
        const placeOf = (index: number): Promise<string> => placeInFile(format, reader, split, index);
        yield* withPlaces(withPath ? pairedWith(split.path, read) : read, report, placeOf);
        checkUnchanged(file, report);
      } catch (error) {
        // A function that pulls these rows and catches the error must not take it for their end.
        attempt.failWith(readFailure('A task', split.path, error));
      } finally {
        file?.close();
      }
    }
  }
  return attempt.meter.count(batches(), report);
}

function prefilterFrom({ projection, filters }: PrefilterPlan, resolve: (ref: Ref) => unknown): Prefilter {
  const tests = filters.map(resolve) as ((row: unknown) => unknown)[];
  const passes = (record: unknown): boolean => {
    try {
      return tests.every((test) => test(record));
    } catch {
      // The filter's own step throws it again.
      return true;
    }
  };
  return { projection, passes };
}

function* pairedWith(path: string, batches: Iterable<Batch>): Generator<Batch> {
  const paths = new RepeatedColumn(path);
  for (const { rows, from, to } of batches) yield { rows: new PairColumn(paths, rows), from, to };
}

function checkUnchanged(file: Source, report: ReadReport): void {
  const change = file.change();
  const wayOut = 'Make the RDD again to read the file as it is now';
  if (change === 'grown') {
    report.warn('GROWN_FILE', `reads only the ${file.size} bytes that ${file.path} had when it was listed. ${wayOut}.`);
  } else if (change === 'changed') {
    const message = `Cannot read ${file.path}: it has changed since it was listed. ${wayOut}, or call cache() before its first action to keep the rows.`;
    throw new KindlingError('BAD_INPUT', message);
  }
}

/** `placeOf` gets a row's index in its split. */
function* withPlaces(
  batches: Iterable<Batch>,
  report: ReadReport,
  placeOf: (index: number) => Promise<string>,
): Generator<Batch> {
  let given = -report.rowsPassedOver;
  for (const { rows, from, to } of batches) {
    const first = given + report.rowsPassedOver - from;
    given += to - from;
    yield { rows, from, to, placeOf: (row) => () => placeOf(first + row) };
  }
}

async function placeInFile(format: ReadFormat, reader: SplitReader, split: FileSplit, index: number): Promise<string> {
  // The file's local copy is gone, and fetching all of it again would keep the user waiting for the error.
  if (split.access?.isWhole) return split.path;
  const { placeOfRow } = await import('#formats/catalog/row-place.js');
  return withSource(split, (file) => placeOfRow(format, reader, new InputFile(file), split, index));
}
