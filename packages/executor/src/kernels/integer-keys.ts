// What a `KeyTable` does for any keys one at a time, done in bulk for 32-bit integers.

import { counting, gathered } from '#columns/encodings/numbers.js';
import { inStretches, overScratch, type Stretch } from '#columns/memory/scratch.js';
import { integerHash } from '#core/keys/table-hash.js';
import { RadixSorter } from './radix-sort.js';

const FIRST_BITS = 14;
/** The table stays at most half full, even if all of these are new. */
const ROWS_AT_ONCE = 4096;

const kernels = overScratch(({ capacity, words }) => {
  // The first two regions are the slots, each a key and its ID plus one.
  const [distinctAt, rowsAt] = [2 * capacity, 3 * capacity];
  const distinct = new Int32Array(1);

  const slotOf = (key: number, bits: number): number => {
    const mixed = Math.imul(key, 0x9e3779b1);
    let at = (Math.imul(mixed ^ (mixed >>> 15), 0x297a2d39) >>> (32 - bits)) << 1;
    while (words[at | 1] !== 0 && words[at] !== key) at = (at + 2) & ((2 << bits) - 1);
    return at;
  };
  const insert: Stretch = (from, to, bits) => {
    for (let id = from; id < to; id++) {
      const at = slotOf(words[distinctAt + id], bits);
      words[at] = words[distinctAt + id];
      words[at | 1] = id + 1;
    }
  };
  const resize = (bits: number): void => {
    words.fill(0, 0, 2 << bits);
    inStretches(0, distinct[0], insert, bits);
  };
  const identify: Stretch = (from, to, bits) => {
    for (let row = from; row < to; row++) {
      const key = words[row];
      const at = slotOf(key, bits);
      if (words[at | 1] === 0) {
        words[at] = words[distinctAt + distinct[0]] = key;
        words[at | 1] = ++distinct[0];
      }
      words[row] = words[at | 1] - 1;
    }
  };
  const hashAll: Stretch = (from, to) => {
    for (let at = from; at < to; at++) words[at] = integerHash(words[at]);
  };

  return (sides: readonly Int32Array[]): { keys: Int32Array; hashes: Int32Array } | undefined => {
    let bits = FIRST_BITS;
    distinct[0] = 0;
    resize(bits);
    for (const side of sides) {
      for (let from = 0; from < side.length; from += ROWS_AT_ONCE) {
        const rows = side.subarray(from, from + ROWS_AT_ONCE);
        while (2 * (distinct[0] + rows.length) > 1 << bits) {
          if (4 << bits > capacity) return undefined;
          resize((bits += 2));
        }
        words.set(rows, rowsAt);
        inStretches(rowsAt, rowsAt + rows.length, identify, bits);
        rows.set(words.subarray(rowsAt, rowsAt + rows.length));
      }
    }
    const keys = words.slice(distinctAt, distinctAt + distinct[0]);
    inStretches(distinctAt, distinctAt + keys.length, hashAll);
    return { keys, hashes: words.slice(distinctAt, distinctAt + keys.length) };
  };
});

/**
 * Replaces each key by an ID, and gives the keys in the order of their hash, with their IDs. If there are over half a
 * million distinct keys it gives nothing, and `sides` are spoilt.
 */
export function identifyIntegers(sides: readonly Int32Array[]): { keys: Int32Array; ids: Int32Array } | undefined {
  const found = kernels(0)(sides);
  if (found === undefined) return undefined;
  // No two integers have the same hash.
  const sorter = new RadixSorter(counting(found.keys.length), found.hashes);
  sorter.sort(0, found.keys.length);
  return { keys: gathered(found.keys, sorter.order, found.keys), ids: sorter.order };
}
