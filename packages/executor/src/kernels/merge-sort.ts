import { counting } from '#columns/encodings/numbers.js';
import type { Compare } from '#core/keys/order.js';

/**
 * The rows in the given order, ties in source order: for keys of any kind, and for orders of the user's.
 * Not `Array.prototype.sort`, into which V8 cannot inline a comparator.
 */
export function orderByComparing(count: number, order: Compare<number>): Int32Array {
  const rows = counting(count);
  sortInto(rows, rows.slice(), order, 0, count);
  return rows;
}

/**
 * `target` and `spare` start out equal. Depth first, so that the keys of a stretch are in the cache while it is sorted.
 */
function sortInto(target: Int32Array, spare: Int32Array, order: Compare<number>, from: number, to: number): void {
  if (to - from < 2) return;
  const middle = (from + to) >>> 1;
  sortInto(spare, target, order, from, middle);
  sortInto(spare, target, order, middle, to);
  mergeInto(target, spare, order, from, middle, to);
}

/** The same for rows that are sorted already from each of `starts` to the next. The last start is the end. */
export function orderByMerging(starts: readonly number[], order: Compare<number>): Int32Array {
  const mergeStretches = (target: Int32Array, spare: Int32Array, first: number, end: number): void => {
    if (end - first < 2) return;
    const middle = (first + end) >>> 1;
    mergeStretches(spare, target, first, middle);
    mergeStretches(spare, target, middle, end);
    mergeInto(target, spare, order, starts[first], starts[middle], starts[end]);
  };
  const rows = counting(starts[starts.length - 1]);
  mergeStretches(rows, rows.slice(), 0, starts.length - 1);
  return rows;
}

function mergeInto(
  target: Int32Array,
  source: Int32Array,
  order: Compare<number>,
  from: number,
  middle: number,
  to: number,
): void {
  let left = from;
  let right = middle;
  let at = from;
  // Input is often in order already, and one comparison then does for the whole merge.
  if (to - from < 16 || order(source[middle - 1], source[middle]) > 0) {
    for (;;) {
      if (order(source[left], source[right]) <= 0) {
        target[at++] = source[left++];
        if (left === middle) break;
      } else {
        target[at++] = source[right++];
        if (right === to) break;
      }
    }
  }
  while (left < middle) target[at++] = source[left++];
  while (right < to) target[at++] = source[right++];
}
