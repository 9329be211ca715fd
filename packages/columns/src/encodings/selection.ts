// Lists of row numbers, by which lanes are told which rows of a column to add.
import { counting, type Numbers, picked } from './numbers.js';

const MAX_SHARED_ROWS = 1 << 18;
let allRows: Int32Array = new Int32Array(0);

/** The rows from `from` up to `to`. The list is shared, so it must not be changed. */
export function rowsBetween(from: number, to: number): Int32Array {
  if (to > MAX_SHARED_ROWS) return counting(to - from, from);
  if (to > allRows.length) allRows = counting(Math.min(2 * to, MAX_SHARED_ROWS));
  return allRows.subarray(from, to);
}

/** If this is true, the rows follow one another, and can be copied at once. */
export const isStretch = (rows: Int32Array): boolean => rows.buffer === allRows.buffer && rows.length > 0;

/** The values at `rows`, which may be a view of `values`. */
export function valuesAt<T extends Numbers>(values: T, rows: Int32Array): T {
  return (isStretch(rows) ? values.subarray(rows[0], rows[0] + rows.length) : picked(values, rows)) as T;
}

/** The values at `rows`, if all are strings. */
export function stringsAt(values: readonly unknown[], rows: Int32Array): string[] | undefined {
  const strings: string[] = new Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const value = values[rows[i]];
    if (typeof value !== 'string') return undefined;
    strings[i] = value;
  }
  return strings;
}

/** The length of the chosen spans together. */
export function totalLength(starts: Int32Array, ends: Int32Array, rows: Int32Array): number {
  let total = 0;
  for (let i = 0; i < rows.length; i++) total += ends[rows[i]] - starts[rows[i]];
  return total;
}

/** The same for spans that each end where the next one starts. */
export function lengthBetween(offsets: Int32Array, rows: Int32Array): number {
  if (isStretch(rows)) return offsets[rows[0] + rows.length] - offsets[rows[0]];
  return totalLength(offsets, offsets.subarray(1), rows);
}

/** The rows of the items of the chosen lists. */
export function itemsIn(offsets: Int32Array, rows: Int32Array): Int32Array {
  if (isStretch(rows)) return rowsBetween(offsets[rows[0]], offsets[rows[0] + rows.length]);
  const items = new Int32Array(lengthBetween(offsets, rows));
  for (let i = 0, next = 0; i < rows.length; i++) {
    for (let item = offsets[rows[i]], end = offsets[rows[i] + 1]; item < end; item++) items[next++] = item;
  }
  return items;
}

/** The rows whose state is 0, which is `RowState.value`. */
export function rowsWithValues(states: Uint8Array, rows: Int32Array): Int32Array {
  const chosen = new Int32Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) if (states[rows[i]] === 0) chosen[count++] = rows[i];
  return count === rows.length ? rows : chosen.subarray(0, count);
}
