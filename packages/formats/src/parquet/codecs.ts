// The codecs that the Parquet libraries leave to their user. They bring Snappy themselves.
import * as zlib from 'node:zlib';

/** What Node has from 22.15 on. */
const native = zlib as Partial<Record<'zstdCompressSync', (bytes: Uint8Array) => Buffer>>;

export const COMPRESSORS = {
  GZIP: (bytes: Uint8Array): Uint8Array => zlib.gzipSync(bytes),
  ZSTD: (bytes: Uint8Array): Uint8Array => native.zstdCompressSync!(bytes),
};
