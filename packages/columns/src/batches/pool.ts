import { CHUNK_SLACK_BYTES } from './utf8.js';

const GROWTH = 1.5;
const LARGE_BYTES = 256 << 10;

/** Large memory that pools have released. V8 frees it so late that it would pile up over several tasks. */
let spares: WeakRef<ArrayBufferLike>[] = [];

function allocate(bytes: number): ArrayBufferLike {
  if (bytes >= LARGE_BYTES) {
    spares = spares.filter((spare) => spare.deref() !== undefined);
    const index = spares.findIndex((spare) => spare.deref()!.byteLength >= bytes);
    if (index >= 0) return spares.splice(index, 1)[0].deref()!;
  }
  return Buffer.allocUnsafeSlow(Math.ceil(bytes * GROWTH)).buffer;
}

/** Hands out arrays of any content, and uses their memory again after `reset`. */
export class Pool {
  #memory: ArrayBufferLike = new ArrayBuffer(0);
  #used = 0;

  reset(): this {
    this.#used = 0;
    return this;
  }

  /** Leaves its memory to other pools. Nothing that was handed out may be in use. */
  release(): void {
    if (this.#memory.byteLength >= LARGE_BYTES) spares.push(new WeakRef(this.#memory));
    this.#memory = new ArrayBuffer(0);
  }

  bytes(length: number): Buffer {
    const at = this.#claim(length);
    return Buffer.from(this.#memory, at, length);
  }

  /** Bytes that kernels may read by the word: `CHUNK_SLACK_BYTES` follow the first `length`. */
  padded(length: number): Buffer {
    return this.bytes(length + CHUNK_SLACK_BYTES);
  }

  /** The same as `bytes`, but of the class that columns hold. */
  flags(length: number): Uint8Array {
    const at = this.#claim(length);
    return new Uint8Array(this.#memory, at, length);
  }

  integers(length: number): Int32Array {
    const at = this.#claim(4 * length);
    return new Int32Array(this.#memory, at, length);
  }

  doubles(length: number): Float64Array {
    const at = this.#claim(8 * length);
    return new Float64Array(this.#memory, at, length);
  }

  /** Arrays that were handed out keep the old memory. The start of the new one costs nothing until it is written. */
  #claim(bytes: number): number {
    const at = this.#used;
    this.#used += Math.ceil(bytes / 8) * 8;
    if (this.#used > this.#memory.byteLength) this.#memory = allocate(this.#used);
    return at;
  }
}
