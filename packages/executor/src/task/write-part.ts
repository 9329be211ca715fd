// Makes a task's output files, and has a format write the rows into them.
import { join } from 'node:path';
import type { RowSink } from '#compiler/loops/sink.js';
import { isGzipped } from '#core/plan/file-formats.js';
import { joinParts, repairPart, writerFor } from '#formats/catalog/formats.js';
import type { PartReport, TableFormat, WrittenPart } from '#formats/io/format.js';
import { InputFile } from '#formats/io/input-file.js';
import { PartFile } from '#formats/io/part-file.js';
import { LocalSink, LocalSource } from '#stores/local/local-files.js';
import type { PartOutput, SaveReport, WrittenFile } from '../protocol/messages.js';
import { type OpenFile, SavedRows } from './saved-rows.js';
import type { TaskAttempt } from './task-attempt.js';

export async function writePart(
  attempt: TaskAttempt,
  { staging, format, partitioning, repairs, joins }: PartOutput,
  drain: (sink: RowSink) => Promise<void>,
): Promise<{ report: SaveReport; rows: number }> {
  const unfinished = new Set<LocalSink>();
  attempt.defer(() => {
    for (const sink of unfinished) sink.abandon();
  });
  let made = 0;
  function create(folder: string): { part: PartFile; end(report: PartReport): WrittenFile } {
    const name = `${attempt.owner}-${made++}`;
    const sink = new LocalSink(join(staging, name));
    unfinished.add(sink);
    // Lines are joined as they are, in their gzip members.
    const part = new PartFile(sink, isGzipped(format) && !(joins && format.type !== 'object'));
    const end = (report: PartReport): WrittenFile => {
      part.end();
      sink.close();
      unfinished.delete(sink);
      return { name, folder, report };
    };
    return { part, end };
  }

  /** Only one is open at a time. */
  function* opened(files: readonly WrittenFile[]): Generator<WrittenPart> {
    for (const { name, report } of files) {
      attempt.check();
      const source = new LocalSource({ path: join(staging, name) });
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
    return { report: { files: [end(report)] }, rows: 0 };
  }

  const newWriter = await writerFor(format, attempt.classRegistry);
  function open(folder: string): OpenFile {
    const { part, end } = create(folder);
    const writer = newWriter(part);
    return { rows: new SavedRows(writer), finish: () => end(writer.finish()) };
  }
  if (partitioning !== undefined)
    return (await import('./write-folders.js')).writeFolders(attempt, partitioning, open, drain);
  const file = open('');
  await drain(file.rows);
  return { report: { files: [file.finish()] }, rows: file.rows.rows };
}
