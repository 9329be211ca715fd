// Appends strings as UTF-8. Short ones are copied by a loop, which is several times as fast as a native call.
import type { ByteBuffer } from './byte-buffer.js';

/** For each byte, 1 if a format must quote or escape it. Only ASCII can be special. */
export type SpecialBytes = Uint8Array;

export function specialBytes(isSpecial: (character: string) => boolean): SpecialBytes {
  const special = new Uint8Array(256);
  for (let byte = 0; byte < 0x80; byte++) special[byte] = isSpecial(String.fromCharCode(byte)) ? 1 : 0;
  return special;
}

/** Bytes with at least a word to spare after each span. */
export interface SpanSource {
  readonly bytes: Buffer;
  readonly view: DataView;
}

const NOTHING_SPECIAL = new Uint8Array(256);
const MAX_LOOPED_UNITS = 48;
const MAX_LOOPED_BYTES = 160;
/** Strings have many hidden classes, so looking the method up on each of them would be slow. */
const { charCodeAt } = String.prototype;

/** Appends nothing and gives false if the text is long, or holds a special byte or a surrogate. */
export function tryAppendPlainText(out: ByteBuffer, text: string, special: SpecialBytes): boolean {
  const { length } = text;
  if (length > MAX_LOOPED_UNITS) return false;
  let at = out.reserve(length * 3);
  const { bytes } = out;
  for (let i = 0; i < length; i++) {
    const unit = charCodeAt.call(text, i);
    if (unit < 0x80) {
      if (special[unit] !== 0) return false;
      bytes[at++] = unit;
      continue;
    }
    if (unit < 0x800) bytes[at++] = 0xc0 | (unit >> 6);
    else if (unit >= 0xd800 && unit < 0xe000) return false;
    else {
      bytes[at++] = 0xe0 | (unit >> 12);
      bytes[at++] = 0x80 | ((unit >> 6) & 0x3f);
    }
    bytes[at++] = 0x80 | (unit & 0x3f);
  }
  out.length = at;
  return true;
}

function tryAppendAscii(out: ByteBuffer, text: string): boolean {
  const { length } = text;
  if (length > MAX_LOOPED_UNITS) return false;
  const at = out.reserve(length);
  const { bytes } = out;
  let allUnits = 0;
  for (let i = 0; i < length; i++) allUnits |= bytes[at + i] = charCodeAt.call(text, i);
  if (allUnits < 0x80) out.length = at + length;
  return allUnits < 0x80;
}

/** Appends nothing and gives false if the text holds half of a surrogate pair. */
export function tryAppendText(out: ByteBuffer, text: string): boolean {
  if (tryAppendAscii(out, text) || tryAppendPlainText(out, text, NOTHING_SPECIAL)) return true;
  if (!text.isWellFormed()) return false;
  out.appendText(text);
  return true;
}

/** Appends nothing and gives false if the span holds a special byte. */
export function tryAppendPlainSpan(
  out: ByteBuffer,
  source: DataView,
  start: number,
  end: number,
  special: SpecialBytes,
): boolean {
  let at = out.reserve(end - start);
  const { view } = out;
  let from = start;
  let found = 0;
  for (; from + 4 <= end; from += 4, at += 4) {
    const word = source.getInt32(from, true);
    found |= special[word & 0xff] | special[(word >> 8) & 0xff] | special[(word >> 16) & 0xff] | special[word >>> 24];
    view.setInt32(at, word, true);
  }
  for (; from < end; from++, at++) {
    const byte = source.getUint8(from);
    found |= special[byte];
    view.setUint8(at, byte);
  }
  if (found === 0) out.length = at;
  return found === 0;
}

export function appendSpan(out: ByteBuffer, source: SpanSource, start: number, end: number): void {
  const at = out.reserve(end - start);
  copySpan(out, at, source, start, end - start);
  out.length = at + end - start;
}

/** The room must have been reserved. */
export function copySpan(out: ByteBuffer, at: number, source: SpanSource, start: number, length: number): void {
  if (length > MAX_LOOPED_BYTES) source.bytes.copy(out.bytes, at, start, start + length);
  else {
    const from = source.view;
    const to = out.view;
    for (let i = 0; i < length; i += 4) to.setInt32(at + i, from.getInt32(start + i, true), true);
  }
}
