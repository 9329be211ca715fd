// What the tables share. They look up a stretch of keys at a time, in short loops that V8 optimizes soon.

export const STRETCH_ROWS = 256;
/** Stands for the ID of a key that a table does not hold. */
export const ABSENT = -1;

/** A table leaves a stretch's IDs here. Staging arrays are constants, over which V8 runs loops faster. */
export const stagedIds = new Int32Array(STRETCH_ROWS);

/** Below this many slots a table stays nearly empty, since a collision costs a mispredicted branch. */
const LEAST_DENSE_SLOTS = 1 << 16;
/** Below this many it grows fourfold. */
const LEAST_DOUBLED_SLOTS = 1 << 18;

/** The size of a table for so many keys, and how many it may take. */
export function slotsFor(keys: number): { slots: number; capacity: number } {
  for (let slots = 16; ; slots *= slots < LEAST_DOUBLED_SLOTS ? 4 : 2) {
    const capacity = slots < LEAST_DENSE_SLOTS ? slots >> 2 : slots >> 1;
    if (capacity >= keys) return { slots, capacity };
  }
}

/** Fresh memory that is first read and then written costs two page faults, so this writes it at once. */
export const emptySlots = (length: number): Int32Array<ArrayBuffer> => new Int32Array(length).fill(0);

/** Mixes a word into the leading bits. This is not `tableHash`, whose leading bits all keys of a bucket share. */
export function scramble(word: number, oddFactor: number): number {
  const mixed = Math.imul(word, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), oddFactor);
}

/** Copies IDs out of a cache that holds each plus one by code, and gives the first row whose code has none. */
export function lookUpCodes(
  cache: Int32Array,
  codes: Int32Array,
  from: number,
  to: number,
  ids: Int32Array,
  offset: number,
): number {
  let row = from;
  for (; row < to; row++) {
    const code = codes[row];
    if (code >>> 0 >= cache.length) break;
    const entry = cache[code];
    if (entry === 0) break;
    ids[(row + offset) | 0] = entry - 1;
  }
  return row;
}
