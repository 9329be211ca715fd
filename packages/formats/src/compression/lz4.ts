// LZ4's block format, bare or in Hadoop's framing, as Parquet's pages hold it.
import { copyLiteral, copyMatch, viewOf } from './copies.js';

const MIN_MATCH = 4;
/** A length of this much goes on in the next bytes. */
const LONG_LENGTH = 15;

/** Fills `target` exactly, or throws. */
export function unlz4(source: Uint8Array, target: Uint8Array): void {
  if (decodeBlock(source, target) !== target.length) throw new Error('LZ4 data ends too early');
}

/** Old versions of Arrow wrote bare blocks under the same name, so data that is not framed is taken for one. */
export function unlz4Hadoop(source: Uint8Array, target: Uint8Array): void {
  try {
    decodeFrames(source, target);
  } catch {
    unlz4(source, target);
  }
}

/** A frame has the length of its content, then blocks that each follow their own length. */
function decodeFrames(source: Uint8Array, target: Uint8Array): void {
  const input = viewOf(source);
  let to = 0;
  for (let from = 0; from < source.length; ) {
    const frameEnd = to + input.getUint32(from);
    from += 4;
    do {
      const blockEnd = from + 4 + input.getUint32(from);
      if (blockEnd > source.length) throw new Error('a block lies past its end');
      to += decodeBlock(source.subarray(from + 4, blockEnd), target.subarray(to, frameEnd));
      from = blockEnd;
    } while (to < frameEnd);
  }
  if (to !== target.length) throw new Error('LZ4 data ends too early');
}

/** Gives the number of bytes that it wrote. */
function decodeBlock(source: Uint8Array, target: Uint8Array): number {
  const input = viewOf(source);
  const output = viewOf(target);
  const inputEnd = source.length;
  const outputEnd = target.length;
  let from = 0;
  let to = 0;
  while (from < inputEnd) {
    const token = input.getUint8(from++);
    let length = token >> 4;
    for (let more = length === LONG_LENGTH ? 255 : 0; more === 255; length += more) more = input.getUint8(from++);
    copyLiteral(input, from, output, to, length, Math.min(inputEnd - from, outputEnd - to));
    from += length;
    to += length;
    if (from === inputEnd) break;

    const distance = input.getUint16(from, true);
    from += 2;
    length = token & 15;
    for (let more = length === LONG_LENGTH ? 255 : 0; more === 255; length += more) more = input.getUint8(from++);
    copyMatch(output, to, distance, length + MIN_MATCH, outputEnd - to);
    to += length + MIN_MATCH;
  }
  return to;
}
