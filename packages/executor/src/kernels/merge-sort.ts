import type { Compare } from '#core/keys/order.js';
import { counting } from '../columns/bytes.js';

/**
 * The rows in the order of their keys, ties in source order: for keys of any kind, and for orders of the user's.
 * Not `Array.prototype.sort`, into which V8 cannot inline a comparator.
 */
export function orderByComparing(keys: readonly unknown[], order: Compare<unknown>): Int32Array {
  const rows = counting(keys.length);
  sortInto(rows, rows.slice(), keys, order, 0, keys.length);
  return rows;
}

/** `target` and `spare` start out equal. Depth first, so that the keys of a stretch are in the cache while it is sorted. */
function sortInto(
  target: Int32Array,
  spare: Int32Array,
  keys: readonly unknown[],
  order: Compare<unknown>,
  from: number,
  to: number,
): void {
  if (to - from < 2) return;
  const middle = (from + to) >>> 1;
  sortInto(spare, target, keys, order, from, middle);
  sortInto(spare, target, keys, order, middle, to);
  let left = from;
  let right = middle;
  let at = from;
  // Input is often in order already, and one comparison then does for the whole merge.
  if (to - from < 16 || order(keys[spare[middle - 1]], keys[spare[middle]]) > 0) {
    while (left < middle && right < to) {
      target[at++] = order(keys[spare[left]], keys[spare[right]]) <= 0 ? spare[left++] : spare[right++];
    }
  }
  while (left < middle) target[at++] = spare[left++];
  while (right < to) target[at++] = spare[right++];
}
