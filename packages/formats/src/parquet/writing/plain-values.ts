import { appendSpan, copySpan, tryAppendText } from '#columns/bytes/append-strings.js';
import { ByteBuffer } from '#columns/bytes/byte-buffer.js';
import { STRETCH_ITEMS } from '#columns/memory/scratch.js';
import type { Vector } from '../../tables/vector.js';
import { IntegerList } from './integer-list.js';
import type { Kind } from './schema.js';

/** The bytes before a byte array, which give its length. */
export const LENGTH_BYTES = 4;

const WIDTHS: Partial<Record<Kind, number>> = { number: 8, date: 8, bigint: 8, int32: 4, boolean: 4 };

function putInt64(view: DataView, at: number, safeInteger: number): void {
  const high = Math.floor(safeInteger / 2 ** 32);
  view.setUint32(at, safeInteger - high * 2 ** 32, true);
  view.setInt32(at + 4, high, true);
}

/** Values of one kind in Parquet's plain encoding, except that a boolean is a 32-bit integer. */
export class PlainValues {
  readonly kind: Kind;
  /** It is 0 for byte arrays. */
  readonly width: number;
  readonly buffer = new ByteBuffer();
  count = 0;
  /** Where each byte array starts, and where the next would. */
  readonly starts = new IntegerList();

  constructor(kind: Kind) {
    this.kind = kind;
    this.width = WIDTHS[kind] ?? 0;
    this.starts.push(0);
  }

  startOf(index: number): number {
    return this.width === 0 ? this.starts.items[index] : index * this.width;
  }

  clear(): void {
    this.count = 0;
    this.buffer.clear();
    this.starts.length = 1;
  }

  addDouble(value: number): void {
    const at = this.#addFixed(1);
    this.buffer.view.setFloat64(at, value, true);
  }

  addInt32(value: number): void {
    const at = this.#addFixed(1);
    this.buffer.view.setInt32(at, value, true);
  }

  addInt64(safeInteger: number): void {
    const at = this.#addFixed(1);
    putInt64(this.buffer.view, at, safeInteger);
  }

  addBigInt(value: bigint): void {
    const at = this.#addFixed(1);
    this.buffer.view.setBigInt64(at, value, true);
  }

  /** Gives the length in bytes, or -1 if the text holds half of a surrogate pair. */
  addText(text: string): number {
    const start = this.#startByteArray();
    return tryAppendText(this.buffer, text) ? this.#endByteArray(start) : -1;
  }

  addBytes(bytes: Uint8Array): number {
    const start = this.#startByteArray();
    this.buffer.append(bytes);
    return this.#endByteArray(start);
  }

  /** Takes the value that starts at this byte. */
  addCopy({ buffer }: PlainValues, start: number): void {
    appendSpan(this.buffer, buffer, start, start + (this.width || LENGTH_BYTES + buffer.view.getInt32(start, true)));
    if (this.width === 0) this.starts.push(this.buffer.length);
    this.count++;
  }

  /** The vector's values must be ones that this kind can hold. */
  addVector(vector: Vector): void {
    const { valueCount, numbers } = vector;
    if (this.width === 0) {
      this.buffer.reserve(vector.textBytes + valueCount * LENGTH_BYTES);
      this.starts.reserve(valueCount);
      for (let at = 0; at < valueCount; at += STRETCH_ITEMS) {
        this.#addSpans(vector, at, Math.min(valueCount, at + STRETCH_ITEMS));
      }
      return;
    }
    const at = this.#addFixed(valueCount);
    const { buffer } = this.buffer.view;
    if (this.kind === 'number') new Float64Array(buffer, at, valueCount).set(numbers.subarray(0, valueCount));
    else if (this.width === 4) new Int32Array(buffer, at, valueCount).set(numbers.subarray(0, valueCount));
    else putInt64s(this.buffer.view, at, numbers, valueCount);
  }

  #addSpans({ text, starts, ends }: Vector, from: number, to: number): void {
    const { buffer } = this;
    const { view } = buffer;
    const { items } = this.starts;
    const firstItem = this.starts.length - from;
    let at = buffer.length;
    for (let i = from; i < to; i++) {
      const start = starts[i];
      const length = ends[i] - start;
      view.setInt32(at, length, true);
      copySpan(buffer, at + LENGTH_BYTES, text, start, length);
      items[firstItem + i] = at += LENGTH_BYTES + length;
    }
    buffer.length = at;
    this.starts.length += to - from;
    this.count += to - from;
  }

  #addFixed(count: number): number {
    const at = this.buffer.reserve(count * this.width);
    this.buffer.length = at + count * this.width;
    this.count += count;
    return at;
  }

  #startByteArray(): number {
    const start = this.buffer.reserve(LENGTH_BYTES);
    this.buffer.length = start + LENGTH_BYTES;
    return start;
  }

  #endByteArray(start: number): number {
    const { buffer } = this;
    const length = buffer.length - start - LENGTH_BYTES;
    buffer.view.setInt32(start, length, true);
    this.starts.push(buffer.length);
    this.count++;
    return length;
  }
}

function putInt64s(view: DataView, at: number, safeIntegers: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) putInt64(view, at + i * 8, safeIntegers[i]);
}
