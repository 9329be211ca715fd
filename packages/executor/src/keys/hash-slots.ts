// Tables look up a stretch of keys in passes: they hash all, find a candidate for each, and then compare. The passes
// are short loops in which no row waits for another, so the processor overlaps their cache misses.
import { grown } from '#columns/encodings/bytes.js';

export const STRETCH_ROWS = 256;
export const ABSENT = -1;

/** What the passes hand to each other. These are constants, over which V8 runs loops faster. */
export const stagedHashes = new Int32Array(STRETCH_ROWS);
export const stagedIds = new Int32Array(STRETCH_ROWS);
const firstEntries = new Int32Array(STRETCH_ROWS);

/** V8 keeps an array of this length in its heap, where it is cheap to make. */
const FIRST_SLOTS = 16;
/** Up to this size a table stays nearly empty, since a collision costs a mispredicted branch. */
const MAX_SPARSE_SLOTS = 1 << 15;

/** Finds IDs by hash, with open addressing. The keys are the owner's, who compares them. */
export class HashSlots {
  size = 0;
  /** The bits that choose a slot hold an ID plus one here, and the other bits are those of its hash. */
  #slots = new Int32Array(FIRST_SLOTS);
  #hashes: Int32Array = new Int32Array(FIRST_SLOTS);
  #capacity = FIRST_SLOTS / 2;
  #skipped: number[] = [];
  /** The slot at which the last search stopped. */
  #at = 0;

  get bytes(): number {
    return this.#slots.byteLength + this.#hashes.byteLength;
  }

  /** Sets `stagedIds` to what `first` gives for `stagedHashes`. */
  findCandidates(count: number): void {
    const slots = this.#slots;
    const mask = slots.length - 1;
    for (let i = 0; i < count; i++) firstEntries[i] = slots[stagedHashes[i] & mask];
    for (let i = 0; i < count; i++) {
      const hash = stagedHashes[i];
      let entry = firstEntries[i];
      for (let at = hash; ((entry ^ hash) & ~mask) !== 0 && entry !== 0; ) entry = slots[(at = (at + 1) & mask)];
      stagedIds[i] = (entry & mask) - 1;
    }
  }

  /** An ID whose key may have this hash, or `ABSENT`. */
  first(hash: number): number {
    this.#at = ((hash & (this.#slots.length - 1)) - 1) | 0;
    return this.next(hash);
  }

  /** The candidate after the last. */
  next(hash: number): number {
    const slots = this.#slots;
    const mask = slots.length - 1;
    let at = (this.#at + 1) & mask;
    while (((slots[at] ^ hash) & ~mask) !== 0 && slots[at] !== 0) at = (at + 1) & mask;
    this.#at = at;
    return (slots[at] & mask) - 1;
  }

  /** Gives the next ID to a hash whose candidates have just run out. */
  add(hash: number): number {
    const id = this.size++;
    this.#slots[this.#at] = (hash & -this.#slots.length) | (id + 1);
    this.#hashes[id] = hash;
    if (this.size === this.#capacity) this.#grow();
    return id;
  }

  /** Gives the next ID to no hash. */
  skip(): number {
    this.#skipped.push(this.size++);
    if (this.size === this.#capacity) this.#grow();
    return this.size - 1;
  }

  #grow(): void {
    const length = this.#slots.length * (this.#slots.length < MAX_SPARSE_SLOTS << 2 ? 4 : 2);
    this.#slots = new Int32Array(length);
    this.#capacity = Math.max(2 * this.size, length < MAX_SPARSE_SLOTS ? length >> 3 : length >> 1);
    this.#hashes = grown(this.#hashes, Math.max(FIRST_SLOTS, this.#capacity));
    let from = 0;
    for (const to of [...this.#skipped, this.size]) {
      insertAll(this.#slots, this.#hashes, from, to);
      from = to + 1;
    }
  }

  clear(): void {
    if (this.size > 0) this.#slots.fill(0);
    this.size = 0;
    this.#skipped = [];
  }
}

function insertAll(slots: Int32Array, hashes: Int32Array, from: number, to: number): void {
  const mask = slots.length - 1;
  for (let id = from; id < to; id++) {
    let at = hashes[id] & mask;
    while (slots[at] !== 0) at = (at + 1) & mask;
    slots[at] = (hashes[id] & ~mask) | (id + 1);
  }
}

/** Takes a word of a key into its hash. */
export const mix = (hash: number, word: number): number => Math.imul(((hash << 15) | (hash >>> 17)) ^ word, 0x9e3779b1);

/** This is not `tableHash`, whose leading bits all keys of a bucket share. */
export function finish(hash: number): number {
  const mixed = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
  return mixed ^ (mixed >>> 16);
}

/** Copies IDs plus one out of a cache by code, and gives the first row whose code has none. */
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
