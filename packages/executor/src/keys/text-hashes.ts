// Both hashes of a string are defined by its UTF-16 code units. These loops get them from bytes.
import type { Utf8Column } from '#columns/batches/utf8.js';
import type { StringColumn } from '#columns/encodings/strings.js';
import { TABLE_SEED, textEnd, textStep } from '#core/keys/table-hash.js';

const NOT_ASCII = 0x80808080 | 0;

const sequenceBytes = (lead: number): number => (lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4);

/** The code unit of a character, or its two surrogates with the first in the low half. */
function unitsAt(view: DataView, at: number, size: number): number {
  const word = view.getInt32(at, true);
  if (size === 1) return word & 0x7f;
  if (size === 2) return ((word & 0x1f) << 6) | ((word >> 8) & 0x3f);
  const leading = ((word & 0x0f) << 12) | ((word >> 2) & 0xfc0) | ((word >> 16) & 0x3f);
  if (size === 3) return leading;
  const beyond = ((leading << 6) | ((word >> 24) & 0x3f)) - 0x10000;
  return 0xd800 | (beyond >> 10) | ((0xdc00 | (beyond & 0x3ff)) << 16);
}

function hashCodeOfSpan(view: DataView, start: number, end: number): number {
  let hash = 0;
  let at = start;
  // Four bytes of ASCII at once, so that each multiplication need not wait for the last.
  for (; at + 4 <= end; at += 4) {
    const word = view.getInt32(at, true);
    if ((word & NOT_ASCII) !== 0) break;
    const pairs = (Math.imul(word & 0x7f007f, 31) + ((word >> 8) & 0x7f007f)) | 0;
    hash = (Math.imul(hash, 31 ** 4) + Math.imul(pairs & 0xffff, 31 ** 2) + (pairs >> 16)) | 0;
  }
  while (at < end) {
    const lead = view.getUint8(at);
    if (lead < 0x80) {
      hash = (Math.imul(hash, 31) + lead) | 0;
      at++;
      continue;
    }
    const size = sequenceBytes(lead);
    const units = unitsAt(view, at, size);
    hash = (Math.imul(hash, 31) + (units & 0xffff)) | 0;
    if (size === 4) hash = (Math.imul(hash, 31) + (units >>> 16)) | 0;
    at += size;
  }
  return hash;
}

/** Two bytes as two code units. */
const widened = (bytes: number): number => (bytes & 0xff) | ((bytes & 0xff00) << 8);

function tableHashOfSpan(view: DataView, start: number, end: number): number {
  let hash = TABLE_SEED;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const word = view.getInt32(at, true);
    if ((word & NOT_ASCII) !== 0) return tableHashOfRest(view, at, end, hash, at - start);
    hash = textStep(textStep(hash, widened(word)), widened(word >> 16));
  }
  const rest = view.getInt32(at, true) & ~(-1 << (8 * (end - at)));
  if ((rest & NOT_ASCII) !== 0) return tableHashOfRest(view, at, end, hash, at - start);
  if (end - at > 0) hash = textStep(hash, widened(rest));
  if (end - at > 2) hash = textStep(hash, rest >> 16);
  return textEnd(hash, end - start);
}

/** Goes on after an even number of code units. */
function tableHashOfRest(view: DataView, start: number, end: number, hashSoFar: number, unitsSoFar: number): number {
  let hash = hashSoFar;
  let length = unitsSoFar;
  let oddUnit = 0;
  for (let at = start; at < end; ) {
    const size = sequenceBytes(view.getUint8(at));
    const units = unitsAt(view, at, size);
    if ((length & 1) === 1) {
      hash = textStep(hash, oddUnit | (units << 16));
      oddUnit = units >>> 16;
    } else if (size === 4) hash = textStep(hash, units);
    else oddUnit = units;
    length += size === 4 ? 2 : 1;
    at += size;
  }
  return textEnd((length & 1) === 1 ? textStep(hash, oddUnit) : hash, length);
}

export function hashCodesOfSpans({ chunk, starts, ends }: Utf8Column, from: number, to: number, out: Int32Array): void {
  const { view } = chunk;
  for (let row = from; row < to; row++) out[row - from] = hashCodeOfSpan(view, starts[row], ends[row]);
}

export function tableHashesOfSpans(column: Utf8Column, from: number, to: number, out: Int32Array): void {
  const { chunk, starts, ends } = column;
  const { view } = chunk;
  for (let row = from; row < to; row++) out[row - from] = tableHashOfSpan(view, starts[row], ends[row]);
}

export function hashCodesOfUnits({ units, offsets }: StringColumn, from: number, to: number, out: Int32Array): void {
  for (let row = from; row < to; row++) {
    let hash = 0;
    for (let at = offsets[row], end = offsets[row + 1]; at < end; at++) hash = (Math.imul(hash, 31) + units[at]) | 0;
    out[row - from] = hash;
  }
}

export function tableHashesOfUnits({ units, offsets }: StringColumn, from: number, to: number, out: Int32Array): void {
  for (let row = from; row < to; row++) {
    const end = offsets[row + 1];
    let hash = TABLE_SEED;
    let at = offsets[row];
    for (; at + 1 < end; at += 2) hash = textStep(hash, units[at] | (units[at + 1] << 16));
    out[row - from] = textEnd(at < end ? textStep(hash, units[at]) : hash, end - offsets[row]);
  }
}
