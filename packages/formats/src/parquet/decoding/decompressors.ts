import type { CompressionCodec } from 'hyparquet';
import { zlib } from '#base/lazy.js';
import { unlz4, unlz4Hadoop } from '../../compression/lz4.js';
import { unsnappy } from '../../compression/snappy.js';
import { unzstd } from '../../compression/zstd/frames.js';

/** Bytes of the file. Those codecs that can take them in chunks need no second copy of a large page. */
export interface Source {
  readonly length: number;
  readInto(target: Uint8Array): void;
  all(): Uint8Array;
  /** Each is valid until the next is asked for. */
  chunks(): Iterable<Uint8Array>;
}

/** Fills `target` exactly, or throws. Its length is what the page says of itself, so damaged data cannot make more. */
export type Decompress = (source: Source, target: Uint8Array) => void;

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
  UNCOMPRESSED(source, target) {
    if (source.length !== target.length) throw new Error('a page is not as long as its header says');
    source.readInto(target);
  },
  SNAPPY: (source, target) => unsnappy(source.chunks(), target),
  GZIP: (source, target) => fill(target, [zlib().gunzipSync(source.all(), sizedFor(target))]),
  BROTLI: (source, target) => fill(target, [zlib().brotliDecompressSync(source.all(), sizedFor(target))]),
  ZSTD: (source, target) => fill(target, unzstd(source.chunks())),
  LZ4: (source, target) => unlz4Hadoop(source.all(), target),
  LZ4_RAW: (source, target) => unlz4(source.all(), target),
};
