// The codecs that the Parquet libraries leave to their user. They bring Snappy themselves.
import * as zlib from 'node:zlib';
import { loadZstd } from '../compression/streams.js';

/** What Node has from 22.15 on. */
const native = zlib as Partial<Record<'zstdCompressSync' | 'zstdDecompressSync', (bytes: Uint8Array) => Buffer>>;

/** `length` is what the page says of itself, so damaged data cannot make more. */
const bounded = (length: number): zlib.ZlibOptions => ({ maxOutputLength: Math.max(1, length) });

export const DECOMPRESSORS = {
  GZIP: (bytes: Uint8Array, length: number): Uint8Array => zlib.gunzipSync(bytes, bounded(length)),
  BROTLI: (bytes: Uint8Array, length: number): Uint8Array => zlib.brotliDecompressSync(bytes, bounded(length)),
  ZSTD: (bytes: Uint8Array): Uint8Array => native.zstdDecompressSync?.(bytes) ?? loadZstd().decompress(bytes),
};

export const COMPRESSORS = {
  GZIP: (bytes: Uint8Array): Uint8Array => zlib.gzipSync(bytes),
  ZSTD: (bytes: Uint8Array): Uint8Array => native.zstdCompressSync!(bytes),
};
