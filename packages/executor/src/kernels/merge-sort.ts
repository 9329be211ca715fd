import { counting } from '#columns/encodings/numbers.js';
import type { Compare } from '#core/keys/order.js';

/**
 * The rows in the order of their keys, ties in source order: for keys of any kind, and for orders of the user's.
 * Not `Array.prototype.sort`, into which V8 cannot inline a comparator.
 */
export function orderByComparing(keys: readonly unknown[], order: Compare<unknown>): Int32Array {
  const rows = counting(keys.length);
  sortInto(rows, rows.slice(), keys, order, 0, keys.length);
  return rows;
}

/**
 * `target` and `spare` start out equal. Depth first, so that the keys of a stretch are in the cache while it is sorted.
 */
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
  mergeInto(target, spare, keys, order, from, middle, to);
}

/** The same for keys that are sorted already from each of `starts` to the next. The last start is the end. */
export function orderByMerging(
  keys: readonly unknown[],
  starts: readonly number[],
  order: Compare<unknown>,
): Int32Array {
  const mergeStretches = (target: Int32Array, spare: Int32Array, first: number, end: number): void => {
    if (end - first < 2) return;
    const middle = (first + end) >>> 1;
    mergeStretches(spare, target, first, middle);
    mergeStretches(spare, target, middle, end);
    mergeInto(target, spare, keys, order, starts[first], starts[middle], starts[end]);
  };
  const rows = counting(keys.length);
  mergeStretches(rows, rows.slice(), 0, starts.length - 1);
  return rows;
}

function mergeInto(
  target: Int32Array,
  source: Int32Array,
  keys: readonly unknown[],
  order: Compare<unknown>,
  from: number,
  middle: number,
  to: number,
): void {
  let left = from;
  let right = middle;
  let at = from;
  // Input is often in order already, and one comparison then does for the whole merge.
  if (to - from < 16 || order(keys[source[middle - 1]], keys[source[middle]]) > 0) {
    let leftKey = keys[source[left]];
    let rightKey = keys[source[right]];
    for (;;) {
      if (order(leftKey, rightKey) <= 0) {
        target[at++] = source[left++];
        if (left === middle) break;
        leftKey = keys[source[left]];
      } else {
        target[at++] = source[right++];
        if (right === to) break;
        rightKey = keys[source[right]];
      }
    }
  }
  while (left < middle) target[at++] = source[left++];
  while (right < to) target[at++] = source[right++];
}
