import type { Batch } from '../batches/column.js';
import { rowsBetween } from '../encodings/selection.js';

/** Fewer rows are added sooner one by one. */
export const LEAST_BULK_ROWS = 16;

/** A buffer that is written out as soon as it is full, and the batch that is to go into it. */
export interface Filling {
  /** How many more rows, and how many more bytes, make it full. */
  freeRows(): number;
  freeBytes(): number;
  /** See `storedBytes`. */
  bytesOf(rows: Int32Array): number;
  /** Adds the rows, and writes the buffer out if it is then full. */
  add(rows: Int32Array): void;
}

/**
 * Adds a batch in stretches of which only the last row can fill the buffer. So blocks end where they would if rows came
 * one by one, however the batches are cut. Gives false, and adds nothing, if the rows should come one by one.
 */
export function tryAddInStretches({ from, to }: Batch, filling: Filling): boolean {
  if (to - from < LEAST_BULK_ROWS) return false;
  const batchBytes = filling.bytesOf(rowsBetween(from, to));
  if (Number.isNaN(batchBytes)) return false;
  for (let at = from, count = 0; at < to; at += count) {
    const free = filling.freeBytes();
    count = Math.min(to - at, filling.freeRows());
    if (batchBytes >= free) {
      count = Math.max(1, Math.min(count, Math.ceil((free * (to - from)) / batchBytes) || 1));
      while (count > 1 && !(filling.bytesOf(rowsBetween(at, at + count - 1)) < free)) count = Math.floor(count * 0.875);
    }
    filling.add(rowsBetween(at, at + count));
  }
  return true;
}
