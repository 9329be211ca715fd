import { grown } from '#columns/encodings/bytes.js';
import { ABSENT, emptySlots, STRETCH_ROWS, scramble, slotsFor, stagedIds } from './stretches.js';

/** The two words of each key of a stretch. */
export const stagedFirsts = new Int32Array(STRETCH_ROWS);
export const stagedSeconds = new Int32Array(STRETCH_ROWS);
const homeEntries = new Int32Array(STRETCH_ROWS);

/** The two words, and the key's ID plus one. */
const SLOT_WORDS = 3;
/** A larger table does not stay in the processor's cache. */
const MAX_CACHED_SLOTS = 1 << 15;

const homeOf = (first: number, second: number, shift: number): number =>
  Math.imul(scramble(first + scramble(second, 0x85ebca6b), 0x2c1b3c6d) >>> shift, SLOT_WORDS);

/** The slot that holds a key, or the empty one where it belongs. */
function slotOf(slots: Int32Array, shift: number, first: number, second: number): number {
  let at = homeOf(first, second, shift);
  while (slots[at + 2] !== 0 && ((slots[at] ^ first) | (slots[at + 1] ^ second)) !== 0) {
    at = (at + SLOT_WORDS) | 0;
    if (at === slots.length) at = 0;
  }
  return at;
}

/** Nothing waits for these reads, so the processor overlaps their cache misses. */
function prefetch(slots: Int32Array, shift: number, count: number): void {
  for (let i = 0; i < count; i++) homeEntries[i] = slots[homeOf(stagedFirsts[i], stagedSeconds[i], shift) + 2];
}

/** Numbers keys of two 32-bit words: the bits of a number, or the IDs of two fields. */
export class WordPairs {
  size = 0;
  /** By ID. */
  firsts: Int32Array = new Int32Array(0);
  seconds: Int32Array = new Int32Array(0);
  #slots = new Int32Array(2 * SLOT_WORDS);
  #shift = 31;

  get bytes(): number {
    return this.#slots.byteLength + 2 * this.firsts.byteLength;
  }

  /** Sets `stagedIds` for the staged keys. */
  lookUpStaged(count: number, adds: boolean): void {
    if (adds) this.#reserve(count);
    if (this.#slots.length > SLOT_WORDS * MAX_CACHED_SLOTS) prefetch(this.#slots, this.#shift, count);
    const slots = this.#slots;
    const shift = this.#shift;
    for (let i = 0; i < count; i++) {
      const at = slotOf(slots, shift, stagedFirsts[i], stagedSeconds[i]);
      const entry = slots[at + 2];
      stagedIds[i] = entry === 0 && adds ? this.#add(at, stagedFirsts[i], stagedSeconds[i]) : entry - 1;
    }
  }

  idOf(first: number, second: number, adds: boolean): number {
    this.#reserve(1);
    const at = slotOf(this.#slots, this.#shift, first, second);
    const id = this.#slots[at + 2] - 1;
    return id === ABSENT && adds ? this.#add(at, first, second) : id;
  }

  #add(at: number, first: number, second: number): number {
    const slots = this.#slots;
    const id = this.size;
    slots[at] = this.firsts[id] = first;
    slots[at + 1] = this.seconds[id] = second;
    slots[at + 2] = this.size = id + 1;
    return id;
  }

  /** Gives the next ID to no key. Its words are 0. */
  skip(): number {
    this.#reserve(1);
    this.firsts[this.size] = this.seconds[this.size] = 0;
    return this.size++;
  }

  #reserve(count: number): void {
    if (this.size + count > this.firsts.length) this.#grow(this.size + count);
  }

  #grow(needed: number): void {
    const { slots, capacity } = slotsFor(needed);
    const old = this.#slots;
    this.firsts = grown(this.firsts, capacity);
    this.seconds = grown(this.seconds, capacity);
    this.#slots = emptySlots(slots * SLOT_WORDS);
    this.#shift = Math.clz32(slots) + 1;
    for (let from = 0; this.size > 0 && from < old.length; from += SLOT_WORDS * STRETCH_ROWS)
      moveSlots(old, from, Math.min(old.length, from + SLOT_WORDS * STRETCH_ROWS), this.#slots, this.#shift);
  }

  clear(): void {
    if (this.size > 0) this.#slots.fill(0);
    this.size = 0;
  }
}

/** Slots are chosen by a hash's leading bits, so this writes nearly in order. */
function moveSlots(old: Int32Array, from: number, to: number, slots: Int32Array, shift: number): void {
  for (let each = from; each < to; each += SLOT_WORDS) {
    if (old[each + 2] === 0) continue;
    const at = slotOf(slots, shift, old[each], old[each + 1]);
    slots[at] = old[each];
    slots[at + 1] = old[each + 1];
    slots[at + 2] = old[each + 2];
  }
}
