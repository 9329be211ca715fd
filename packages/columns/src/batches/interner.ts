import type { Interner, Utf8Source } from './utf8.js';

const MAX_ENTRIES = 1 << 17;
/** For the bytes of all entries beyond their first eight. */
const MAX_TAIL_BYTES = 1 << 21;
/** Longer strings seldom repeat. */
const MAX_STRING_BYTES = 128;
/** Whether interning pays is decided after each so many strings that were not found. */
const REVIEW_MISSES = 4096;
/** A longer search means colliding hashes, and counts as a miss. */
const MAX_PROBES = 32;
/** V8 copies a shorter slice of a string, and makes a longer one point into it. */
const MIN_SLICED_LENGTH = 13;

/** A slot holds a string's first eight bytes, its number from 1 above its length, and where its other bytes are. */
const SLOT_WORDS = 4;
const LENGTH_BITS = 8;

/** Keeps the first `count` bytes of a word, where `count` is not negative. */
const firstBytes = (word: number, count: number): number => (count >= 4 ? word : word & ~(-1 << (count << 3)));

function hashOf(first: number, second: number, tail: DataView, from: number, to: number): number {
  let hash = Math.imul(first, 0x9e3779b1) ^ Math.imul(second ^ (second >>> 15), 0x85ebca6b);
  for (let at = from; at < to; at += 4) {
    hash = Math.imul(hash ^ (hash >>> 15) ^ firstBytes(tail.getInt32(at, true), to - at), 0x9e3779b1);
  }
  return Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
}

function areEqual(a: DataView, aStart: number, b: DataView, bStart: number, length: number): boolean {
  for (let i = 0; i < length; i += 4) {
    if (firstBytes(a.getInt32(aStart + i, true) ^ b.getInt32(bStart + i, true), length - i) !== 0) return false;
  }
  return true;
}

/**
 * Finds strings by their bytes, in a table that starts small and is bounded. The strings in it are copies, which keep no
 * chunk alive. It gives up for good where values do not repeat.
 */
export class StringInterner implements Interner {
  readonly #copiesAll: boolean;
  readonly #maxEntries: number;
  #slots = new Int32Array(16 * SLOT_WORDS);
  /** Leaves as many of a hash's leading bits as number a slot. */
  #shift = 28;
  #tails = new DataView(new ArrayBuffer(64));
  #tailBytes = 0;
  #strings: string[] = [];
  #hits = 0;
  #misses = 0;
  /** It is -1 once the interner has given up. */
  #maxLength = MAX_STRING_BYTES;

  /** With `copiesAll`, the strings that it does not intern are copies too. Without it they are slices, which are faster. */
  constructor(copiesAll = false, maxEntries = MAX_ENTRIES) {
    this.#maxEntries = maxEntries;
    this.#copiesAll = copiesAll;
  }

  text(chunk: Utf8Source, start: number, end: number): string {
    const length = end - start;
    if (length > this.#maxLength) return this.#uninterned(chunk, start, end);
    const { view } = chunk;
    const first = firstBytes(view.getInt32(start, true), length);
    const second = length > 4 ? firstBytes(view.getInt32(start + 4, true), length - 4) : 0;
    const slots = this.#slots;
    let slot = (hashOf(first, second, view, start + 8, end) >>> this.#shift) * SLOT_WORDS;
    for (let probes = 0; probes < MAX_PROBES; probes++) {
      const entry = slots[slot + 2];
      if (entry === 0) return this.#missed(chunk, start, end, slot);
      if (
        slots[slot] === first &&
        slots[slot + 1] === second &&
        (entry & ((1 << LENGTH_BITS) - 1)) === length &&
        (length <= 8 || areEqual(view, start + 8, this.#tails, slots[slot + 3], length - 8))
      ) {
        this.#hits++;
        return this.#strings[(entry >> LENGTH_BITS) - 1];
      }
      slot = (slot + SLOT_WORDS) & (slots.length - 1);
    }
    return this.#missed(chunk, start, end, -1);
  }

  #uninterned(chunk: Utf8Source, start: number, end: number): string {
    return this.#copiesAll ? copyOf(chunk, start, end) : chunk.text(start, end);
  }

  /** `slot` is the free one where the search ended, or -1. */
  #missed(chunk: Utf8Source, start: number, end: number, slot: number): string {
    const isFull = this.#strings.length === this.#maxEntries || this.#tailBytes > MAX_TAIL_BYTES - 2 * MAX_STRING_BYTES;
    const text = isFull || slot < 0 ? this.#uninterned(chunk, start, end) : this.#add(chunk, start, end, slot);
    if (++this.#misses === REVIEW_MISSES) this.#review(isFull);
    return text;
  }

  /** While the table fills, it goes on if the share of hits suggests that all values will fit. */
  #review(isFull: boolean): void {
    const neededHits = isFull ? REVIEW_MISSES : (REVIEW_MISSES * this.#strings.length) / (2 * this.#maxEntries);
    if (this.#hits < neededHits) {
      this.#maxLength = -1;
      this.#slots = new Int32Array(0);
      this.#tails = new DataView(new ArrayBuffer(0));
      this.#strings = [];
    }
    this.#hits = 0;
    this.#misses = 0;
  }

  #add(chunk: Utf8Source, start: number, end: number, slot: number): string {
    const { view } = chunk;
    const length = end - start;
    const text = copyOf(chunk, start, end);
    const slots = this.#slots;
    slots[slot] = firstBytes(view.getInt32(start, true), length);
    slots[slot + 1] = length > 4 ? firstBytes(view.getInt32(start + 4, true), length - 4) : 0;
    slots[slot + 2] = (this.#strings.push(text) << LENGTH_BITS) | length;
    slots[slot + 3] = this.#tailBytes;
    if (this.#tailBytes + length > this.#tails.byteLength) {
      const larger = new Uint8Array(Math.min(MAX_TAIL_BYTES, 2 * (this.#tailBytes + length)));
      larger.set(new Uint8Array(this.#tails.buffer));
      this.#tails = new DataView(larger.buffer);
    }
    for (let at = start + 8; at < end; at += 4, this.#tailBytes += 4) {
      this.#tails.setInt32(this.#tailBytes, view.getInt32(at, true), true);
    }
    if (2 * this.#strings.length * SLOT_WORDS > slots.length) this.#grow();
    return text;
  }

  #grow(): void {
    const old = this.#slots;
    const slots = new Int32Array(2 * old.length);
    this.#slots = slots;
    this.#shift--;
    for (let from = 0; from < old.length; from += SLOT_WORDS) {
      if (old[from + 2] === 0) continue;
      const tail = old[from + 3];
      const length = old[from + 2] & ((1 << LENGTH_BITS) - 1);
      let slot = (hashOf(old[from], old[from + 1], this.#tails, tail, tail + length - 8) >>> this.#shift) * SLOT_WORDS;
      while (slots[slot + 2] !== 0) slot = (slot + SLOT_WORDS) & (slots.length - 1);
      for (let i = 0; i < SLOT_WORDS; i++) slots[slot + i] = old[from + i];
    }
  }
}

function copyOf(chunk: Utf8Source, start: number, end: number): string {
  return end - start < MIN_SLICED_LENGTH ? chunk.text(start, end) : chunk.bytes.toString('utf8', start, end);
}
