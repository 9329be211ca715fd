import type { Column } from '#columns/batches/column.js';
import { temporaryIntegers } from '#columns/batches/temporary.js';
import { counting } from '#columns/encodings/numbers.js';
import { canonicalText } from '#core/keys/equality.js';
import { tableHashes } from './column-hashes.js';

const MAX_INSERTION_ROWS = 16;

/**
 * The rows of distinct keys in the order in which by-key operations give them: by hash. Buckets are cut by the hash's
 * leading bits, so however finely data was bucketed or spilled, the buckets in turn give this same order.
 */
export function orderByHash(keys: Column, count: number): Int32Array {
  const hashes = temporaryIntegers(count);
  tableHashes(keys, 0, count, hashes);
  // The output of an earlier by-key operation is in order already.
  if (isAscending(hashes)) return counting(count);
  // Hashes are spread evenly, so one pass over their first bits that differ leaves each nearly in its place.
  const bits = 32 - Math.clz32(count | 1);
  const shift = Math.max(0, 32 - Math.clz32(varyingBits(hashes)) - bits);
  const starts = temporaryIntegers(1 << bits);
  const fullest = findStarts(hashes, shift, starts);
  const [order, sorted] = [temporaryIntegers(count), temporaryIntegers(count)];
  distribute(hashes, shift, starts, order, sorted);
  const byText = (a: number, b: number): number => (canonicalText(keys.at(a)) < canonicalText(keys.at(b)) ? -1 : 1);
  if (fullest > MAX_INSERTION_ROWS) order.sort((a, b) => (hashes[a] >>> 0) - (hashes[b] >>> 0) || byText(a, b));
  else insertionSort(order, sorted, byText);
  return order;
}

function isAscending(hashes: Int32Array): boolean {
  for (let row = 1; row < hashes.length; row++) if (hashes[row - 1] >>> 0 >= hashes[row] >>> 0) return false;
  return true;
}

function varyingBits(hashes: Int32Array): number {
  let bits = 0;
  for (let row = 1; row < hashes.length; row++) bits |= hashes[row] ^ hashes[0];
  return bits;
}

/** Finds where each digit's rows start, and gives the most rows that one has. */
function findStarts(hashes: Int32Array, shift: number, starts: Int32Array): number {
  const mask = starts.length - 1;
  for (let row = 0; row < hashes.length; row++) starts[(hashes[row] >>> shift) & mask]++;
  let most = 0;
  for (let digit = 0, start = 0; digit <= mask; digit++) {
    const rows = starts[digit];
    most = Math.max(most, rows);
    starts[digit] = start;
    start += rows;
  }
  return most;
}

/** Writes the rows to `order`, and their hashes beside them to `sorted`. */
function distribute(
  hashes: Int32Array,
  shift: number,
  starts: Int32Array,
  order: Int32Array,
  sorted: Int32Array,
): void {
  const mask = starts.length - 1;
  for (let row = 0; row < hashes.length; row++) {
    const at = starts[(hashes[row] >>> shift) & mask]++;
    order[at] = row;
    sorted[at] = hashes[row];
  }
}

function insertionSort(order: Int32Array, sorted: Int32Array, breakTie: (a: number, b: number) => number): void {
  for (let i = 1; i < order.length; i++) {
    const row = order[i];
    const hash = sorted[i];
    let at = i;
    for (; at > 0 && sorted[at - 1] >>> 0 >= hash >>> 0; at--) {
      if (sorted[at - 1] === hash && breakTie(order[at - 1], row) < 0) break;
      order[at] = order[at - 1];
      sorted[at] = sorted[at - 1];
    }
    order[at] = row;
    sorted[at] = hash;
  }
}
