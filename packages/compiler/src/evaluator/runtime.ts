// The functions that generated code calls. Text is given as a stretch of UTF-8 bytes.
import { powersOfTen } from '#columns/batches/numbers.js';
import { afterWide, beforeWide, codeUnitAt, findMatches, hasWideOnlyFrom } from '../patterns/character-sets.js';
import {
  findBytes,
  findLastBytes,
  hasBytesAt,
  splitAtByte,
  splitAtBytes,
  utf8Offset,
  utf8OffsetBefore,
  utf16Length,
  utf16LengthFrom,
} from './searching.js';

const POWERS_OF_TEN = powersOfTen(16);
const MS_PER_DAY = 86_400_000;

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

const isSpace = (byte: number): boolean => byte === 0x20 || (byte >= 0x09 && byte <= 0x0d);

/** The spaces beyond ASCII that `trim` takes off, each as its bytes in one number. */
const WIDE_SPACES = new Set(
  Array.from(
    '\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff',
    (space) => Buffer.from(space).reduce((code, byte) => (code << 8) | byte),
  ),
);

/** The number of bytes of the character at `at`, if that is a space. Otherwise 0. */
function wideSpaceAt(bytes: Uint8Array, at: number): number {
  const two = (bytes[at] << 8) | bytes[at + 1];
  if (bytes[at] < 0xe0) return WIDE_SPACES.has(two) ? 2 : 0;
  return WIDE_SPACES.has((two << 8) | bytes[at + 2]) ? 3 : 0;
}

function skipSpaces(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  for (let width = 1; width > 0 && at < end; at += width) {
    width = bytes[at] < 0x80 ? Number(isSpace(bytes[at])) : wideSpaceAt(bytes, at);
  }
  return at;
}

function skipSpacesBack(bytes: Uint8Array, start: number, end: number): number {
  let at = end;
  for (let width = 1; width > 0 && at > start; at -= width) {
    const last = bytes[at - 1];
    width = last < 0x80 ? Number(isSpace(last)) : wideSpaceAt(bytes, bytes[at - 2] < 0xc0 ? at - 3 : at - 2);
  }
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
  afterWide,
  beforeWide,
  codeUnitAt,
  compareBytes,
  findBytes,
  findLastBytes,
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
  utf8Offset,
  utf8OffsetBefore,
  utf16Length,
  utf16LengthFrom,
};
