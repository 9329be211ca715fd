// Parquet's hybrid of runs and bit-packed groups, which holds levels, booleans and the codes of a dictionary.
import type { ByteBuffer } from '#columns/bytes/byte-buffer.js';

const GROUP = 8;
/** Some readers take no longer stretch of packed values in one piece. */
const MAX_PACKED = 63 * GROUP;

export const bitWidthOf = (largest: number): number => 32 - Math.clz32(largest);

/** `width` is at most 24 bits. */
export function appendRuns(out: ByteBuffer, values: Int32Array, from: number, to: number, width: number): void {
  for (let at = from; at < to; ) {
    const end = endOfRun(values, at, to);
    if (end - at >= GROUP) {
      appendRun(out, values[at], end - at, width);
      at = end;
    } else at = appendPacked(out, values, at, startOfRun(values, at + GROUP, Math.min(to, at + MAX_PACKED)), width);
  }
}

export function appendRun(out: ByteBuffer, value: number, count: number, width: number): void {
  out.appendVarint(count * 2);
  for (let shift = 0; shift < width; shift += 8) out.appendByte((value >> shift) & 0xff);
}

function endOfRun(values: Int32Array, from: number, to: number): number {
  const value = values[from];
  let end = from + 1;
  while (end < to && values[end] === value) end++;
  return end;
}

/** Only the last group of all may be short, so a run starts where a group would. */
function startOfRun(values: Int32Array, from: number, to: number): number {
  for (let at = from; at + 2 * GROUP <= to; at += GROUP) {
    if (values[at] === values[at + GROUP] && endOfRun(values, at, at + 2 * GROUP) === at + 2 * GROUP) return at;
  }
  return to;
}

function appendPacked(out: ByteBuffer, values: Int32Array, from: number, to: number, width: number): number {
  const groups = (to - from + GROUP - 1) >> 3;
  out.appendByte(groups * 2 + 1);
  let at = out.reserve(groups * width);
  const end = at + groups * width;
  const { view } = out;
  let pending = 0;
  let bits = 0;
  for (let i = from; i < to; i++) {
    pending |= values[i] << bits;
    bits += width;
    view.setInt32(at, pending, true);
    at += bits >> 3;
    pending >>>= bits & ~7;
    bits &= 7;
  }
  for (; at < end; pending = 0) view.setUint8(at++, pending);
  out.length = end;
  return to;
}
