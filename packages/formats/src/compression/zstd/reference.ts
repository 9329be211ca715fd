// zstd's reference decoder, in the WebAssembly build that the package zstddec holds. That package's own interface starts
// asynchronously and ignores the decoder's errors, so the module is taken from its source, whose version is pinned.
import { readFileSync } from 'node:fs';
import { load } from '#base/lazy.js';
import { cutOff, type Input } from '../input.js';

/** The decoder's default limit, which this build has no way to raise. */
export const MAX_WINDOW_BYTES = 2 ** 27;
/** A frame that fits into the buffers, as most of Parquet's pages do, is decoded without a window. */
const BUFFER_BYTES = 2 << 20;
/** WebAssembly's memory never shrinks, so a decoder that has grown beyond this is not kept. */
const KEPT_BYTES = 32 << 20;

/** By `ZSTD_ErrorCode`. */
const PROBLEMS: Readonly<Record<number, string>> = {
  10: 'invalid zstd data',
  22: 'the checksum does not match',
  32: 'it needs a dictionary',
  64: 'there is no memory for its window',
};

interface Exports {
  readonly memory: { readonly buffer: ArrayBuffer };
  malloc(bytes: number): number;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): void;
  /** Gives 0 at the end of a frame, and the negative of a code for an error. */
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: Exports };
};

let compiled: object | undefined;

function instantiate(): Exports {
  if (compiled === undefined) {
    const [base64] = /AGFzbQ[\w+/=]+/.exec(readFileSync(load.resolve('zstddec/stream'), 'latin1'))!;
    compiled = new WebAssembly.Module(Buffer.from(base64, 'base64'));
  }
  return new WebAssembly.Instance(compiled, { env: { emscripten_notify_memory_growth() {} } }).exports;
}

class Decoder {
  readonly #zstd = instantiate();
  readonly #source = this.#zstd.malloc(BUFFER_BYTES);
  readonly #target = this.#zstd.malloc(BUFFER_BYTES);
  /** A `ZSTD_inBuffer` and a `ZSTD_outBuffer`, each of an address, a size and a position. */
  readonly #buffers = this.#zstd.malloc(24);
  #context = this.#zstd.ZSTD_createDCtx();

  get isSmall(): boolean {
    return this.#zstd.memory.buffer.byteLength <= KEPT_BYTES;
  }

  /** Forgets a frame that was not read to its end. */
  restart(): void {
    this.#zstd.ZSTD_freeDCtx(this.#context);
    this.#context = this.#zstd.ZSTD_createDCtx();
  }

  *decode(input: Input): Generator<Uint8Array> {
    const { memory } = this.#zstd;
    // Views are made anew each time, as they are detached when the memory grows.
    const fields = (): Int32Array => new Int32Array(memory.buffer, this.#buffers, 6);
    for (let result = 1; result !== 0; ) {
      const source = input.peek(1).subarray(0, BUFFER_BYTES);
      new Uint8Array(memory.buffer).set(source, this.#source);
      fields().set([this.#source, source.length, 0, this.#target, BUFFER_BYTES, 0]);
      let written: number;
      do {
        fields()[5] = 0;
        result = this.#zstd.ZSTD_decompressStream(this.#context, this.#buffers + 12, this.#buffers);
        if (result < 0) throw new Error(PROBLEMS[-result] ?? `zstd's error ${-result}`);
        written = fields()[5];
        if (written > 0) yield new Uint8Array(memory.buffer, this.#target, written);
      } while (result !== 0 && written === BUFFER_BYTES);
      if (result !== 0 && source.length === 0) throw cutOff();
      input.take(fields()[2]);
    }
  }
}

/** Several frames can be open at once, and each has a decoder to itself. */
let idle: Decoder | undefined;

export function* decodeFrame(input: Input): Generator<Uint8Array> {
  const decoder = idle ?? new Decoder();
  idle = undefined;
  let hasEnded = false;
  try {
    yield* decoder.decode(input);
    hasEnded = true;
  } finally {
    if (!hasEnded) decoder.restart();
    if (decoder.isSmall) idle = decoder;
  }
}
