// The bounds of a column chunk's values, by which readers skip row groups.
import { inStretches } from '#columns/memory/scratch.js';
import { LENGTH_BYTES, type PlainValues } from './plain-values.js';
import type { Struct } from './thrift.js';

const MAX_BOUND_BYTES = 64;

/** `values` needs to hold each distinct value only once. */
export function statisticsOf(values: PlainValues, nulls: number): Struct | undefined {
  const counts = { 3: BigInt(nulls) };
  if (values.count === 0) return counts;
  if (values.kind === 'number') {
    const [min, max] = doubleBounds(values);
    // A minimum and maximum leave NaN out, so other readers' filters would pass over its rows.
    if (Number.isNaN(min)) return undefined;
    return { ...counts, 5: bytesOfDouble(max === 0 ? 0 : max), 6: bytesOfDouble(min === 0 ? -0 : min), 9: 0n };
  }
  const [min, max] = new BoundsSearch(values).run().map((index) => bytesAt(values, index));
  if (min.length <= MAX_BOUND_BYTES && max.length <= MAX_BOUND_BYTES) {
    return { ...counts, 5: new Uint8Array(max), 6: new Uint8Array(min) };
  }
  const upper = upperBound(max);
  return upper ? { ...counts, 5: upper, 6: prefixOf(min), 7: false, 8: false } : counts;
}

const bytesOfDouble = (value: number): Uint8Array => new Uint8Array(Float64Array.of(value).buffer);

function bytesAt(values: PlainValues, index: number): Uint8Array {
  const start = values.startOf(index) + (values.width === 0 ? LENGTH_BYTES : 0);
  return values.buffer.bytes.subarray(start, values.kind === 'boolean' ? start + 1 : values.startOf(index + 1));
}

/** Both are NaN if any value is. */
function doubleBounds({ buffer, count }: PlainValues): Float64Array {
  const doubles = new Float64Array(buffer.view.buffer, 0, count);
  const bounds = Float64Array.of(Infinity, -Infinity);
  for (let at = 0; at < count && !Number.isNaN(bounds[0]); at += 1024)
    widen(bounds, doubles, at, Math.min(count, at + 1024));
  return bounds;
}

function widen(bounds: Float64Array, doubles: Float64Array, from: number, to: number): void {
  for (let i = from; i < to; i++) {
    const value = doubles[i];
    if (value < bounds[0] || Number.isNaN(value)) bounds[0] = value;
    if (value > bounds[1]) bounds[1] = value;
  }
}

/** Finds the indexes of the least and the greatest integer or byte array. */
class BoundsSearch {
  readonly #values: PlainValues;
  #least = 0;
  #greatest = 0;

  constructor(values: PlainValues) {
    this.#values = values;
  }

  run(): number[] {
    const isBytes = this.#values.width === 0;
    inStretches(1, this.#values.count, (from, to) =>
      isBytes ? this.#seeBytes(from, to) : this.#seeIntegers(from, to),
    );
    return [this.#least, this.#greatest];
  }

  #seeIntegers(from: number, to: number): void {
    const { width, buffer } = this.#values;
    const { view } = buffer;
    for (let i = from; i < to; i++) {
      if (isLessInteger(view, this.#greatest * width, i * width, width)) this.#greatest = i;
      else if (isLessInteger(view, i * width, this.#least * width, width)) this.#least = i;
    }
  }

  #seeBytes(from: number, to: number): void {
    const values = this.#values;
    const { view } = values.buffer;
    for (let i = from; i < to; i++) {
      const start = values.startOf(i);
      if (areLessBytes(view, values.startOf(this.#greatest), start)) this.#greatest = i;
      else if (areLessBytes(view, start, values.startOf(this.#least))) this.#least = i;
    }
  }
}

function isLessInteger(view: DataView, a: number, b: number, width: number): boolean {
  const highA = view.getInt32(a + width - 4, true);
  const highB = view.getInt32(b + width - 4, true);
  return highA === highB ? view.getUint32(a, true) < view.getUint32(b, true) : highA < highB;
}

function areLessBytes(view: DataView, a: number, b: number): boolean {
  const lengthA = view.getInt32(a, true);
  const lengthB = view.getInt32(b, true);
  const end = LENGTH_BYTES + Math.min(lengthA, lengthB);
  let at = LENGTH_BYTES;
  for (; at + 4 <= end; at += 4) {
    const wordA = view.getUint32(a + at);
    const wordB = view.getUint32(b + at);
    if (wordA !== wordB) return wordA < wordB;
  }
  while (at < end && view.getUint8(a + at) === view.getUint8(b + at)) at++;
  return at < end ? view.getUint8(a + at) < view.getUint8(b + at) : lengthA < lengthB;
}

const continuesCharacter = (byte: number | undefined): boolean => byte !== undefined && byte >> 6 === 2;

/** It ends between characters, so that the bound of a string is a string. */
function prefixOf(bytes: Uint8Array): Uint8Array {
  let end = Math.min(bytes.length, MAX_BOUND_BYTES);
  while (end > 0 && continuesCharacter(bytes[end])) end--;
  return new Uint8Array(bytes.subarray(0, end));
}

/** A prefix whose last character is raised by one. */
function upperBound(bytes: Uint8Array): Uint8Array | undefined {
  if (bytes.length <= MAX_BOUND_BYTES) return new Uint8Array(bytes);
  const prefix = prefixOf(bytes);
  const last = prefix.findLastIndex((byte, i) => (byte & 0x3f) !== 0x3f && !continuesCharacter(prefix[i + 1]));
  if (last < 0) return undefined;
  prefix[last]++;
  return prefix.slice(0, last + 1);
}
