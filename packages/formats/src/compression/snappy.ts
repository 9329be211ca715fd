// Snappy's raw format, as Parquet's pages hold it.
import type * as Hysnappy from 'hysnappy';
import { load } from '#base/lazy.js';
import { copyLiteral, copyMatch, viewOf } from './copies.js';

/**
 * The library is twice as fast as the loop below. But it holds two more copies of the content, one of them for good,
 * and DuckDB writes pages of 100 MB.
 */
export const MAX_LIBRARY_BYTES = 8 << 20;
/** Output per call of the inner loop. V8 compiles a function that is called often better than one that runs long. */
const STRETCH_BYTES = 4096;

interface Position {
  from: number;
  to: number;
}

let library: ReturnType<typeof Hysnappy.snappyUncompressor> | undefined;

/** Fills `target` exactly, or throws. */
export function unsnappy(source: Uint8Array, target: Uint8Array): void {
  const position: Position = { from: 0, to: 0 };
  let length = 0;
  for (let byte = 0x80; byte >= 0x80 && position.from < 5; position.from++) {
    byte = source[position.from];
    length += (byte & 0x7f) * 2 ** (7 * position.from);
  }
  if (length !== target.length) throw new Error(`Snappy data of ${length} bytes stands for ${target.length}`);
  if (length <= MAX_LIBRARY_BYTES) {
    // An instance that has thrown is not used again.
    const uncompress = library ?? (load('hysnappy') as typeof Hysnappy).snappyUncompressor();
    library = undefined;
    target.set(uncompress(source, length));
    library = uncompress;
    return;
  }
  const input = viewOf(source);
  const output = viewOf(target);
  while (position.from < source.length) decodeStretch(input, source.length, output, target.length, position);
  if (position.to !== length) throw new Error('Snappy data ends too early');
}

function decodeStretch(input: DataView, inputEnd: number, output: DataView, outputEnd: number, at: Position): void {
  let { from, to } = at;
  const stop = to + STRETCH_BYTES;
  while (from < inputEnd && to < stop) {
    const tag = input.getUint8(from++);
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind === 0) {
      if (length > 60) {
        const lengthBytes = length - 60;
        length = 1;
        for (let i = 0; i < lengthBytes; i++) length += (input.getUint8(from++) << (8 * i)) >>> 0;
      }
      copyLiteral(input, from, output, to, length, Math.min(inputEnd - from, outputEnd - to));
      from += length;
    } else {
      let distance: number;
      if (kind === 1) {
        length = ((tag >> 2) & 7) + 4;
        distance = ((tag >> 5) << 8) | input.getUint8(from++);
      } else {
        distance = kind === 2 ? input.getUint16(from, true) : input.getUint32(from, true);
        from += kind === 2 ? 2 : 4;
      }
      copyMatch(output, to, distance, length, outputEnd - to);
    }
    to += length;
  }
  at.from = from;
  at.to = to;
}
