// Reads typed cells in their plain spellings from the scanner's bytes. Whatever is read here, the readers of cells.ts
// read alike. Each function says whether it has put a value into `values[row]`.
import { BOOLEANS } from './cells.js';
import { clockTime, dayTime } from './dates.js';
import { nearestDouble } from './nearest-double.js';
import { type DecimalMarks, POWERS_OF_TEN } from './numbers.js';
import { SPACE } from './quotes.js';
import { BYTES } from './scanner.js';

const [PLUS, MINUS, POINT, ZERO, COLON, UPPER_T, UPPER_Z, LOWER_E] = Buffer.from('+-.0:TZe');
const LOWER_CASE_BIT = 0x20;
/** A double holds this many digits exactly, so that one division rounds correctly. */
const EXACT_DIGITS = 15;
/** The digits beyond those, which `nearestDouble` takes. */
const MAX_TAIL_DIGITS = 7;
const MAX_CELL_BYTES = 40;

const isDigit = (code: number): boolean => (code - ZERO) >>> 0 < 10;

export function readNumber(from: number, to: number, values: Float64Array, row: number, marks: DecimalMarks): boolean {
  const bytes = BYTES;
  const isNegative = bytes[from] === MINUS;
  const start = isNegative ? from + 1 : from;
  if (to - start > EXACT_DIGITS) return readLongNumber(from, to, values, row, marks);
  let value = 0;
  let point = -1;
  for (let at = start; at < to; at++) {
    const code = bytes[at];
    if (isDigit(code)) value = value * 10 + (code - ZERO);
    else if (point < 0 && at > start && isMark(code, marks)) point = at;
    else return readLongNumber(from, to, values, row, marks);
  }
  if (start >= to) return false;
  if (point >= 0) {
    const mayBeThousands = point === to - 4 && point - start <= 3 && bytes[start] !== ZERO;
    if (mayBeThousands && bytes[point] !== marks.settled) return false;
    value /= POWERS_OF_TEN[to - 1 - point];
  }
  values[row] = isNegative ? -value : value;
  return true;
}

const isMark = (code: number, marks: DecimalMarks): boolean => code === marks.point || code === marks.comma;

/** A number with an exponent or with many digits. Neither can be taken for thousands. */
function readLongNumber(from: number, to: number, values: Float64Array, row: number, marks: DecimalMarks): boolean {
  const bytes = BYTES;
  const isNegative = bytes[from] === MINUS;
  const start = isNegative ? from + 1 : from;
  if (to - start > MAX_CELL_BYTES || !isDigit(bytes[start])) return false;
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  let point = -1;
  let at = start;
  for (; at < to; at++) {
    const code = bytes[at];
    if (!isDigit(code)) {
      if (point >= 0 || !isMark(code, marks)) break;
      point = at;
    } else if (head < 1e14) head = head * 10 + (code - ZERO);
    else if (++tailDigits > MAX_TAIL_DIGITS) return false;
    else tail = tail * 10 + (code - ZERO);
  }
  const exponent = (at < to ? exponentIn(at, to) : 0) - (point < 0 ? 0 : at - 1 - point);
  const value = nearestDouble(head, tail, tailDigits, exponent);
  // A larger whole number may lose digits, which is an error.
  if (Number.isNaN(value) || (at === to && value > Number.MAX_SAFE_INTEGER)) return false;
  values[row] = isNegative ? -value : value;
  return true;
}

/** The value of such as `e-7`, or NaN. */
function exponentIn(from: number, to: number): number {
  const sign = BYTES[from + 1];
  const start = sign === MINUS || sign === PLUS ? from + 2 : from + 1;
  if ((BYTES[from] | LOWER_CASE_BIT) !== LOWER_E || start >= to) return Number.NaN;
  return sign === MINUS ? 0 - digitsIn(start, to) : digitsIn(start, to);
}

function digitsIn(from: number, to: number): number {
  const bytes = BYTES;
  let value = 0;
  for (let at = from; at < to; at++) {
    const code = bytes[at];
    if (!isDigit(code)) return Number.NaN;
    value = value * 10 + (code - ZERO);
  }
  return value;
}

/** Only a safe integer. */
export function readInteger(from: number, to: number, values: Float64Array, row: number): boolean {
  const isNegative = BYTES[from] === MINUS;
  const start = isNegative ? from + 1 : from;
  if (start >= to || to - start > EXACT_DIGITS + 1) return false;
  const value = digitsIn(start, to);
  values[row] = isNegative ? 0 - value : value;
  return value <= Number.MAX_SAFE_INTEGER;
}

/** Anything but two digits gives more than any part of a date may be. */
function twoDigits(at: number): number {
  const tens = BYTES[at];
  const ones = BYTES[at + 1];
  return isDigit(tens) && isDigit(ones) ? (tens - ZERO) * 10 + (ones - ZERO) : 10_000;
}

/** `yyyy-mm-dd`, and perhaps `hh:mm`, seconds, their fraction and a zone. */
export function readDate(from: number, to: number, values: Float64Array, row: number): boolean {
  const length = to - from;
  if (length < 10 || length > MAX_CELL_BYTES || BYTES[from + 4] !== MINUS || BYTES[from + 7] !== MINUS) return false;
  const year = twoDigits(from) * 100 + twoDigits(from + 2);
  const day = dayTime(year, twoDigits(from + 5), twoDigits(from + 8));
  const time = length === 10 ? day : day + timeOfDayIn(from + 10, to);
  values[row] = time;
  return year < 10_000 && !Number.isNaN(time);
}

function timeOfDayIn(from: number, to: number): number {
  if (to - from < 6 || (BYTES[from] !== UPPER_T && BYTES[from] !== SPACE) || BYTES[from + 3] !== COLON)
    return Number.NaN;
  const hasSeconds = to - from >= 9 && BYTES[from + 6] === COLON;
  let time = clockTime(twoDigits(from + 1), twoDigits(from + 4), hasSeconds ? twoDigits(from + 7) : 0);
  let at = from + (hasSeconds ? 9 : 6);
  if (hasSeconds && at + 1 < to && BYTES[at] === POINT && isDigit(BYTES[at + 1])) {
    for (let unit = 100; ++at < to && isDigit(BYTES[at]); unit = (unit / 10) | 0) time += (BYTES[at] - ZERO) * unit;
  }
  return at === to || (at + 1 === to && BYTES[at] === UPPER_Z) ? time : time - offsetIn(at, to);
}

/** `+hh`, `+hhmm` or `+hh:mm`. */
function offsetIn(from: number, to: number): number {
  const sign = BYTES[from];
  const length = to - from;
  const isWellFormed = length === 3 || length === 5 || (length === 6 && BYTES[from + 3] === COLON);
  if (!isWellFormed || (sign !== PLUS && sign !== MINUS)) return Number.NaN;
  const offset = clockTime(twoDigits(from + 1), length === 3 ? 0 : twoDigits(to - 2), 0);
  return sign === PLUS ? offset : 0 - offset;
}

const BOOLEAN_WORDS = [...BOOLEANS.keys()].map((word) => Buffer.from(word));
const BOOLEAN_VALUES = Uint8Array.from(BOOLEANS.values(), Number);

export function readBoolean(from: number, to: number, values: Float64Array, row: number): boolean {
  const index = indexOfWord(BOOLEAN_WORDS, from, to, true);
  if (index >= 0) values[row] = BOOLEAN_VALUES[index];
  return index >= 0;
}

/** Which of the words a span is, or -1. If it `ignoresCase`, the words are in lower case. */
export function indexOfWord(words: readonly Uint8Array[], from: number, to: number, ignoresCase: boolean): number {
  const bytes = BYTES;
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    if (word.length !== to - from) continue;
    let at = from;
    while (at < to && (ignoresCase ? lowerCase(bytes[at]) : bytes[at]) === word[at - from]) at++;
    if (at === to) return index;
  }
  return -1;
}

const lowerCase = (code: number): number => (code >= 0x41 && code <= UPPER_Z ? code | LOWER_CASE_BIT : code);
