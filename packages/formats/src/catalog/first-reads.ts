// What each format reads of a split, as far as that is known before the file is opened.
import type { ReadFormat } from '#core/plan/file-formats.js';
import type { FileSplit } from '#core/plan/ops.js';
import type { ByteRange } from '../io/bytes.js';
import { CHUNK_BYTES, HEAD_BYTES } from '../io/input-file.js';

/** A smaller Parquet file takes less time to fetch whole than a second request does. */
const SMALL_FILE_BYTES = 256 << 10;
/** Enough for most footers, which grow with their file. */
const footerBytesOf = (size: number): number => Math.min(Math.max(64 << 10, Math.floor(size / 1024)), 1 << 20);
/** Rows cross the ends of a split, and CSV looks back for an open quote. */
const MARGIN_BYTES = 64 << 10;

/** Each range is read apart from the others. A later one is read first where they overlap. */
export function firstReadsOf({ type }: ReadFormat, { start, end }: FileSplit, size: number): ByteRange[] {
  if (type === 'parquet') {
    if (size <= SMALL_FILE_BYTES) return [[0, size]];
    return [
      [size - footerBytesOf(size), size],
      [0, HEAD_BYTES],
    ];
  }
  const from = Math.max(0, start - MARGIN_BYTES);
  const ranges: ByteRange[] = [[from, Math.min(size, end + MARGIN_BYTES)]];
  // Text is searched for the end of the split's last line before anything else.
  if (end < size && end - start > CHUNK_BYTES) ranges.push([end, Math.min(size, end + MARGIN_BYTES)]);
  if (from > 0) ranges.push([0, type === 'csv' ? 2 * CHUNK_BYTES : HEAD_BYTES]);
  return ranges;
}
