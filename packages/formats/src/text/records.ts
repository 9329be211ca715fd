// Reads binary files whose records all have one length.
import { KindlingError } from '#base/errors.js';
import { BATCH_ROWS, type Batch } from '#columns/batches/column.js';
import { batchOf } from '#columns/batches/row-batches.js';
import type { SplitReader } from '../io/format.js';
import { CHUNK_BYTES, type Fill, type InputFile } from '../io/input-file.js';
import { fillFrom } from './lines.js';

/** A record may start like an archive, so the name must say so too. */
const ARCHIVE_NAME = /\.(gz|gzip|zst|zstd)$/i;

/** A record belongs to the split in which it starts. */
export function recordReader(length: number): SplitReader {
  return function* (file, { start, end }): Generator<Batch> {
    if (file.codec === undefined || !ARCHIVE_NAME.test(file.path)) {
      // Every split checks this first, since a wrong length makes nonsense of all records.
      if (file.size % length !== 0) throw partialRecord(file, file.size, length);
      const [from, to] = [start, Math.min(end, file.size)].map((offset) => Math.ceil(offset / length) * length);
      yield* records(file, file.fillBetween(from, to), length, from);
    } else if (start === 0) {
      const content = file.content();
      try {
        yield* records(file, fillFrom(content), length, 0);
      } finally {
        content.return(undefined);
      }
    }
  };
}

function* records(file: InputFile, fill: Fill, length: number, from: number): Generator<Batch> {
  const batchBytes = Math.min(BATCH_ROWS, Math.ceil(CHUNK_BYTES / length)) * length;
  for (let offset = from; ; offset += batchBytes) {
    // Each batch has memory of its own, since its rows are views that may be kept.
    const bytes = Buffer.alloc(batchBytes);
    let held = 0;
    for (let added = 1; added > 0 && held < batchBytes; held += added) added = fill(bytes.subarray(held));
    const rows: Buffer[] = [];
    for (let at = 0; at + length <= held; at += length) rows.push(bytes.subarray(at, at + length));
    if (rows.length > 0) yield batchOf(rows);
    if (held % length !== 0) throw partialRecord(file, offset + held, length);
    if (held < batchBytes) return;
  }
}

function partialRecord({ path }: InputFile, size: number, length: number): KindlingError {
  return new KindlingError(
    'BAD_INPUT',
    `Cannot read ${path} as records of ${length} bytes: it has ${size} bytes, which leaves ${size % length} over. ` +
      'Correct the length or, if the file is cut off, copy it again.',
  );
}
