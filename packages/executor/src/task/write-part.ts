// Makes a task's output file, and has a format write the rows into it.
import { join } from 'node:path';
import type { Batch } from '#columns/batches/column.js';
import type { RowSink } from '#compiler/loops/sink.js';
import { isGzipped, repairPart, writerFor } from '#formats/catalog/formats.js';
import type { PartReport, PartWriter, TableFormat } from '#formats/io/format.js';
import { InputFile } from '#formats/io/input-file.js';
import { PartFile } from '#formats/io/part-file.js';
import { LocalSink, LocalSource } from '#stores/local/local-files.js';
import type { PartOutput } from '../protocol/messages.js';
import type { TaskAttempt } from './task-attempt.js';

/** Counts rows on their way to a file, which has no blocks to count them by. */
export class SavedRows implements RowSink {
  readonly kind = 'rows';
  rows = 0;
  readonly #writer: PartWriter;

  constructor(writer: PartWriter) {
    this.#writer = writer;
  }

  add(row: unknown): boolean {
    this.rows++;
    this.#writer.write(row);
    return false;
  }

  addPair(key: unknown, value: unknown): boolean {
    return this.add([key, value]);
  }

  tryAddBatch({ rows, from, to }: Batch): boolean {
    const writer = this.#writer;
    if (writer.tryWriteBatch === undefined) return false;
    for (let start = from, end = from; start < to; start = end) {
      end = Math.min(to, start + (writer.maxBatchRows ?? Infinity));
      if (writer.tryWriteBatch({ rows, from: start, to: end })) this.rows += end - start;
      else for (let row = start; row < end; row++) this.add(rows.at(row));
    }
    return true;
  }
}

export async function writePart(
  attempt: TaskAttempt,
  { folder, format, repairs }: PartOutput,
  drain: (sink: RowSink) => Promise<void>,
): Promise<{ report: PartReport; rows: number }> {
  const file = new LocalSink(join(folder, String(attempt.owner)));
  attempt.defer(() => file.abandon());
  const part = new PartFile(file, isGzipped(format));
  let result: { report: PartReport; rows: number };
  if (repairs === undefined) {
    const writer = await writerFor(format, part, attempt.classRegistry);
    const saved = new SavedRows(writer);
    await drain(saved);
    result = { report: writer.finish(), rows: saved.rows };
  } else {
    const original = new LocalSource(join(folder, repairs.name));
    attempt.defer(() => original.close());
    result = {
      report: await repairPart(format as TableFormat, part, new InputFile(original), repairs.inference),
      rows: 0,
    };
  }
  part.end();
  file.close();
  return result;
}
