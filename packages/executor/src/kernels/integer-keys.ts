// What an index does for any keys, done in scratch memory for one bucket of 32-bit integers. That is twice as fast.

import { inStretches, overScratch, type Stretch } from '#columns/memory/scratch.js';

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
  const lookUp: Stretch = (from, to, bits, adds) => {
    for (let row = from; row < to; row++) {
      const key = words[row];
      const at = slotOf(key, bits);
      if (words[at | 1] === 0 && adds === 1) {
        words[at] = words[distinctAt + distinct[0]] = key;
        words[at | 1] = ++distinct[0];
      }
      words[row] = words[at | 1] - 1;
    }
  };

  return (sides: readonly IntegerSide[]): Int32Array | undefined => {
    let bits = FIRST_BITS;
    distinct[0] = 0;
    resize(bits);
    for (const { keys, ids, adds } of sides) {
      for (let from = 0; from < keys.length; from += ROWS_AT_ONCE) {
        const rows = keys.subarray(from, from + ROWS_AT_ONCE);
        while (adds && 2 * (distinct[0] + rows.length) > 1 << bits) {
          if (4 << bits > capacity) return undefined;
          resize((bits += 2));
        }
        words.set(rows, rowsAt);
        inStretches(rowsAt, rowsAt + rows.length, lookUp, bits, Number(adds));
        ids.set(words.subarray(rowsAt, rowsAt + rows.length), from);
      }
    }
    return words.slice(distinctAt, distinctAt + distinct[0]);
  };
});

export interface IntegerSide {
  readonly keys: Int32Array;
  /** Takes each row's ID. Unless the side `adds`, that is -1 for a key that no earlier side has. */
  readonly ids: Int32Array;
  readonly adds: boolean;
}

/** Gives the distinct keys by ID, or nothing if there are over half a million. */
export const identifyIntegers = (sides: readonly IntegerSide[]): Int32Array | undefined => kernels(0)(sides);
