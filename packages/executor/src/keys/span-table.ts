import { neverInlined } from '#base/compile.js';
import { CHUNK_SLACK_BYTES } from '#columns/batches/utf8.js';
import { grown } from '#columns/encodings/bytes.js';
import { ABSENT, emptySlots, STRETCH_ROWS, scramble, slotsFor, stagedIds } from './stretches.js';

/** A key's head is four words: its first bytes, padded with zeros, and in the last byte how many those are. */
const HEAD_BYTES = 15;
/** V8 has no string of twice this length. */
const MAX_BYTES = 1 << 28;

/** The heads of so many keys stay in the processor's cache. */
const CACHED_KEYS = 8192;
const CACHED_BYTES = 1 << 19;

/** For each length, the bits of four words that belong to a span. Masking needs no branch that could be mispredicted. */
const HEAD_MASKS = new Int32Array(4 * (HEAD_BYTES + 1));
for (let length = 0; length <= HEAD_BYTES; length++) new Uint8Array(HEAD_MASKS.buffer, 16 * length, length).fill(0xff);

const stagedHeads = new Int32Array(4 * STRETCH_ROWS);
const stagedHashes = new Int32Array(STRETCH_ROWS);
/** The rows of a stretch whose ID is still open. The last entry keeps prefetches from being optimized away. */
const openRows = new Int32Array(STRETCH_ROWS + 1);

/** A full head does not say where its key ends. */
const hasTail = (i: number): boolean => stagedHeads[(i << 2) | 3] >> 24 === HEAD_BYTES;

function hashOfTail(view: DataView, start: number, end: number): number {
  let hash = end - start;
  for (let at = start + HEAD_BYTES; at < end - 4; at += 4) hash = scramble(hash ^ view.getInt32(at, true), 0x165667b1);
  return scramble(hash ^ view.getInt32(end - 4, true), 0x165667b1);
}

/** Stages the heads and hashes of spans. */
const stage = neverInlined(
  (view: DataView, starts: Int32Array, ends: Int32Array, from: number, count: number): void => {
    for (let i = 0; i < count; i++) {
      // The masks tell V8 that these positions need no checks.
      const start = starts[(from + i) | 0] & 0x7fffffff;
      const length = (ends[(from + i) | 0] - start) | 0;
      const masks = ((length | ((HEAD_BYTES - length) >> 31)) & HEAD_BYTES) << 2;
      const at = (i & (STRETCH_ROWS - 1)) << 2;
      const a = (stagedHeads[at] = view.getInt32(start, true) & HEAD_MASKS[masks]);
      const b = (stagedHeads[at | 1] = view.getInt32((start + 4) | 0, true) & HEAD_MASKS[masks | 1]);
      const c = (stagedHeads[at | 2] = view.getInt32((start + 8) | 0, true) & HEAD_MASKS[masks | 2]);
      const d = (stagedHeads[at | 3] = (view.getInt32((start + 12) | 0, true) & HEAD_MASKS[masks | 3]) | (masks << 22));
      const hash =
        scramble(a, 0x85ebca6b) ^ scramble(b, 0xc2b2ae35) ^ scramble(c, 0x27d4eb2f) ^ scramble(d, 0x2c1b3c6d);
      stagedHashes[at >> 2] = length < HEAD_BYTES ? hash : hash ^ hashOfTail(view, start, start + length);
    }
  },
);

/** This is 0 if the key with that ID has the head of staged row `i`. */
function headDifference(heads: Int32Array, id: number, i: number): number {
  const own = id << 2;
  const at = (i & (STRETCH_ROWS - 1)) << 2;
  return (
    (heads[own] ^ stagedHeads[at]) |
    (heads[own | 1] ^ stagedHeads[at | 1]) |
    (heads[own | 2] ^ stagedHeads[at | 2]) |
    (heads[own | 3] ^ stagedHeads[at | 3])
  );
}

/** Gives each staged key the first ID with its hash. The first loop lets the processor overlap the cache misses. */
const findCandidates = neverInlined((slots: Int32Array, shift: number, count: number): void => {
  const mask = slots.length - 1;
  for (let i = 0; i < count; i++) stagedIds[i] = slots[stagedHashes[i] >>> shift];
  for (let i = 0; i < count; i++) {
    const tag = stagedHashes[i] << (32 - shift);
    let entry = stagedIds[i];
    for (let at = stagedHashes[i] >>> shift; (entry & ~mask) !== tag && entry !== 0; )
      entry = slots[(at = (at + 1) & mask)];
    stagedIds[i] = (entry & mask) - 1;
  }
});

/** Reads a word of each candidate's head. In so short a loop, the processor waits for many cache misses at once. */
const prefetchHeads = neverInlined((heads: Int32Array, count: number): void => {
  for (let i = 0; i < count; i++) openRows[i] = heads[(stagedIds[i] & ~(stagedIds[i] >> 31)) << 2];
});

/** The same for the text of the open rows' candidates. */
const prefetchTails = neverInlined((text: Uint8Array, offsets: Int32Array, open: number): void => {
  let touched = 0;
  for (let each = 0; each < open; each++) {
    const id = stagedIds[openRows[each]];
    if (id >= 0) touched ^= text[offsets[id] + HEAD_BYTES] ^ text[offsets[id + 1]];
  }
  openRows[STRETCH_ROWS] = touched;
});

/** Lists the rows whose candidate is not proved by its head, and gives how many they are. */
const listOpenRows = neverInlined((heads: Int32Array, count: number): number => {
  let open = 0;
  for (let i = 0; i < count; i++) {
    if (stagedIds[i] < 0 || headDifference(heads, stagedIds[i], i) !== 0) stagedIds[i] = ABSENT;
    else if (!hasTail(i)) continue;
    openRows[open++] = i;
  }
  return open;
});

/** Numbers distinct spans of bytes, and keeps a copy of each. */
export class SpanTable {
  size = 0;
  /** The keys lie in this from `offsets[id]` to `offsets[id + 1]`. */
  text = Buffer.allocUnsafeSlow(64);
  offsets: Int32Array = new Int32Array(1);
  #view = new DataView(this.text.buffer);
  #heads: Int32Array = new Int32Array(0);
  #hashes: Int32Array = new Int32Array(0);
  /** The low bits of a slot hold an ID plus one, and the others the last bits of its hash. */
  #slots = new Int32Array(2);
  #shift = 31;
  #skipped: number[] = [];

  get bytes(): number {
    return this.#slots.byteLength + this.text.length + 6 * this.#hashes.byteLength;
  }

  /** Sets `stagedIds` for a stretch of spans, and gives how many of them there was room for. */
  lookUp(view: DataView, starts: Int32Array, ends: Int32Array, from: number, count: number, adds: boolean): number {
    stage(view, starts, ends, from, count);
    findCandidates(this.#slots, this.#shift, count);
    if (this.size > CACHED_KEYS) prefetchHeads(this.#heads, count);
    const open = listOpenRows(this.#heads, count);
    if (this.offsets[this.size] > CACHED_BYTES) prefetchTails(this.text, this.offsets, open);
    const stop = open === 0 ? ABSENT : SpanTable.#settle(this, view, starts, ends, from, open, adds);
    return stop === ABSENT ? count : stop;
  }

  /** Looks up the open rows one by one, and gives the first for which there was no room. */
  static readonly #settle = neverInlined(
    (
      table: SpanTable,
      view: DataView,
      starts: Int32Array,
      ends: Int32Array,
      from: number,
      open: number,
      adds: boolean,
    ): number => {
      for (let each = 0; each < open; each++) {
        const i = openRows[each];
        if (stagedIds[i] >= 0 && table.#hasSameTail(stagedIds[i], view, starts[from + i], ends[from + i])) continue;
        stagedIds[i] = table.#idOf(i, view, starts[from + i], ends[from + i], adds);
        if (adds && stagedIds[i] === ABSENT) return i;
      }
      return ABSENT;
    },
  );

  #idOf(i: number, view: DataView, start: number, end: number, adds: boolean): number {
    if (this.size === this.#hashes.length) this.#grow();
    const slots = this.#slots;
    const mask = slots.length - 1;
    const tag = stagedHashes[i] << (32 - this.#shift);
    let at = stagedHashes[i] >>> this.#shift;
    for (; slots[at] !== 0; at = (at + 1) & mask) {
      const id = (slots[at] & mask) - 1;
      if ((slots[at] & ~mask) !== tag || headDifference(this.#heads, id, i) !== 0) continue;
      if (!hasTail(i) || this.#hasSameTail(id, view, start, end)) return id;
    }
    if (!adds || this.offsets[this.size] + end - start > MAX_BYTES) return ABSENT;
    slots[at] = tag | (this.size + 1);
    return this.#add(i, view, start, end);
  }

  #hasSameTail(id: number, view: DataView, start: number, end: number): boolean {
    const own = this.#view;
    const shift = this.offsets[id] - start;
    if (this.offsets[id + 1] !== end + shift) return false;
    let difference = view.getInt32(end - 4, true) ^ own.getInt32(end - 4 + shift, true);
    for (let at = start + HEAD_BYTES; at < end - 4; at += 4)
      difference |= view.getInt32(at, true) ^ own.getInt32(at + shift, true);
    return difference === 0;
  }

  #add(i: number, view: DataView, start: number, end: number): number {
    const id = this.size++;
    const shift = this.offsets[id] - start;
    this.offsets[id + 1] = end + shift;
    this.#hashes[id] = stagedHashes[i];
    const heads = this.#heads;
    for (let word = 0; word < 4; word++) heads[(id << 2) | word] = stagedHeads[(i << 2) | word];
    if (end + shift + CHUNK_SLACK_BYTES > this.text.length) this.#growText(2 * (end + shift) + CHUNK_SLACK_BYTES);
    const own = this.#view;
    for (let at = start; at < end; at += 4) own.setInt32(at + shift, view.getInt32(at, true), true);
    return id;
  }

  /** Gives the next ID to no key. */
  skip(): number {
    if (this.size === this.#hashes.length) this.#grow();
    this.offsets[this.size + 1] = this.offsets[this.size];
    this.#skipped.push(this.size);
    return this.size++;
  }

  #growText(length: number): void {
    const larger = Buffer.allocUnsafeSlow(length);
    larger.set(this.text);
    this.text = larger;
    this.#view = new DataView(larger.buffer);
  }

  #grow(): void {
    const { slots, capacity } = slotsFor(this.size + 1);
    this.offsets = grown(this.offsets, capacity + 1);
    this.#heads = grown(this.#heads, 4 * capacity);
    this.#hashes = grown(this.#hashes, capacity);
    // These slots are a third of the usual size, so there can be more of them.
    this.#slots = emptySlots(slots * (capacity <= 4096 ? 2 : 1));
    this.#shift = Math.clz32(this.#slots.length) + 1;
    let from = 0;
    for (const to of [...this.#skipped, this.size]) {
      insertAll(this.#slots, this.#shift, this.#hashes, from, to);
      from = to + 1;
    }
  }

  clear(): void {
    if (this.size > 0) this.#slots.fill(0);
    this.size = 0;
    this.#skipped = [];
  }
}

function insertAll(slots: Int32Array, shift: number, hashes: Int32Array, from: number, to: number): void {
  const mask = slots.length - 1;
  for (let id = from; id < to; id++) {
    let at = hashes[id] >>> shift;
    while (slots[at] !== 0) at = (at + 1) & mask;
    slots[at] = (hashes[id] << (32 - shift)) | (id + 1);
  }
}
