// Finds the distinct values of a column chunk. They are compared as bytes, so -0 is not 0, and NaN is NaN.
import { inStretches } from '#columns/memory/scratch.js';
import { PlainValues } from './plain-values.js';
import { bitWidthOf } from './runs.js';

/** A dictionary and its codes must be no larger than this share of the plain values. */
const MAX_SIZE_RATIO = 2 / 3;
const MAX_ENTRIES = 1 << 20;
/** One value in this many is looked at first. */
const SAMPLE_STRIDE = 32;
const MIN_SAMPLE = 256;
/** With fewer repeats in the sample, most values are likely to occur only once. */
const MIN_REPEAT_RATIO = 1 / 50;

/** Every value has at least four bytes, so its last word may overlap the one before. */
function hashOf(view: DataView, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end - 4; at += 4) {
    hash = Math.imul(hash ^ view.getInt32(at, true), 0x85ebca6b);
    hash ^= hash >>> 15;
  }
  hash = Math.imul(hash ^ view.getInt32(end - 4, true), 0x85ebca6b);
  return Math.imul(hash ^ (hash >>> 15), 0x9e3779b1);
}

/** A byte array starts with its length, so values of different lengths differ in their first word. */
function areEqual(view: DataView, start: number, end: number, other: DataView, otherStart: number): boolean {
  const shift = otherStart - start;
  for (let at = start; at < end - 4; at += 4)
    if (view.getInt32(at, true) !== other.getInt32(at + shift, true)) return false;
  return view.getInt32(end - 4, true) === other.getInt32(end - 4 + shift, true);
}

/** It keeps its memory from chunk to chunk. */
export class DictionaryEncoder {
  /** For each value of the last chunk, its place in the dictionary. */
  codes = new Int32Array(0);
  /** One more than a code, or 0. */
  #slots = new Int32Array(0);
  #shift = 0;
  #values = new PlainValues('unknown');
  #entries = this.#values;
  #maxEntries = 0;

  /** Gives the dictionary if it is worth having. */
  tryEncode(values: PlainValues): PlainValues | undefined {
    const { count } = values;
    if (count > this.codes.length) this.codes = new Int32Array(count);
    this.#values = values;
    if (count === 0 || !this.#sampleRepeats()) return undefined;

    this.#reset(Math.min(MAX_ENTRIES, Math.ceil(count * MAX_SIZE_RATIO)));
    inStretches(0, count, this.#encode);
    const entries = this.#entries;
    const size = entries.buffer.length + (count * bitWidthOf(entries.count - 1)) / 8;
    return entries.count <= this.#maxEntries && size <= values.buffer.length * MAX_SIZE_RATIO ? entries : undefined;
  }

  #sampleRepeats(): boolean {
    const size = Math.floor(this.#values.count / SAMPLE_STRIDE);
    if (size < MIN_SAMPLE) return true;
    this.#reset(size);
    inStretches(0, size, this.#sample);
    return size - this.#entries.count >= size * MIN_REPEAT_RATIO;
  }

  /** The places vary within their strides, so that values with a period do not escape. */
  readonly #sample = (from: number, to: number): void => {
    for (let i = from; i < to; i++)
      this.#codeOf(i * SAMPLE_STRIDE + ((Math.imul(i * i, 0x9e3779b1) >>> 16) % SAMPLE_STRIDE));
  };

  readonly #encode = (from: number, to: number): void => {
    const { codes } = this;
    for (let i = from; i < to && this.#entries.count <= this.#maxEntries; i++) codes[i] = this.#codeOf(i);
  };

  #reset(maxEntries: number): void {
    const bits = bitWidthOf(maxEntries) + 1;
    if (1 << bits > this.#slots.length) this.#slots = new Int32Array(1 << bits);
    else this.#slots.fill(0, 0, 1 << bits);
    this.#shift = 32 - bits;
    this.#maxEntries = maxEntries;
    this.#entries = new PlainValues(this.#values.kind);
  }

  #codeOf(index: number): number {
    const values = this.#values;
    const entries = this.#entries;
    const slots = this.#slots;
    const { view } = values.buffer;
    const start = values.startOf(index);
    const end = values.startOf(index + 1);
    for (let slot = hashOf(view, start, end) >>> this.#shift; ; slot = (slot + 1) & (-1 >>> this.#shift)) {
      const code = slots[slot] - 1;
      if (code < 0) {
        entries.addCopy(values, index);
        slots[slot] = entries.count;
        return entries.count - 1;
      }
      if (areEqual(view, start, end, entries.buffer.view, entries.startOf(code))) return code;
    }
  }
}
