// Decompresses zstd (RFC 8878), frame by frame. It takes as much memory as a frame's window, and verifies checksums.
import { Input, numberOf } from '../input.js';
import { decodeLongFrame, type FrameHeader } from './long-frame.js';
import { decodeFrame, MAX_WINDOW_BYTES } from './reference.js';

export const ZSTD_MAGIC = 0xfd2fb528;
const MAX_HEADER_BYTES = 18;

/** Each piece is valid until the next is asked for. */
export function* unzstd(chunks: Iterable<Uint8Array>): Generator<Uint8Array> {
  const input = new Input(chunks);
  while (input.peek(1).length > 0) {
    const header = headerOf(input.peek(MAX_HEADER_BYTES));
    yield* header && header.windowBytes > MAX_WINDOW_BYTES ? decodeLongFrame(input, header) : decodeFrame(input);
  }
}

/** Gives nothing for a frame that is to be skipped, or is none. */
export function headerOf(bytes: Uint8Array): FrameHeader | undefined {
  if (numberOf(bytes.subarray(0, 4)) !== ZSTD_MAGIC) return undefined;
  const flags = bytes[4];
  const hasWindow = (flags & 0x20) === 0;
  const dictionaryAt = hasWindow ? 6 : 5;
  const sizeAt = dictionaryAt + [0, 1, 2, 4][flags & 3];
  const length = sizeAt + [hasWindow ? 0 : 1, 2, 4, 8][flags >> 6];
  // The reference decoder has the words for a header that is cut off, has the reserved bit, or names a dictionary.
  if (length > bytes.length || flags & 8 || numberOf(bytes.subarray(dictionaryAt, sizeAt)) !== 0) return undefined;
  const size = numberOf(bytes.subarray(sizeAt, length)) + (length - sizeAt === 2 ? 256 : 0);
  return {
    length,
    windowBytes: hasWindow ? 2 ** (7 + (bytes[5] >> 3)) * (8 + (bytes[5] & 7)) : size,
    contentBytes: length > sizeAt ? size : undefined,
    hasChecksum: (flags & 4) !== 0,
  };
}
