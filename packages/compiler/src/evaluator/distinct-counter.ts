import { grown } from '#columns/encodings/bytes.js';

const FIRST_BITS = 6;
/** V8 has no larger Set. */
const MAX_SIZE = 2 ** 24;

/** Counts values as a Set does. It keeps 32-bit integers in typed arrays, which is several times as fast. */
export class DistinctCounter {
  #bits = FIRST_BITS;
  /** Each holds a position in `#integers` plus one. Only the first `2 ** #bits` are in use. */
  #slots = new Int32Array(1 << FIRST_BITS);
  #integers = new Int32Array(1 << FIRST_BITS);
  #count = 0;
  #others: Set<unknown> | undefined;

  get size(): number {
    const size = this.#count + (this.#others?.size ?? 0);
    if (size > MAX_SIZE) throw new RangeError('A Set cannot hold so many values.');
    return size;
  }

  clear(): void {
    this.#count = 0;
    this.#others = undefined;
    this.#resize(FIRST_BITS);
  }

  add(value: unknown): void {
    if (typeof value !== 'number' || (value | 0) !== value) {
      (this.#others ??= new Set()).add(value);
      return;
    }
    const slot = this.#slotOf(value | 0);
    if (this.#slots[slot] !== 0) return;
    this.#integers[this.#count] = value;
    this.#slots[slot] = ++this.#count;
    if (this.#count << 1 === 1 << this.#bits) this.#resize(this.#bits + 2);
  }

  #slotOf(integer: number): number {
    const slots = this.#slots;
    const mixed = Math.imul(integer, 0x9e3779b1);
    let slot = Math.imul(mixed ^ (mixed >>> 15), 0x297a2d39) >>> (32 - this.#bits);
    while (slots[slot] !== 0 && this.#integers[slots[slot] - 1] !== integer)
      slot = (slot + 1) & ((1 << this.#bits) - 1);
    return slot;
  }

  #resize(bits: number): void {
    this.#bits = bits;
    if (this.#slots.length < 1 << bits) {
      this.#slots = new Int32Array(1 << bits);
      this.#integers = grown(this.#integers, 1 << (bits - 1));
    }
    this.#slots.fill(0, 0, 1 << bits);
    for (let i = 0; i < this.#count; i++) this.#slots[this.#slotOf(this.#integers[i])] = i + 1;
  }
}
