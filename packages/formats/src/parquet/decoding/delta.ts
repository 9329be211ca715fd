// DELTA_BINARY_PACKED: blocks of differences, each cut into miniblocks that have their own width in bits.
// The sums wrap around at 64 bits, and are kept as two words. An INT32 is the lower one, which is also right for the
// 33-bit differences that DuckDB writes.
import { type Cursor, maskOf, pastTheEnd, wordAt } from './cursor.js';

const STRETCH_VALUES = 512;

/** Reads a zigzag number of up to 64 bits into two words. */
function readSigned(cursor: Cursor, words: Int32Array): void {
  let low = 0;
  let high = 0;
  for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
    if (shift > 63) throw new Error('a number in a page is too long');
    byte = cursor.byte();
    if (shift < 32) low |= (byte & 0x7f) << shift;
    if (shift === 28) high = (byte & 0x7f) >> 4;
    if (shift > 32) high |= (byte & 0x7f) << (shift - 32);
  }
  const sign = -(low & 1);
  words[0] = ((low >>> 1) | (high << 31)) ^ sign;
  words[1] = (high >>> 1) ^ sign;
}

export class DeltaDecoder {
  readonly #cursor: Cursor;
  readonly #miniblocks: number;
  readonly #miniblockValues: number;
  readonly #last = new Int32Array(2);
  readonly #leastDelta = new Int32Array(2);
  /** The values that no miniblock has begun to give yet. */
  #unstarted: number;
  /** Where the widths of the block's further miniblocks lie. */
  #nextWidth = 0;
  #widthsEnd = 0;
  // The current miniblock. The first value is read as one of no bits, which adds nothing to `#last`.
  #left: number;
  #width = 0;
  #at = 0;
  #shift = 0;

  constructor(cursor: Cursor) {
    this.#cursor = cursor;
    const blockValues = cursor.varint();
    this.#miniblocks = cursor.varint();
    this.#miniblockValues = blockValues / this.#miniblocks;
    if (!(this.#miniblockValues > 0 && this.#miniblockValues % 8 === 0)) throw new Error('its deltas have no blocks');
    const count = cursor.varint();
    readSigned(cursor, this.#last);
    this.#left = Math.min(1, count);
    this.#unstarted = count - this.#left;
  }

  /** Gives a decoder for the deltas at the cursor, and moves that to what follows them. */
  static passedOver(cursor: Cursor): DeltaDecoder {
    const decoder = new DeltaDecoder(cursor.copy());
    const ahead = new DeltaDecoder(cursor);
    while (ahead.#unstarted > 0) ahead.#startMiniblock();
    return decoder;
  }

  /** Fills all of `target`, with one or two `words` for each value. */
  read(target: Int32Array, words: number): void {
    for (let to = 0; to < target.length; ) {
      if (this.#left === 0) this.#startMiniblock();
      const count = Math.min(this.#left, (target.length - to) / words, STRETCH_VALUES);
      this.#addUp(target, to, to + count * words, words);
      this.#left -= count;
      to += count * words;
    }
  }

  #startMiniblock(): void {
    const cursor = this.#cursor;
    if (this.#unstarted === 0) throw pastTheEnd();
    if (this.#nextWidth === this.#widthsEnd) {
      readSigned(cursor, this.#leastDelta);
      this.#nextWidth = cursor.skip(this.#miniblocks);
      this.#widthsEnd = cursor.at;
    }
    const width = cursor.bytes[this.#nextWidth++];
    if (width > 64) throw new Error(`a page has values of ${width} bits`);
    this.#width = width;
    this.#left = Math.min(this.#unstarted, this.#miniblockValues);
    this.#unstarted -= this.#left;
    // A page may end without the padding of its last miniblock.
    const padded = Math.min((this.#miniblockValues * width) / 8, cursor.end - cursor.at);
    this.#at = cursor.skip(Math.max(padded, Math.ceil((this.#left * width) / 8)));
    this.#shift = 0;
  }

  #addUp(target: Int32Array, from: number, to: number, words: number): void {
    const { view } = this.#cursor;
    const at = this.#at;
    const width = this.#width;
    const lowMask = maskOf(width);
    const highMask = maskOf(Math.max(0, width - 32));
    const leastLow = this.#leastDelta[0];
    const leastHigh = this.#leastDelta[1];
    let low = this.#last[0];
    let high = this.#last[1];
    let bit = this.#shift;
    for (let i = from; i < to; i += words, bit += width) {
      const packed = wordAt(view, at + (bit >> 3), bit & 7) & lowMask;
      const delta = (packed + leastLow) | 0;
      const sum = (low + delta) | 0;
      target[i] = sum;
      if (words === 2) {
        const packedHigh = highMask === 0 ? 0 : wordAt(view, at + (bit >> 3) + 4, bit & 7) & highMask;
        high = (high + leastHigh + packedHigh + carry(packed, leastLow, delta) + carry(low, delta, sum)) | 0;
        target[i + 1] = high;
      }
      low = sum;
    }
    this.#last[0] = low;
    this.#last[1] = high;
    this.#at = at + (bit >> 3);
    this.#shift = bit & 7;
  }
}

/** 1 if adding two words as unsigned numbers gave more than `sum` holds. */
const carry = (a: number, b: number, sum: number): number => ((a & b) | ((a | b) & ~sum)) >>> 31;
