// Kernels make large arrays for each bucket or window, and drop them at the next. Fresh memory would cost a page fault
// for every 4 KB of those, and V8 would collect garbage all the more often.
import type { Pool } from './pool.js';

let current: Pool | undefined;

/** The temporary arrays that `work` makes come from `pool`. They are valid until the next call with that pool. */
export function withTemporaries<Result>(pool: Pool, work: () => Result): Result {
  const outer = current;
  current = pool.reset();
  try {
    return work();
  } finally {
    current = outer;
  }
}

// Each of these is filled with zeros. Outside `withTemporaries` it is an ordinary array.
export const temporaryBytes = (length: number): Uint8Array => current?.flags(length).fill(0) ?? new Uint8Array(length);
export const temporaryIntegers = (length: number): Int32Array =>
  current?.integers(length).fill(0) ?? new Int32Array(length);
export const temporaryDoubles = (length: number): Float64Array =>
  current?.doubles(length).fill(0) ?? new Float64Array(length);
