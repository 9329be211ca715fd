// Makes a task's output file, and has a format write the rows into it.
import { join } from 'node:path';
import type { RowSink } from '#compiler/loops/sink.js';
import { isGzipped, writerFor } from '#formats/catalog/formats.js';
import type { PartReport } from '#formats/io/format.js';
import { PartFile } from '#formats/io/part-file.js';
import { LocalSink } from '#stores/local/local-files.js';
import type { PartOutput } from '../protocol/messages.js';
import type { TaskAttempt } from './task-attempt.js';

export async function writePart(
  attempt: TaskAttempt,
  { folder, format }: PartOutput,
  drain: (sink: RowSink) => Promise<void>,
): Promise<PartReport> {
  const file = new LocalSink(join(folder, String(attempt.owner)));
  attempt.defer(() => file.abandon());
  const part = new PartFile(file, isGzipped(format));
  const writer = await writerFor(format, part, attempt.classRegistry);
  const add = (row: unknown): boolean => {
    writer.write(row);
    return false;
  };
  await drain({ kind: 'rows', add, addPair: (key, value) => add([key, value]) });
  const report = writer.finish();
  part.end();
  file.close();
  return report;
}
