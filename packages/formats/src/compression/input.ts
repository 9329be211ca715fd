export const cutOff = (): Error => new Error('unexpected end of file');

/** Compressed bytes that come in chunks. Each chunk is valid until the next is asked for, as is what this gives. */
export class Input {
  readonly #chunks: Iterator<Uint8Array>;
  #rest: Uint8Array = new Uint8Array(0);

  constructor(chunks: Iterable<Uint8Array>) {
    this.#chunks = chunks[Symbol.iterator]();
  }

  /** The bytes at hand. Only at the end are there fewer than `least`. */
  peek(least: number): Uint8Array {
    while (this.#rest.length < least) {
      const kept = Buffer.from(this.#rest);
      this.#rest = kept;
      const next = this.#chunks.next();
      if (next.done) break;
      this.#rest = kept.length === 0 ? next.value : Buffer.concat([kept, next.value]);
    }
    return this.#rest;
  }

  take(length: number): Uint8Array {
    const bytes = this.peek(length);
    if (bytes.length < length) throw cutOff();
    this.#rest = bytes.subarray(length);
    return bytes.subarray(0, length);
  }

  /** A little-endian number. */
  number(length: number): number {
    return numberOf(this.take(length));
  }
}

export const numberOf = (bytes: Uint8Array): number => bytes.reduceRight((value, byte) => value * 256 + byte, 0);
