// Makes a task's output files, and has a format write the rows into them.
import type { RowSink } from '#compiler/loops/sink.js';
import { isGzipped } from '#core/plan/file-formats.js';
import { joinParts, repairPart, writerFor } from '#formats/catalog/formats.js';
import type { PartReport, TableFormat, WrittenPart } from '#formats/io/format.js';
import { InputFile } from '#formats/io/input-file.js';
import { PartFile } from '#formats/io/part-file.js';
import { storeOf } from '#stores/catalog/stores.js';
import type { PartOutput, ReadableFile, SaveReport } from '../protocol/messages.js';
import { type OpenFile, SavedRows } from './saved-rows.js';
import { SinkSet } from './sink-set.js';
import type { TaskAttempt } from './task-attempt.js';

interface Written {
  readonly report: SaveReport;
  readonly rows: number;
}

export async function writePart(
  attempt: TaskAttempt,
  { staging, place, format, partitioning, repairs, joins }: PartOutput,
  drain: (sink: RowSink) => Promise<void>,
): Promise<Written> {
  const sinks = new SinkSet(attempt, staging);
  const files: { readonly folder: string; report: PartReport }[] = [];
  function create(folder: string): { part: PartFile; end(report: PartReport): void } {
    const sink = sinks.create(place && folder ? `${folder}/${place}` : place);
    const file = { folder, report: {} };
    files.push(file);
    // Lines are joined as they are, in their gzip members.
    const part = new PartFile(sink, isGzipped(format) && !(joins && format.type !== 'object'));
    const end = (report: PartReport): void => {
      part.end();
      sink.close();
      file.report = report;
    };
    return { part, end };
  }

  async function result(rows: number, folderTypes?: SaveReport['folderTypes']): Promise<Written> {
    const staged = await sinks.staged();
    return { report: { files: files.map((file, i) => ({ ...staged[i], ...file })), folderTypes }, rows };
  }

  /** Only one is open at a time. */
  function* opened(originals: readonly ReadableFile[]): Generator<WrittenPart> {
    for (const { version, report } of originals) {
      attempt.check();
      const source = storeOf(version.path).open(version);
      source.expect?.([[[0, source.size]]]);
      try {
        yield { file: new InputFile(source), report };
      } finally {
        source.close();
      }
    }
  }

  if (repairs !== undefined || joins !== undefined) {
    const { part, end } = create(repairs?.folder ?? '');
    let report: PartReport = {};
    if (joins !== undefined) await joinParts(format, part, opened(joins));
    for (const original of opened(repairs ? [repairs] : []))
      report = await repairPart(format as TableFormat, part, original);
    end(report);
    return result(0);
  }

  const newWriter = await writerFor(format, attempt.classRegistry);
  function open(folder: string): OpenFile {
    const { part, end } = create(folder);
    const writer = newWriter(part);
    return { rows: new SavedRows(writer), finish: () => end(writer.finish()) };
  }
  if (partitioning !== undefined) {
    const { writeFolders } = await import('./write-folders.js');
    const { rows, folderTypes } = await writeFolders(attempt, partitioning, open, drain);
    return result(rows, folderTypes);
  }
  const file = open('');
  await drain(file.rows);
  file.finish();
  return result(file.rows.rows);
}
