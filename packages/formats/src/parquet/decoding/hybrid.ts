// Parquet's hybrid of run-length encoding and bit-packing, which holds levels, dictionary codes and booleans.
import { type Cursor, maskOf, pastTheEnd, wordAt } from './cursor.js';

/** One word holds a value of up to this many bits, wherever in a byte it starts. */
const NARROW_BITS = 25;
/** Keeps positions in bits small, and the calls of the inner loop short. */
const STRETCH_VALUES = 512;

export class HybridDecoder {
  readonly #cursor: Cursor;
  readonly #width: number;
  readonly #limit: number;
  /** The values that are left of the current run. */
  #left = 0;
  #isPacked = false;
  #repeated = 0;
  /** How many bits of the byte at the cursor have been read. */
  #shift = 0;

  /** All values must be below `limit`. */
  constructor(cursor: Cursor, width: number, limit: number) {
    if (width > 32) throw new Error(`a page has values of ${width} bits`);
    this.#cursor = cursor;
    this.#width = width;
    this.#limit = limit;
  }

  /** Tells, without reading them, whether the next `count` values are one run of `value`. */
  repeats(value: number, count: number): boolean {
    if (this.#left === 0) this.#startRun();
    return !this.#isPacked && this.#repeated === value && this.#left >= count;
  }

  /** Fills all of `target`. */
  read(target: Int32Array): void {
    for (let at = 0; at < target.length; ) {
      if (this.#left === 0) this.#startRun();
      let count = Math.min(this.#left, target.length - at);
      let most = this.#repeated;
      if (this.#isPacked) {
        count = Math.min(count, STRETCH_VALUES);
        most = this.#unpack(target, at, count);
      } else target.fill(most, at, at + count);
      if (most >= this.#limit) throw new Error(`a page has the code ${most}, where there are ${this.#limit}`);
      this.#left -= count;
      at += count;
    }
  }

  #startRun(): void {
    const cursor = this.#cursor;
    // Values of no bits are all 0, and some writers give them no runs.
    const header = this.#width === 0 ? 2 ** 30 : cursor.varint();
    this.#isPacked = (header & 1) === 1;
    this.#left = this.#isPacked ? (header >>> 1) * 8 : header >>> 1;
    if (this.#isPacked) return;
    const length = (this.#width + 7) >> 3;
    this.#repeated = (cursor.view.getInt32(cursor.skip(length), true) & maskOf(8 * length)) >>> 0;
  }

  /** Only the bits that are read must be there, as some writers do not pad their last run. */
  #unpack(target: Int32Array, to: number, count: number): number {
    const cursor = this.#cursor;
    const width = this.#width;
    const shift = this.#shift;
    const bits = shift + count * width;
    if ((bits + 7) >> 3 > cursor.end - cursor.at) throw pastTheEnd();
    this.#shift = bits & 7;
    const unpack = width <= NARROW_BITS ? unpackNarrow : unpackWide;
    return unpack(cursor.view, cursor.skip(bits >> 3), shift, width, target, to, to + count);
  }
}

/** Gives the largest value. */
type Unpack = (
  view: DataView,
  at: number,
  bit: number,
  width: number,
  out: Int32Array,
  from: number,
  to: number,
) => number;

const unpackNarrow: Unpack = (view, at, firstBit, width, out, from, to) => {
  const mask = maskOf(width);
  let most = 0;
  for (let i = from, bit = firstBit; i < to; i++, bit += width) {
    const value = (view.getInt32(at + (bit >> 3), true) >> (bit & 7)) & mask;
    out[i] = value;
    if (value > most) most = value;
  }
  return most;
};

const unpackWide: Unpack = (view, at, firstBit, width, out, from, to) => {
  const mask = maskOf(width);
  let most = 0;
  for (let i = from, bit = firstBit; i < to; i++, bit += width) {
    out[i] = wordAt(view, at + (bit >> 3), bit & 7) & mask;
    most = Math.max(most, out[i] >>> 0);
  }
  return most;
};
