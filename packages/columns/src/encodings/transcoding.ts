// Between the code units that blocks hold and the UTF-8 that files and kernels use.
import { isAscii } from 'node:buffer';
import { CHUNK_SLACK_BYTES, Utf8Chunk, Utf8Column } from '../batches/utf8.js';
import type { Texts } from './lane.js';

/** Gives nothing if a string has a lone surrogate. */
export function toUtf8({ units, offsets }: Texts): Utf8Column | undefined {
  if (units instanceof Uint8Array && isAscii(units)) return spansOf(withSlack(units), offsets, true);
  const bytes = Buffer.allocUnsafeSlow(units.length * (units.BYTES_PER_ELEMENT + 1) + CHUNK_SLACK_BYTES);
  const starts = new Int32Array(offsets.length);
  for (let row = 1; row < offsets.length; row++) {
    starts[row] = encode(units, offsets[row - 1], offsets[row], bytes, starts[row - 1]);
    if (starts[row] < 0) return undefined;
  }
  return spansOf(bytes.subarray(0, starts[starts.length - 1] + CHUNK_SLACK_BYTES), starts, false);
}

const spansOf = (bytes: Buffer, offsets: Int32Array, areAscii: boolean): Utf8Column =>
  new Utf8Column(new Utf8Chunk(bytes, areAscii), offsets.subarray(0, -1), offsets.subarray(1));

export function withSlack(units: Uint8Array): Buffer {
  const length = units.length + CHUNK_SLACK_BYTES;
  if (units.byteOffset + length <= units.buffer.byteLength) return Buffer.from(units.buffer, units.byteOffset, length);
  return Buffer.concat([units], length);
}

/** Gives where the bytes end, or -1 at a lone surrogate. */
function encode(units: Texts['units'], from: number, to: number, bytes: Uint8Array, start: number): number {
  let at = start;
  for (let i = from; i < to; i++) {
    let point = units[i];
    if (point < 0x80) {
      bytes[at++] = point;
      continue;
    }
    if (point < 0x800) bytes[at++] = 0xc0 | (point >> 6);
    else {
      if ((point & 0xf800) !== 0xd800) bytes[at++] = 0xe0 | (point >> 12);
      else {
        if (point >= 0xdc00 || ++i === to || (units[i] & 0xfc00) !== 0xdc00) return -1;
        point = 0x10000 + ((point & 0x3ff) << 10) + (units[i] & 0x3ff);
        bytes[at++] = 0xf0 | (point >> 18);
        bytes[at++] = 0x80 | ((point >> 12) & 0x3f);
      }
      bytes[at++] = 0x80 | ((point >> 6) & 0x3f);
    }
    bytes[at++] = 0x80 | (point & 0x3f);
  }
  return at;
}

/** Writes the code units of a span of valid UTF-8, and gives where they end. */
export function decode(bytes: Uint8Array, from: number, to: number, units: Uint16Array, start: number): number {
  let at = start;
  for (let i = from; i < to; ) {
    let point = bytes[i++];
    if (point >= 0x80) {
      const further = point < 0xe0 ? 1 : point < 0xf0 ? 2 : 3;
      point &= 0x3f >> further;
      for (const end = i + further; i < end; i++) point = (point << 6) | (bytes[i] & 0x3f);
      if (further === 3) {
        units[at++] = 0xd7c0 + (point >> 10);
        point = 0xdc00 | (point & 0x3ff);
      }
    }
    units[at++] = point;
  }
  return at;
}
