import { corrupt } from './entropy.js';

/** From this length on, a native copy is worth its call. */
const LONG_BYTES = 64;
/** A short frame gets no more, as claiming gigabytes makes V8 collect its garbage. */
const FIRST_BYTES = 1 << 20;

/** The two stretches must not overlap. */
export function copyBytes(source: Uint8Array, from: number, target: Uint8Array, to: number, length: number): void {
  if (length >= LONG_BYTES) target.set(source.subarray(from, from + length), to);
  else for (let i = 0; i < length; i++) target[to + i] = source[from + i];
}

/** The content before the current block, as far back as a match may reach. Only what is written takes memory. */
export class Window {
  /** The bytes of all blocks so far. */
  total = 0;
  readonly #bytes: number;
  #ring: Uint8Array;
  #end = 0;

  /** It must be at least as large as a block. */
  constructor(bytes: number) {
    this.#bytes = bytes;
    this.#ring = new Uint8Array(Math.min(bytes, FIRST_BYTES));
  }

  append(block: Uint8Array): void {
    if (this.#ring.length < this.#bytes && this.#end + block.length >= this.#ring.length) {
      const first = this.#ring;
      this.#ring = new Uint8Array(this.#bytes);
      this.#ring.set(first);
    }
    const room = this.#ring.length - this.#end;
    this.#ring.set(block.subarray(0, room), this.#end);
    this.#ring.set(block.subarray(room));
    this.#end = (this.#end + block.length) % this.#ring.length;
    this.total += block.length;
  }

  /** Copies to `to` in the current block what lies `distance` bytes before that. */
  copyMatch(block: Uint8Array, to: number, distance: number, length: number): void {
    const ring = this.#ring;
    const back = distance - to;
    if (distance === 0 || back > this.total || back > ring.length) throw corrupt();
    let copied = 0;
    if (back > 0) {
      copied = Math.min(back, length);
      const from = back > this.#end ? this.#end - back + ring.length : this.#end - back;
      const first = Math.min(copied, ring.length - from);
      copyBytes(ring, from, block, to, first);
      copyBytes(ring, 0, block, to + first, copied - first);
    }
    for (let at = to + copied; at < to + length; at++) block[at] = block[at - distance];
  }
}
