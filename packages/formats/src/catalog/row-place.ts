// Finds where a row lies in its file, after a function has failed on it. Readers keep no positions, which would cost
// every row something, so this reads again.
import type { ReadFormat } from '#core/plan/file-formats.js';
import type { FileSplit } from '#core/plan/ops.js';
import type { SplitReader } from '../io/format.js';
import type { InputFile } from '../io/input-file.js';
import { ReadReport } from '../io/read-report.js';
import { TextInput } from '../text/input.js';

/** Counting the lines in more than this would keep the user waiting for the error. */
const MAX_COUNTED_BYTES = 1 << 30;

/** `index` counts the split's rows from 0, along with those that the reader passed over. */
export function placeOfRow(
  format: ReadFormat,
  read: SplitReader,
  file: InputFile,
  split: FileSplit,
  index: number,
): string {
  const { path } = file;
  if (format.type === 'wholeText' || format.type === 'binary') return path;
  if (format.type !== 'text' && format.type !== 'csv' && format.type !== 'jsonLines')
    return format.type === 'parquet' || split.start === 0 ? `row ${index + 1} of ${path}` : path;
  const newReport = (): ReadReport => new ReadReport('skipsBadRows' in format && format.skipsBadRows);
  const input = new TextInput(file, format, newReport());
  if (!input.isSplittable) return `${format.type === 'text' ? 'line' : 'row'} ${index + 1} of ${path}`;
  const offset = offsetOfRow(
    (part) => read(file, part, newReport()),
    { ...split, end: Math.min(split.end, file.size) },
    index,
  );
  return `${offset > MAX_COUNTED_BYTES ? `the line at byte offset ${offset}` : input.placeOf(offset, 0, false)} of ${path}`;
}

type Batches = ReturnType<SplitReader>;

/** A split owns the rows that start in it, so halving it closes in on the first byte of one. */
function offsetOfRow(read: (split: FileSplit) => Batches, split: FileSplit, index: number): number {
  let [low, high, left] = [split.start, split.end, index];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    const count = countUpTo(read({ ...split, start: low, end: middle }), left + 1);
    if (count > left) high = middle;
    else [low, left] = [middle, left - count];
  }
  // The first split also owns the row at 0.
  return low === 0 && left === 0 ? 0 : high;
}

function countUpTo(batches: Batches, most: number): number {
  let count = 0;
  for (const { from, to } of batches) if ((count += to - from) >= most) break;
  return count;
}
