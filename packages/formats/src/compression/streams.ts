// Decompresses a stream synchronously, which Node's own interface cannot: tasks pull rows through plain iterators.

import type * as Minizlib from 'minizlib';
import { KindlingError, systemCode } from '#base/errors.js';
import { load } from '#base/lazy.js';
import { unzstd, ZSTD_MAGIC } from './zstd/frames.js';

export type Codec = 'gzip' | 'zstd';

const OUTPUT_CHUNK_BYTES = 64 * 1024;
/** How much zlib is fed at a time, so that the highest possible ratio gives no more than 32 MiB. */
const GZIP_STEP_BYTES = 32 * 1024;

export function codecOf(head: Buffer): Codec | undefined {
  if (head[0] === 0x1f && head[1] === 0x8b) return 'gzip';
  const magic = head.length < 4 ? 0 : head.readUInt32LE(0);
  // The second is a skippable frame, with which parallel compressors start.
  return magic === ZSTD_MAGIC || magic >>> 4 === 0x184d2a5 ? 'zstd' : undefined;
}

export function* decompressed(chunks: Iterable<Buffer>, codec: Codec, path: string): Generator<Buffer> {
  try {
    for (const bytes of codec === 'gzip' ? gunzip(chunks) : unzstd(chunks)) {
      for (let at = 0; at < bytes.length; at += OUTPUT_CHUNK_BYTES) {
        const chunk = bytes.subarray(at, at + OUTPUT_CHUNK_BYTES);
        // zstd's decoders reuse their memory, and a reader may keep a chunk.
        yield codec === 'gzip' ? (chunk as Buffer) : Buffer.from(chunk);
      }
    }
  } catch (cause) {
    // The file itself could not be read.
    if (cause instanceof KindlingError || /^E[A-Z]+$/.test(systemCode(cause) ?? '')) throw cause;
    const message =
      `Cannot read ${path}: its ${codec} data is cut off or damaged (${(cause as Error).message}). ` +
      'Copy or download the file again.';
    throw new KindlingError('BAD_INPUT', message);
  }
}

function* gunzip(chunks: Iterable<Buffer>): Generator<Buffer> {
  const stream = new (load('minizlib') as typeof Minizlib).Gunzip({});
  const engine = stream.handle as unknown as { readonly bytesWritten: number };
  const output: Buffer[] = [];
  let failure: unknown;
  stream.on('data', (bytes: Buffer) => output.push(Buffer.from(bytes)));
  stream.on('error', (error) => {
    failure ??= error;
  });
  try {
    for (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += GZIP_STEP_BYTES) {
        const bytes = chunk.subarray(at, at + GZIP_STEP_BYTES);
        stream.write(bytes);
        if (failure) throw failure;
        // zlib stops at a zero byte after a member. That is padding, unless more data follows it.
        if (bytes.subarray(engine.bytesWritten).some((byte) => byte !== 0)) throw new Error('data after its end');
        yield* output.splice(0);
      }
    }
    stream.end();
    if (failure) throw failure;
    yield* output;
  } finally {
    stream.close();
  }
}
