// Appends numbers, dates and booleans as JavaScript prints them, without making a string for the usual ones.
import { numberText } from '#core/rows/row-text.js';
import type { ByteBuffer } from './byte-buffer.js';

const ZERO = 0x30;
const MINUS = 0x2d;
const POINT = 0x2e;
const COLON = 0x3a;
const MAX_NUMBER_BYTES = 32;
const DAY_MS = 86_400_000;
/** Outside these times, a year has a sign and six digits. */
const YEAR_0 = -62_167_219_200_000;
const YEAR_10000 = 253_402_300_800_000;

/** The two digits of each number below 100, as a little-endian word. */
const DIGIT_PAIRS = Uint16Array.from({ length: 100 }, (_, n) => (ZERO + Math.floor(n / 10)) | ((ZERO + (n % 10)) << 8));

/** Writes exactly `count` digits of an integer below 2 ** 31, and gives their end. */
function putDigits(view: DataView, at: number, value: number, count: number): number {
  let rest = value;
  let left = count;
  for (; left >= 2; left -= 2) {
    const higher = (rest / 100) | 0;
    view.setUint16(at + left - 2, DIGIT_PAIRS[rest - higher * 100], true);
    rest = higher;
  }
  if (left === 1) view.setUint8(at, ZERO + rest);
  return at + count;
}

function digitCount(value: number): number {
  if (value < 1e4) return value < 100 ? (value < 10 ? 1 : 2) : value < 1e3 ? 3 : 4;
  if (value < 1e7) return value < 1e5 ? 5 : value < 1e6 ? 6 : 7;
  return value < 1e8 ? 8 : 9;
}

/** Gives the end of what it wrote, or -1 unless the size is a safe integer, or below 1e9 with at most six decimals. */
function tryPutSize(view: DataView, start: number, size: number): number {
  if (size < 1e9) {
    const whole = size | 0;
    let at = putDigits(view, start, whole, digitCount(whole));
    if (whole === size) return at;
    // No two decimals of up to 15 digits are the same double. So if this one is, it is also the shortest.
    const millionths = Math.floor(size * 1e6 + 0.5);
    if (millionths / 1e6 !== size) return -1;
    view.setUint8(at, POINT);
    at = putDigits(view, at + 1, (millionths - whole * 1e6) | 0, 6);
    while (view.getUint8(at - 1) === ZERO) at--;
    return at;
  }
  if (!Number.isSafeInteger(size)) return -1;
  const high = Math.floor(size / 1e8) | 0;
  return putDigits(view, putDigits(view, start, high, digitCount(high)), (size - high * 1e8) | 0, 8);
}

/** Appends what `numberText` gives. */
export function appendNumber(out: ByteBuffer, value: number): void {
  let at = out.reserve(MAX_NUMBER_BYTES);
  const { view } = out;
  if (value < 0 || Object.is(value, -0)) view.setUint8(at++, MINUS);
  const size = Math.abs(value);
  const end = tryPutSize(view, at, size);
  out.length = end >= 0 ? end : putAscii(view, at, numberText(size));
}

function putAscii(view: DataView, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) view.setUint8(at + i, text.charCodeAt(i));
  return at + text.length;
}

export function appendBoolean(out: ByteBuffer, value: boolean): void {
  const at = out.reserve(5);
  out.view.setUint32(at, value ? 0x74727565 : 0x66616c73);
  out.view.setUint8(at + 4, 0x65);
  out.length = at + (value ? 4 : 5);
}

const unlessPatched = (method: () => string): unknown => (String(method).includes('[native code]') ? method : null);
const TO_JSON = unlessPatched(Date.prototype.toJSON);
const TO_ISO_STRING = unlessPatched(Date.prototype.toISOString);

/** Whether `appendDate` gives what the date's own methods would. Users replace those to change the format. */
export function isPlainDate(date: Date): boolean {
  return date.toJSON === TO_JSON && date.toISOString === TO_ISO_STRING && date.constructor === Date;
}

/** As `toISOString`. The time must be that of a valid Date. */
export function appendDate(out: ByteBuffer, time: number): void {
  const at = out.reserve(MAX_NUMBER_BYTES);
  const { view } = out;
  if (time < YEAR_0 || time >= YEAR_10000) {
    out.length = putAscii(view, at, new Date(time).toISOString());
    return;
  }
  const days = Math.floor(time / DAY_MS) | 0;
  putDay(view, at, days);
  putTimeOfDay(view, at + 10, (time - days * DAY_MS) | 0);
  out.length = at + 24;
}

function putDay(view: DataView, at: number, daysSince1970: number): void {
  // Years are counted from March of the year -400, so that leap days come last and no number is negative.
  const quarterDays = 4 * (daysSince1970 + 865_565) + 3;
  const century = (quarterDays / 146_097) | 0;
  const inCentury = (quarterDays - century * 146_097) | 3;
  const yearInCentury = (inCentury / 1461) | 0;
  const dayInYear = (inCentury - yearInCentury * 1461) >> 2;
  const monthsSinceMarch = ((5 * dayInYear + 2) / 153) | 0;
  const day = dayInYear - (((153 * monthsSinceMarch + 2) / 5) | 0) + 1;
  const isNextYear = monthsSinceMarch >= 10;
  putDigits(view, at, century * 100 + yearInCentury - (isNextYear ? 399 : 400), 4);
  putPair(view, at + 4, MINUS, monthsSinceMarch + (isNextYear ? -9 : 3));
  putPair(view, at + 7, MINUS, day);
}

function putTimeOfDay(view: DataView, at: number, milliseconds: number): void {
  const seconds = (milliseconds / 1000) | 0;
  const minutes = (seconds / 60) | 0;
  const hours = (minutes / 60) | 0;
  putPair(view, at, 0x54, hours);
  putPair(view, at + 3, COLON, minutes - hours * 60);
  putPair(view, at + 6, COLON, seconds - minutes * 60);
  view.setUint8(at + 9, POINT);
  putDigits(view, at + 10, milliseconds - seconds * 1000, 3);
  view.setUint8(at + 13, 0x5a);
}

function putPair(view: DataView, at: number, separator: number, value: number): void {
  view.setUint8(at, separator);
  view.setUint16(at + 1, DIGIT_PAIRS[value], true);
}
