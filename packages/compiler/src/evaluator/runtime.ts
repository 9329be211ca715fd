// The functions that generated code calls. Text is given as a stretch of UTF-8 bytes.
import { powersOfTen } from '#columns/batches/numbers.js';
import { findMatches, hasWideOnlyFrom } from './character-sets.js';

const POWERS_OF_TEN = powersOfTen(16);
const MS_PER_DAY = 86_400_000;

/** A split into more pieces takes the slow path. */
export const MAX_PIECES = 4096;

/** A bit for each of the four bytes at `at` that equals those of `pattern`. */
function matchesIn(view: DataView, at: number, pattern: number): number {
  const word = view.getInt32(at, true) ^ pattern;
  return Math.imul(~(((word & 0x7f7f7f7f) + 0x7f7f7f7f) | 0 | word) & 0x80808080, 0x00204081) >>> 28;
}

/**
 * Notes where each piece ends, after a first entry that is one before the start. Gives the count, or 0 for too many.
 * It looks at sixteen bytes at once, since a branch for each byte would be mispredicted at every separator.
 */
function splitAtByte(view: DataView, start: number, end: number, separator: number, ends: Int32Array): number {
  const pattern = Math.imul(separator, 0x01010101);
  let count = 0;
  ends[0] = start - 1;
  for (let at = start; at < end; at = (at + 16) | 0) {
    const low = matchesIn(view, at, pattern) | (matchesIn(view, (at + 4) | 0, pattern) << 4);
    const high = matchesIn(view, (at + 8) | 0, pattern) | (matchesIn(view, (at + 12) | 0, pattern) << 4);
    const beyond = -1 << Math.min((end - at) | 0, 16);
    for (let found = (low | (high << 8)) & ~beyond; found !== 0; found &= found - 1) {
      if (++count === MAX_PIECES) return 0;
      ends[count] = at + 31 - Math.clz32(found & -found);
    }
  }
  ends[count + 1] = end;
  return count + 1;
}

/** The same for a longer separator. The first entry is its length before the start. */
function splitAtBytes(bytes: Uint8Array, start: number, end: number, separator: Uint8Array, ends: Int32Array): number {
  let count = 0;
  ends[0] = start - separator.length;
  for (
    let at = findBytes(bytes, start, end, separator);
    at >= 0;
    at = findBytes(bytes, at + separator.length, end, separator)
  ) {
    if (++count === MAX_PIECES) return 0;
    ends[count] = at;
  }
  ends[count + 1] = end;
  return count + 1;
}

function hasBytesAt(bytes: Uint8Array, start: number, wanted: Uint8Array): boolean {
  for (let i = 0; i < wanted.length; i++) if (bytes[start + i] !== wanted[i]) return false;
  return true;
}

/** The first position of `wanted`, which is not empty, or -1. */
function findBytes(bytes: Uint8Array, start: number, end: number, wanted: Uint8Array): number {
  const first = wanted[0];
  for (let at = start, last = end - wanted.length; at <= last; at++) {
    if (bytes[at] === first && hasBytesAt(bytes, at, wanted)) return at;
  }
  return -1;
}

/** The order of two strings. In UTF-16, characters of four bytes come before those from U+E000 to U+FFFF. */
function compareBytes(
  a: Uint8Array,
  aStart: number,
  aEnd: number,
  b: Uint8Array,
  bStart: number,
  bEnd: number,
): number {
  const shared = Math.min(aEnd - aStart, bEnd - bStart);
  for (let i = 0; i < shared; i++) {
    const left = a[aStart + i];
    const right = b[bStart + i];
    if (left !== right)
      return Math.min(left, right) >= 0xee && left >= 0xf0 !== right >= 0xf0 ? right - left : left - right;
  }
  return aEnd - aStart - (bEnd - bStart);
}

/** The `length` of the string. A character of four bytes counts twice. */
function utf16Length(bytes: Uint8Array, start: number, end: number): number {
  let length = end - start;
  for (let at = start; at < end; at++) {
    if (bytes[at] >= 0x80) length += bytes[at] < 0xc0 ? -1 : bytes[at] < 0xf0 ? 0 : 1;
  }
  return length;
}

const isSpace = (byte: number): boolean => byte === 0x20 || (byte >= 0x09 && byte <= 0x0d);

function skipSpaces(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && isSpace(bytes[at])) at++;
  return at;
}

function skipSpacesBack(bytes: Uint8Array, start: number, end: number): number {
  let at = end;
  while (at > start && isSpace(bytes[at - 1])) at--;
  return at;
}

/** A decimal of up to 15 digits, which a double holds exactly, so that one division rounds correctly. Otherwise NaN. */
function plainDecimal(bytes: Uint8Array, start: number, end: number): number {
  const first = bytes[start] === 0x2d ? start + 1 : start;
  if (first >= end || end - first > 15) return Number.NaN;
  let value = 0;
  let point = end - 1;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - 0x30;
    if (digit >>> 0 <= 9) value = value * 10 + digit;
    else if (digit === 0x2e - 0x30 && point === end - 1 && at > first) point = at;
    else return Number.NaN;
  }
  value /= POWERS_OF_TEN[end - 1 - point];
  return first > start ? -value : value;
}

/** The two digits at `at`, or NaN. */
function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] - 0x30;
  const ones = bytes[at + 1] - 0x30;
  return tens >>> 0 <= 9 && ones >>> 0 <= 9 ? tens * 10 + ones : Number.NaN;
}

/** The time of `2025-03-01`, `2025-03-01T12:30:00Z` or `2025-03-01T12:30:00.000Z`. Otherwise NaN. */
function isoTime(bytes: Uint8Array, start: number, end: number): number {
  const length = end - start;
  if ((length !== 10 && length !== 20 && length !== 24) || bytes[start + 4] !== 0x2d || bytes[start + 7] !== 0x2d)
    return Number.NaN;
  const year = twoDigits(bytes, start) * 100 + twoDigits(bytes, start + 2);
  const month = twoDigits(bytes, start + 5);
  const day = twoDigits(bytes, start + 8);
  if (!(year >= 1 && month >= 1 && month <= 12 && day >= 1 && day <= 31)) return Number.NaN;
  // Years are counted from March, so that the leap day is their last.
  const years = month > 2 ? year : year - 1;
  const leapDays = (years >> 2) - ((years / 100) | 0) + ((years / 400) | 0);
  const midnight = (years * 365 + leapDays + (((153 * ((month + 9) % 12) + 2) / 5) | 0) + day - 719_469) * MS_PER_DAY;
  if (length === 10) return midnight;
  const hasMarks =
    bytes[start + 10] === 0x54 && bytes[start + 13] === 0x3a && bytes[start + 16] === 0x3a && bytes[end - 1] === 0x5a;
  const hours = twoDigits(bytes, start + 11);
  const minutes = twoDigits(bytes, start + 14);
  const seconds = twoDigits(bytes, start + 17);
  if (!(hasMarks && hours < 24 && minutes < 60 && seconds < 60)) return Number.NaN;
  const time = midnight + ((hours * 60 + minutes) * 60 + seconds) * 1000;
  if (length === 20) return time;
  return bytes[start + 19] === 0x2e
    ? time + twoDigits(bytes, start + 20) * 10 + (twoDigits(bytes, start + 21) % 10)
    : Number.NaN;
}

const CACHED_DAYS = 4096;
const cachedDays = new Float64Array(CACHED_DAYS).fill(Number.NaN);
/** For each of those days its year, month, date and weekday. */
const calendar = new Float64Array(4 * CACHED_DAYS);

function utcDayField(time: number, field: number): number {
  const day = Math.floor(time / MS_PER_DAY);
  const at = day & (CACHED_DAYS - 1);
  if (cachedDays[at] !== day) {
    const date = new Date(time);
    cachedDays[at] = day;
    calendar.set([date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate(), date.getUTCDay()], 4 * at);
  }
  return calendar[4 * at + field];
}

const cachedTimes = new Float64Array(CACHED_DAYS).fill(Number.NaN);
const isoTexts: string[] = new Array(CACHED_DAYS).fill('');

/** Dates without a time of day repeat, and V8 is slow to format them. */
function isoText(time: number): string {
  const at = Math.floor(time / MS_PER_DAY) & (CACHED_DAYS - 1);
  if (cachedTimes[at] !== time) {
    isoTexts[at] = new Date(time).toISOString();
    cachedTimes[at] = time;
  }
  return isoTexts[at];
}

export const RUNTIME = {
  compareBytes,
  findBytes,
  findMatches,
  hasBytesAt,
  hasWideOnlyFrom,
  isoText,
  isoTime,
  plainDecimal,
  skipSpaces,
  skipSpacesBack,
  splitAtByte,
  splitAtBytes,
  utcDayField,
  utf16Length,
};
