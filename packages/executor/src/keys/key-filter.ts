// A Bloom filter of keys by their `tableHash`. Each key sets three bits of one word, so a test reads memory once.

/** With this many, about one in fifty of the other keys passes. */
const KEYS_PER_WORD = 3;

/** The size of a filter for so many keys, which is a power of two. */
export const filterBytesFor = (keys: number): number => 4 << (32 - Math.clz32(keys / KEYS_PER_WORD));

function bitsOf(hash: number): number {
  const mixed = Math.imul(hash, 0x9e3779b1);
  return (1 << (mixed >>> 27)) | (1 << (mixed >>> 22)) | (1 << (mixed >>> 17));
}

export class KeyFilter {
  readonly bytes: Uint8Array;
  readonly #words: Int32Array;

  /** It works on `bytes` themselves, unless their place in a message leaves them unaligned. */
  constructor(bytes: Uint8Array) {
    this.bytes = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
    this.#words = new Int32Array(this.bytes.buffer, this.bytes.byteOffset, bytes.length / 4);
  }

  addAll(hashes: Int32Array, count: number): void {
    const words = this.#words;
    for (let i = 0; i < count; i++) words[hashes[i] & (words.length - 1)] |= bitsOf(hashes[i]);
  }

  mayHold(hash: number): boolean {
    return (bitsOf(hash) & ~this.#words[hash & (this.#words.length - 1)]) === 0;
  }

  /** Lists the rows that pass, and gives how many they are. `hashes` starts with that of row `from`. */
  listPassing(hashes: Int32Array, from: number, to: number, rows: Int32Array): number {
    const words = this.#words;
    let count = 0;
    for (let i = 0; i < to - from; i++) {
      if ((bitsOf(hashes[i]) & ~words[hashes[i] & (words.length - 1)]) === 0) rows[count++] = from + i;
    }
    return count;
  }
}
