import type { CompressionCodec } from 'hyparquet';
import { zlib } from '#base/lazy.js';
import { unlz4, unlz4Hadoop } from '../../compression/lz4.js';
import { unsnappy } from '../../compression/snappy.js';
import { unzstd } from '../../compression/zstd/frames.js';

/** Fills `target` exactly, or throws. Its length is what the page says of itself, so damaged data cannot make more. */
export type Decompress = (source: Uint8Array, target: Uint8Array) => void;

function fill(target: Uint8Array, pieces: Iterable<Uint8Array>): void {
  let length = 0;
  for (const piece of pieces) {
    if (length + piece.length > target.length) throw new Error('a page is longer than its header says');
    target.set(piece, length);
    length += piece.length;
  }
  if (length < target.length) throw new Error('a page is shorter than its header says');
}

/** With room for all of the output, zlib does not join it from pieces. */
const sizedFor = ({ length }: Uint8Array): object => ({ maxOutputLength: Math.max(1, length), chunkSize: length + 64 });

export const DECOMPRESSORS: Partial<Record<CompressionCodec, Decompress>> = {
  UNCOMPRESSED: (source, target) => fill(target, [source]),
  SNAPPY: unsnappy,
  GZIP: (source, target) => fill(target, [zlib().gunzipSync(source, sizedFor(target))]),
  BROTLI: (source, target) => fill(target, [zlib().brotliDecompressSync(source, sizedFor(target))]),
  ZSTD: (source, target) => fill(target, unzstd([source])),
  LZ4: unlz4Hadoop,
  LZ4_RAW: unlz4,
};
