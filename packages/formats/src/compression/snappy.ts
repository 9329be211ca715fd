// Snappy's raw format, as Parquet's pages hold it. A WebAssembly build is somewhat faster by itself, but it must grow its
// memory. That detaches a buffer, after which V8 adds a check to every use of a typed array in the thread.
import { copyMatch, viewOf } from './copies.js';
import { cutOff, Input } from './input.js';

/** The input of one call of the inner loop. It lies in a constant array, which V8 reads faster. */
const STRETCH_BYTES = 32_768;
/** A longer literal has its length in further bytes. */
const SHORT_LITERAL = 60;
const MAX_TAG_BYTES = 5;
/** Room for the longest match, and for the bytes that are copied with the end of an element. */
const SLACK_BYTES = 72;

const stretch = new Uint8Array(STRETCH_BYTES + SLACK_BYTES);
const source = new DataView(stretch.buffer);
/** How much of the stretch has been read, and how much of the output written. */
const progress = new Int32Array(2);

/** Fills `target` exactly, or throws. */
export function unsnappy(chunks: Iterable<Uint8Array>, target: Uint8Array): void {
  const input = new Input(chunks);
  let length = 0;
  for (let byte = 0x80, shift = 0; byte >= 0x80 && shift < 35; shift += 7) {
    byte = input.number(1);
    length += (byte & 0x7f) * 2 ** shift;
  }
  if (length !== target.length) throw new Error(`Snappy data of ${length} bytes stands for ${target.length}`);
  const output = viewOf(target);
  let to = 0;
  for (let bytes = input.peek(MAX_TAG_BYTES); bytes.length > 0; bytes = input.peek(MAX_TAG_BYTES)) {
    // Near the end of the output, elements are decoded one by one.
    const count = to < length - SLACK_BYTES ? Math.min(bytes.length, STRETCH_BYTES) : 0;
    stretch.set(bytes.subarray(0, count));
    decodeStretch(count, output, to, length);
    input.take(progress[0]);
    to = progress[0] > 0 ? progress[1] : decodeElement(input, target, output, to);
  }
  if (to !== length) throw new Error('Snappy data ends too early');
}

/** Decodes the usual elements, two words at a time. It stops before any other, and near the end of either array. */
function decodeStretch(count: number, output: DataView, first: number, outputEnd: number): void {
  let from = 0;
  let to = first;
  while (to < outputEnd - SLACK_BYTES && from < count - MAX_TAG_BYTES) {
    const word = source.getInt32(from, true);
    const kind = word & 3;
    let length = ((word & 0xff) >> 2) + 1;
    if (kind === 0) {
      let start = from + 1;
      if (length > SHORT_LITERAL) {
        start += length - SHORT_LITERAL;
        if (start > from + 3) break;
        length = ((word >> 8) & (start === from + 2 ? 0xff : 0xffff)) + 1;
      }
      if (start + length > count || to + length > outputEnd - SLACK_BYTES) break;
      for (let i = 0; i < length; i += 8) {
        output.setInt32(to + i, source.getInt32(start + i, true), true);
        output.setInt32(to + i + 4, source.getInt32(start + i + 4, true), true);
      }
      from = start + length;
    } else {
      if (kind === 1) length = ((word >> 2) & 7) + 4;
      const distance = kind === 1 ? ((word & 0xe0) << 3) | ((word >> 8) & 0xff) : (word >> 8) & 0xffff;
      if (kind === 3 || distance === 0 || distance > to) break;
      const start = to - distance;
      if (distance < 4) for (let i = 0; i < length; i++) output.setUint8(to + i, output.getUint8(start + i));
      else {
        for (let i = 0; i < length; i += 8) {
          output.setInt32(to + i, output.getInt32(start + i, true), true);
          output.setInt32(to + i + 4, output.getInt32(start + i + 4, true), true);
        }
      }
      from += kind + 1;
    }
    to += length;
  }
  progress[0] = from;
  progress[1] = to;
}

/** Decodes one element of any kind, and gives the end of the output. */
function decodeElement(input: Input, target: Uint8Array, output: DataView, to: number): number {
  const tag = input.number(1);
  const kind = tag & 3;
  let length = (tag >> 2) + 1;
  if (kind === 0) {
    if (length > SHORT_LITERAL) length = input.number(length - SHORT_LITERAL) + 1;
    if (length > target.length - to) throw new Error('a literal lies past its end');
    for (let at = to; at < to + length; ) {
      const piece = input.take(Math.min(input.peek(1).length, to + length - at));
      if (piece.length === 0) throw cutOff();
      target.set(piece, at);
      at += piece.length;
    }
  } else {
    if (kind === 1) length = ((tag >> 2) & 7) + 4;
    const distance = kind === 1 ? ((tag & 0xe0) << 3) | input.number(1) : input.number(kind === 2 ? 2 : 4);
    copyMatch(output, to, distance, length, target.length - to);
  }
  return to + length;
}
