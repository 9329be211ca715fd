// Finds the distinct values of a column chunk. They are compared as bytes, so -0 is not 0, and NaN is NaN.
import { neverInlined } from '#base/compile.js';
import { inStretches, overScratch, REGIONS, type Scratch, STRETCH_ITEMS } from '#columns/memory/scratch.js';
import { PlainValues } from './plain-values.js';
import { bitWidthOf } from './runs.js';

/** A dictionary and its codes must be no larger than this share of the plain values. */
const MAX_SIZE_RATIO = 2 / 3;
const MAX_ENTRIES = 1 << 20;
/** One value in this many is looked at first. */
const SAMPLE_STRIDE = 32;
const MIN_SAMPLE = 256;
/** With fewer repeats in the sample, the table would outgrow the processor's cache, and compression does nearly as well. */
const MIN_REPEAT_RATIO = 1 / 10;
const FIRST_TABLE_BITS = 10;

export interface Dictionary {
  readonly entries: PlainValues;
  /** For each value, its place among the entries. They lie in the scratch, and so last until another kernel runs. */
  readonly codes: Int32Array;
}

/** Gives a dictionary if it is worth having. */
export function tryDictionaryOf(values: PlainValues): Dictionary | undefined {
  if (values.count === 0) return undefined;
  // The values' words and starts, the codes, the entries, and a table of up to four slots for each of those.
  const words = (values.buffer.length >> 2) + 2 * values.count + 6 * maxEntriesOf(values) + (2 << FIRST_TABLE_BITS);
  return encoderFor(Math.ceil(words / REGIONS))(values);
}

const maxEntriesOf = ({ count }: PlainValues): number => Math.min(MAX_ENTRIES, Math.ceil(count * MAX_SIZE_RATIO));

const encoderFor = overScratch(({ words }: Scratch) => {
  const view = new DataView(words.buffer);
  // The scratch holds the values' bytes, and then these. An entry is the start of its bytes and its hash.
  const layout = { starts: 0, codes: 0, entries: 0, slots: 0, bits: 0, size: 0, width: 0 };

  /** Every value has at least four bytes, so its last word may overlap the one before. */
  function hashOf(start: number, end: number): number {
    let hash = 0;
    for (let at = start; at < end - 4; at += 4) {
      hash = Math.imul(hash ^ view.getInt32(at, true), 0x85ebca6b);
      hash ^= hash >>> 15;
    }
    hash = Math.imul(hash ^ view.getInt32(end - 4, true), 0x85ebca6b);
    return Math.imul(hash ^ (hash >>> 15), 0x9e3779b1);
  }

  /** A byte array starts with its length, so values of different lengths differ in their first word. */
  function areEqual(start: number, end: number, distance: number): boolean {
    for (let at = start; at < end - 4; at += 4) {
      if (view.getInt32(at, true) !== view.getInt32(at - distance, true)) return false;
    }
    return view.getInt32(end - 4, true) === view.getInt32(end - 4 - distance, true);
  }

  /** A slot holds one more than a code, or 0. */
  const encode = neverInlined((from: number, to: number): void => {
    const { starts, codes, entries, slots, bits, width } = layout;
    const mask = (1 << bits) - 1;
    let { size } = layout;
    for (let i = from; i < to; i++) {
      const start = width === 0 ? words[starts + i] : Math.imul(i, width);
      const end = width === 0 ? words[starts + i + 1] : start + width;
      const hash = hashOf(start, end);
      let slot = (hash >> (32 - bits)) & mask;
      let code = words[slots + slot] - 1;
      for (; code >= 0; code = words[slots + slot] - 1) {
        const entry = entries + (code << 1);
        if (words[entry + 1] === hash && areEqual(start, end, start - words[entry])) break;
        slot = (slot + 1) & mask;
      }
      if (code < 0) {
        code = size++;
        words[slots + slot] = size;
        words[entries + (code << 1)] = start;
        words[entries + (code << 1) + 1] = hash;
      }
      words[codes + i] = code;
    }
    layout.size = size;
  });

  function reinsert(from: number, to: number): void {
    const { entries, slots, bits } = layout;
    const mask = (1 << bits) - 1;
    for (let code = from; code < to; code++) {
      let slot = (words[entries + (code << 1) + 1] >> (32 - bits)) & mask;
      while (words[slots + slot] !== 0) slot = (slot + 1) & mask;
      words[slots + slot] = code + 1;
    }
  }

  function resize(bits: number): void {
    layout.bits = bits;
    words.fill(0, layout.slots, layout.slots + (1 << bits));
    inStretches(0, layout.size, reinsert);
  }

  function sampleRepeats(count: number): boolean {
    const samples = Math.floor(count / SAMPLE_STRIDE);
    if (samples < MIN_SAMPLE) return true;
    layout.size = 0;
    resize(bitWidthOf(samples) + 1);
    inStretches(0, samples, encodeSamples);
    return samples - layout.size >= samples * MIN_REPEAT_RATIO;
  }

  /** The places vary within their strides, so that values with a period do not escape. */
  function encodeSamples(from: number, to: number): void {
    for (let i = from; i < to; i++) {
      const index = i * SAMPLE_STRIDE + ((Math.imul(Math.imul(i, i), 0x9e3779b1) >>> 16) % SAMPLE_STRIDE);
      encode(index, index + 1);
    }
  }

  function encodeWithin(from: number, to: number, maxEntries: number): void {
    if (layout.size > maxEntries) return;
    if (layout.size * 2 > 1 << layout.bits) resize(Math.min(layout.bits + 3, bitWidthOf(maxEntries) + 1));
    encode(from, to);
  }

  return (values: PlainValues): Dictionary | undefined => {
    const { buffer, count, width } = values;
    const maxEntries = maxEntriesOf(values);
    layout.width = width;
    layout.starts = (buffer.length >> 2) + 1;
    layout.codes = layout.starts + count + 1;
    layout.entries = layout.codes + count;
    layout.slots = layout.entries + 2 * (maxEntries + STRETCH_ITEMS);
    new Uint8Array(words.buffer).set(buffer.content);
    if (width === 0) words.set(values.starts.items.subarray(0, count + 1), layout.starts);
    if (!sampleRepeats(count)) return undefined;
    layout.size = 0;
    resize(FIRST_TABLE_BITS);
    inStretches(0, count, encodeWithin, maxEntries);
    if (layout.size > maxEntries) return undefined;

    const entries = new PlainValues(values.kind);
    entries.buffer.reserve(Math.ceil((buffer.length / count) * layout.size));
    inStretches(0, layout.size, (from, to) => {
      for (let code = from; code < to; code++) entries.addCopy(values, words[layout.entries + 2 * code]);
    });
    const bytes = entries.buffer.length + (count * bitWidthOf(entries.count - 1)) / 8;
    if (bytes > buffer.length * MAX_SIZE_RATIO) return undefined;
    return { entries, codes: words.subarray(layout.codes, layout.codes + count) };
  };
});
