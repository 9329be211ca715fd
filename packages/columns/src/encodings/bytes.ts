// Blocks are streams of little-endian 32-bit words. Doubles are aligned to 8 bytes, so that readers need not copy.

const align = (position: number, to: number): number => position + ((to - (position % to)) % to);

/** Whether any code unit needs two bytes. */
export const isWide = (text: string): boolean => /[\u0100-\uffff]/.test(text);

export class ByteWriter {
  position = 0;
  bytes: Buffer;
  words: Int32Array;
  doubles: Float64Array;

  constructor(capacity = 1 << 16) {
    const buffer = new ArrayBuffer(capacity);
    this.bytes = Buffer.from(buffer);
    this.words = new Int32Array(buffer);
    this.doubles = new Float64Array(buffer);
  }

  /** Makes room for `count` items of `size` bytes and gives the first one's index. The views may be replaced. */
  reserve(count: number, size: 1 | 4 | 8): number {
    const start = align(this.position, Math.max(size, 4));
    const end = start + count * size;
    if (end > this.bytes.length) {
      const larger = new ByteWriter(align(Math.max(end, this.bytes.length * 2), 8));
      larger.bytes.set(this.written());
      this.bytes = larger.bytes;
      this.words = larger.words;
      this.doubles = larger.doubles;
    }
    // Padding must not carry an earlier block's data into a file.
    for (let i = this.position; i < start; i++) this.bytes[i] = 0;
    this.position = end;
    return start / size;
  }

  word(value: number): void {
    const at = this.reserve(1, 4);
    this.words[at] = value;
  }

  /** Writes code units as they are, one byte each if all fit, so lone surrogates survive and offsets stay valid. */
  text(value: string): void {
    const wide = isWide(value);
    this.textHeader(value.length, wide);
    const at = this.reserve(wide ? value.length * 2 : value.length, 1);
    this.bytes.write(value, at, wide ? 'utf16le' : 'latin1');
  }

  textHeader(units: number, wide: boolean): void {
    this.word(wide ? ~units : units);
  }

  written(): Uint8Array {
    return this.bytes.subarray(0, this.position);
  }
}

export class ByteReader {
  readonly #buffer: ArrayBufferLike;
  readonly #start: number;
  readonly #view: DataView;
  #position = 0;

  /** `bytes` must start at a multiple of 8. */
  constructor(bytes: Uint8Array) {
    this.#buffer = bytes.buffer;
    this.#start = bytes.byteOffset;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  #take(length: number, alignment: number): number {
    const at = align(this.#position, alignment);
    this.#position = at + length;
    return at;
  }

  word(): number {
    return this.#view.getInt32(this.#take(4, 4), true);
  }

  words(count: number): Int32Array {
    return new Int32Array(this.#buffer, this.#start + this.#take(count * 4, 4), count);
  }

  doubles(count: number): Float64Array {
    return new Float64Array(this.#buffer, this.#start + this.#take(count * 8, 8), count);
  }

  bytes(count: number): Buffer {
    return Buffer.from(this.#buffer, this.#start + this.#take(count, 4), count);
  }

  /** The code units of a text. */
  units(): Uint8Array | Uint16Array {
    const length = this.word();
    const at = this.#start + this.#take(length < 0 ? ~length * 2 : length, 4);
    return length < 0 ? new Uint16Array(this.#buffer, at, ~length) : new Uint8Array(this.#buffer, at, length);
  }

  text(): string {
    return textOf(this.units());
  }
}

export function textOf(units: Uint8Array | Uint16Array): string {
  const bytes = Buffer.from(units.buffer, units.byteOffset, units.byteLength);
  return bytes.toString(units instanceof Uint16Array ? 'utf16le' : 'latin1');
}

/** A longer copy of a typed array. */
export function grown<T extends Int32Array | Float64Array | Uint8Array>(array: T, length = array.length * 2): T {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
}

type Items = Uint8Array | Uint16Array | Int32Array | Float64Array;

/** Fewer bytes do not make up for a second call. */
const LEAST_REALIGNED_BYTES = 256;

/**
 * Like `target.set(items, at)`, but may overwrite the next 7 bytes too. V8 copies from shared memory a byte at a time
 * unless both sides are aligned alike, so the items first land at such a place, and then move.
 */
export function append(target: Items, items: Items, at: number): void {
  const size = target.BYTES_PER_ELEMENT;
  const shift = (((items.byteOffset % 8) - target.byteOffset - at * size) & 7) / size;
  const isSlow = shift > 0 && items.byteLength >= LEAST_REALIGNED_BYTES && items.buffer instanceof SharedArrayBuffer;
  if (isSlow && items.BYTES_PER_ELEMENT === size && at + shift + items.length <= target.length) {
    target.set(items, at + shift);
    target.copyWithin(at, at + shift, at + shift + items.length);
  } else target.set(items, at);
}
