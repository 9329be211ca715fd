import { CHUNK_SLACK_BYTES } from '#columns/batches/utf8.js';
import { grown } from '#columns/encodings/bytes.js';
import { ABSENT, finish, HashSlots, mix, STRETCH_ROWS, stagedHashes, stagedIds } from './hash-slots.js';

/** A key's head is four words: its first bytes, padded with zeros, and in the last byte its length. */
const HEAD_BYTES = 15;
/** V8 has no string of twice this length. */
const MAX_BYTES = 1 << 28;

/** For each length, the bits of four words that belong to a span. Masking needs no branch that could be mispredicted. */
const HEAD_MASKS = new Int32Array(4 * (HEAD_BYTES + 1));
for (let length = 0; length <= HEAD_BYTES; length++) new Uint8Array(HEAD_MASKS.buffer, 16 * length, length).fill(0xff);

const stagedHeads = new Int32Array(4 * STRETCH_ROWS);

/** Stages the heads and hashes of spans, and says whether any is longer than its head. */
function stage(view: DataView, starts: Int32Array, ends: Int32Array, from: number, count: number): boolean {
  let lengths = 0;
  for (let i = 0; i < count; i++) {
    const start = starts[(from + i) | 0];
    const length = (ends[(from + i) | 0] - start) | 0;
    const masks = (length | ((HEAD_BYTES - length) >> 31)) & HEAD_BYTES;
    const a = view.getInt32(start, true) & HEAD_MASKS[masks << 2];
    const b = view.getInt32((start + 4) | 0, true) & HEAD_MASKS[(masks << 2) | 1];
    const c = view.getInt32((start + 8) | 0, true) & HEAD_MASKS[(masks << 2) | 2];
    const d = (view.getInt32((start + 12) | 0, true) & HEAD_MASKS[(masks << 2) | 3]) | (masks << 24);
    const at = (i & (STRETCH_ROWS - 1)) << 2;
    stagedHeads[at] = a;
    stagedHeads[at | 1] = b;
    stagedHeads[at | 2] = c;
    stagedHeads[at | 3] = d;
    stagedHashes[at >> 2] = finish(mix(mix(mix(mix(0, a), b), c), d));
    lengths |= masks + 1;
  }
  return lengths > HEAD_BYTES;
}

/** Whether the head of a staged span does not say where it ends. */
const hasTail = (i: number): boolean => stagedHeads[(i << 2) | 3] >> 24 === HEAD_BYTES;

function hashWithTail(hashOfHead: number, view: DataView, start: number, end: number): number {
  let hash = mix(hashOfHead, end - start);
  for (let at = start + HEAD_BYTES; at < end - 4; at += 4) hash = mix(hash, view.getInt32(at, true));
  return finish(mix(hash, view.getInt32(end - 4, true)));
}

/** Numbers distinct spans of bytes, and keeps a copy of each. */
export class SpanTable {
  /** The keys lie in this from `offsets[id]` to `offsets[id + 1]`. */
  text = Buffer.allocUnsafeSlow(64);
  offsets: Int32Array = new Int32Array(16);
  #view = new DataView(this.text.buffer);
  #heads: Int32Array = new Int32Array(64);
  readonly #slots = new HashSlots();

  get size(): number {
    return this.#slots.size;
  }

  get bytes(): number {
    return this.#slots.bytes + this.text.length + this.offsets.byteLength + this.#heads.byteLength;
  }

  /** Sets `stagedIds` for a stretch of spans, and gives how many of them there was room for. */
  lookUp(view: DataView, starts: Int32Array, ends: Int32Array, from: number, count: number, adds: boolean): number {
    const hasTails = stage(view, starts, ends, from, count);
    for (let i = 0; hasTails && i < count; i++) {
      if (hasTail(i)) stagedHashes[i] = hashWithTail(stagedHashes[i], view, starts[from + i], ends[from + i]);
    }
    this.#slots.findCandidates(count);
    if (this.#compareHeads(count) === 0 && !hasTails) return count;
    for (let i = 0; i < count; i++) {
      const id = stagedIds[i];
      if (id >= 0 && (!hasTail(i) || this.#hasSameTail(id, view, starts[from + i], ends[from + i]))) continue;
      stagedIds[i] = this.#idOf(i, view, starts[from + i], ends[from + i], adds);
      if (adds && stagedIds[i] === ABSENT) return i;
    }
    return count;
  }

  /** Makes the candidates with another head `ABSENT`, and gives how many are. */
  #compareHeads(count: number): number {
    const heads = this.#heads;
    let absent = 0;
    for (let i = 0; i < count; i++) {
      if (stagedIds[i] >= 0 && hasSameHead(heads, stagedIds[i], i)) continue;
      stagedIds[i] = ABSENT;
      absent++;
    }
    return absent;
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

  #idOf(i: number, view: DataView, start: number, end: number, adds: boolean): number {
    const slots = this.#slots;
    const hash = stagedHashes[i];
    for (let id = slots.first(hash); id >= 0; id = slots.next(hash)) {
      if (hasSameHead(this.#heads, id, i) && (!hasTail(i) || this.#hasSameTail(id, view, start, end))) return id;
    }
    if (!adds || this.offsets[slots.size] + end - start > MAX_BYTES) return ABSENT;
    const id = slots.add(hash);
    this.#reserve(id, end - start);
    for (let word = 0; word < 4; word++) this.#heads[(id << 2) | word] = stagedHeads[(i << 2) | word];
    const own = this.#view;
    const shift = this.offsets[id] - start;
    for (let at = start; at < end; at += 4) own.setInt32(at + shift, view.getInt32(at, true), true);
    return id;
  }

  #reserve(id: number, length: number): void {
    if (id + 1 === this.offsets.length) {
      this.offsets = grown(this.offsets);
      this.#heads = grown(this.#heads);
    }
    const end = this.offsets[id] + length;
    this.offsets[id + 1] = end;
    if (end + CHUNK_SLACK_BYTES <= this.text.length) return;
    const larger = Buffer.allocUnsafeSlow(2 * end + CHUNK_SLACK_BYTES);
    larger.set(this.text);
    this.text = larger;
    this.#view = new DataView(larger.buffer);
  }

  /** Gives the next ID to no key. */
  skip(): number {
    const id = this.#slots.skip();
    this.#reserve(id, 0);
    return id;
  }

  clear(): void {
    this.#slots.clear();
  }
}

function hasSameHead(heads: Int32Array, id: number, i: number): boolean {
  const own = id << 2;
  const at = (i & (STRETCH_ROWS - 1)) << 2;
  const difference =
    (heads[own] ^ stagedHeads[at]) |
    (heads[own | 1] ^ stagedHeads[at | 1]) |
    (heads[own | 2] ^ stagedHeads[at | 2]) |
    (heads[own | 3] ^ stagedHeads[at | 3]);
  return difference === 0;
}
