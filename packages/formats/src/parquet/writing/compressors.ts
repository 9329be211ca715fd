import type * as Hysnappy from 'hysnappy';
import { load, zlib } from '#base/lazy.js';
import { ByteBuffer } from '#columns/bytes/byte-buffer.js';
import type { Compression } from '#core/plan/file-formats.js';

interface Codec {
  /** Its number in parquet.thrift. */
  readonly id: number;
  /** The result is valid until the next call. */
  compress(page: Uint8Array): Uint8Array;
}

/** What Node has from 22.15 on. */
type WithZstd = { zstdCompressSync(bytes: Uint8Array): Buffer };

export const CODECS: Readonly<Record<Compression, Codec>> = {
  none: { id: 0, compress: (page) => page },
  snappy: { id: 1, compress: snappyIfWorthwhile },
  gzip: { id: 2, compress: (page) => zlib().gzipSync(page) },
  zstd: { id: 6, compress: (page) => (zlib() as unknown as WithZstd).zstdCompressSync(page) },
};

const SAMPLE_BYTES = 32 * 1024;
const MAX_WORTHWHILE_RATIO = 0.92;
/** Starts a stretch of bytes that are stored as they are. Four bytes follow, with its length less one. */
const LONG_LITERAL = 63 << 2;

let snappy: ((bytes: Uint8Array) => Uint8Array) | undefined;
const stored = new ByteBuffer();

/** Snappy is slowest where it saves least, as on most doubles. So a large page is compressed only if its middle shrinks. */
function snappyIfWorthwhile(page: Uint8Array): Uint8Array {
  snappy ??= (load('hysnappy') as typeof Hysnappy).snappyCompressor();
  if (page.length < 4 * SAMPLE_BYTES) return snappy(page);
  const sample = page.subarray(page.length >>> 1).subarray(0, SAMPLE_BYTES);
  if (snappy(sample).length <= SAMPLE_BYTES * MAX_WORTHWHILE_RATIO) return snappy(page);
  stored.length = 0;
  stored.appendVarint(page.length);
  stored.appendByte(LONG_LITERAL);
  for (let shift = 0; shift < 32; shift += 8) stored.appendByte(((page.length - 1) >>> shift) & 0xff);
  stored.append(page);
  return stored.content;
}
