// Decompresses a stream synchronously, which Node's own interface cannot: tasks pull rows through plain iterators.

import type * as Fzstd from 'fzstd';
import type * as Minizlib from 'minizlib';
import { KindlingError } from '#base/errors.js';
import { load } from '#base/lazy.js';

export type Codec = 'gzip' | 'zstd';

interface Decompressor {
  /** How much to feed it at a time, so that the highest possible ratio gives no more than 32 MiB. */
  readonly stepBytes: number;
  push(bytes: Buffer): void;
  end(): void;
  close(): void;
}

const OUTPUT_CHUNK_BYTES = 64 * 1024;

export const loadZstd = (): typeof Fzstd => load('fzstd');

export function codecOf(head: Buffer): Codec | undefined {
  if (head[0] === 0x1f && head[1] === 0x8b) return 'gzip';
  const magic = head.length < 4 ? 0 : head.readUInt32LE(0);
  // The second is a skippable frame, with which parallel compressors start.
  return magic === 0xfd2fb528 || magic >>> 4 === 0x184d2a5 ? 'zstd' : undefined;
}

export function* decompressed(chunks: Iterable<Buffer>, codec: Codec, path: string): Generator<Buffer> {
  const output: Buffer[] = [];
  const decompressor = codec === 'gzip' ? gunzip(output) : unzstd(output);
  function* step(action: () => void): Generator<Buffer> {
    try {
      action();
    } catch (cause) {
      const message =
        `Cannot read ${path}: its ${codec} data is cut off or damaged (${(cause as Error).message}). ` +
        'Copy or download the file again.';
      throw new KindlingError('BAD_INPUT', message);
    }
    for (const bytes of output.splice(0)) {
      for (let at = 0; at < bytes.length; at += OUTPUT_CHUNK_BYTES) yield bytes.subarray(at, at + OUTPUT_CHUNK_BYTES);
    }
  }
  try {
    for (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += decompressor.stepBytes) {
        yield* step(() => decompressor.push(chunk.subarray(at, at + decompressor.stepBytes)));
      }
    }
    yield* step(() => decompressor.end());
  } finally {
    decompressor.close();
  }
}

function gunzip(output: Buffer[]): Decompressor {
  const stream = new (load('minizlib') as typeof Minizlib).Gunzip({});
  const engine = stream.handle as unknown as { readonly bytesWritten: number };
  let failure: unknown;
  stream.on('data', (bytes: Buffer) => output.push(Buffer.from(bytes)));
  stream.on('error', (error) => {
    failure ??= error;
  });
  return {
    stepBytes: 32 * 1024,
    push(bytes) {
      stream.write(bytes);
      if (failure) throw failure;
      // zlib stops at a zero byte after a member. That is padding, unless more data follows it.
      if (bytes.subarray(engine.bytesWritten).some((byte) => byte !== 0)) throw new Error('data after its end');
    },
    end() {
      stream.end();
      if (failure) throw failure;
    },
    close: () => stream.close(),
  };
}

function unzstd(output: Buffer[]): Decompressor {
  const stream = new (loadZstd().Decompress)((bytes) => output.push(Buffer.from(bytes)));
  return {
    stepBytes: 1024,
    // It keeps what it is given until a block is complete.
    push: (bytes) => stream.push(new Uint8Array(bytes)),
    end: () => stream.push(new Uint8Array(0), true),
    close: () => {},
  };
}
