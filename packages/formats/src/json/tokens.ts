// Checks JSON's strings, numbers and words in bytes. Each function gives the position after its token, or `FAILED`.

import { powersOfTen } from '#columns/batches/numbers.js';

export const FAILED = -1;

/** Lines that end beyond this are not scanned. Only the pages that are written take memory. */
export const MAX_SCANNED_BYTES = 1 << 22;
/** A comparison may look this far beyond the end of a line. */
export const LOOKAHEAD_BYTES = 256;

/**
 * The text that is being scanned, at the offsets that it has in its chunk. A control character must follow each line,
 * since nothing else stops a scan. It is a constant for the reason given in columns/memory/scratch.ts.
 */
const bytes = new Uint8Array(MAX_SCANNED_BYTES + LOOKAHEAD_BYTES);
const view = new DataView(bytes.buffer);
/** The last number that `numberEnd` passed, or `NOT_SMALL` unless that is an integer of up to nine digits. */
const smallInteger = new Int32Array(1);
export const scanned = { bytes, view, smallInteger };

export const NOT_SMALL = -0x40000000;

const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;
const isHex = (byte: number): boolean => isDigit(byte) || ((byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x66);
const SHORT_ESCAPES = Uint8Array.from({ length: 256 }, (_, byte) => +'"\\/bfnrt'.includes(String.fromCharCode(byte)));

/** Line ends are white space to JSON too, but here they end the scan. */
export function spacesEnd(from: number): number {
  let at = from;
  while (bytes[at] === 0x20 || bytes[at] === 0x09) at++;
  return at;
}

/** Where the next quote, backslash or control character is. */
export function plainTextEnd(from: number): number {
  for (let at = from; ; at = (at + 4) | 0) {
    const word = view.getInt32(at, true);
    // Flipping one bit puts the quote next to the control characters. Only the first byte that is marked is sure.
    const marks = (((word ^ 0x02020202) - 0x21212121) | ((word ^ 0x5c5c5c5c) - 0x01010101)) & ~word & 0x80808080;
    if (marks !== 0) return (at + ((31 - Math.clz32(marks & (0 - marks))) >> 3)) | 0;
  }
}

/** Takes a position within a string, but not within an escape. */
export function stringEnd(from: number): number {
  for (let at = plainTextEnd(from); ; at = plainTextEnd(at)) {
    if (bytes[at] === 0x22) return at + 1;
    if (bytes[at] !== 0x5c) return FAILED;
    if (SHORT_ESCAPES[bytes[at + 1]] === 1) at += 2;
    else if (bytes[at + 1] === 0x75 && areFourHex(at + 2)) at += 6;
    else return FAILED;
  }
}

function areFourHex(at: number): boolean {
  return isHex(bytes[at]) && isHex(bytes[at + 1]) && isHex(bytes[at + 2]) && isHex(bytes[at + 3]);
}

export function numberEnd(start: number): number {
  const first = bytes[start] === 0x2d ? start + 1 : start;
  let at = first;
  let value = 0;
  let byte = bytes[at];
  for (; byte >= 0x30 && byte <= 0x39; byte = bytes[++at]) value = (Math.imul(value, 10) + byte - 0x30) | 0;
  if (at === first || (bytes[first] === 0x30 && at > first + 1)) return FAILED;
  if (byte === 0x2e || (byte | 0x20) === 0x65) {
    smallInteger[0] = NOT_SMALL;
    return fractionEnd(at);
  }
  if (at - first > 9) smallInteger[0] = NOT_SMALL;
  else smallInteger[0] = first === start ? value : value === 0 ? NOT_SMALL : 0 - value;
  return at;
}

/** Passes a fraction, an exponent, or both. */
function fractionEnd(from: number): number {
  const at = bytes[from] === 0x2e ? digitsEnd(from + 1) : from;
  if (at === FAILED || (bytes[at] | 0x20) !== 0x65) return at;
  return digitsEnd(bytes[at + 1] === 0x2b || bytes[at + 1] === 0x2d ? at + 2 : at + 1);
}

function digitsEnd(from: number): number {
  let at = from;
  while (isDigit(bytes[at])) at++;
  return at === from ? FAILED : at;
}

const POWERS_OF_TEN = powersOfTen(23);

/** The value of a valid number, or NaN unless one division of two exact doubles gives it, which rounds correctly. */
export function simpleDouble(start: number, end: number): number {
  const isNegative = bytes[start] === 0x2d;
  let digits = 0;
  let decimals = 0;
  for (let at = isNegative ? start + 1 : start; at < end; at++) {
    const byte = bytes[at];
    if (byte === 0x2e) decimals = end - at - 1;
    else if (byte > 0x39) return Number.NaN;
    else digits = digits * 10 + (byte - 0x30);
  }
  if (digits > Number.MAX_SAFE_INTEGER || decimals >= POWERS_OF_TEN.length) return Number.NaN;
  return (isNegative ? -digits : digits) / POWERS_OF_TEN[decimals];
}

/** Passes true, false or null. */
export function wordEnd(at: number): number {
  const word = view.getInt32(at, true);
  if (word === 0x65757274 || word === 0x6c6c756e) return at + 4;
  return word === 0x736c6166 && bytes[at + 4] === 0x65 ? at + 5 : FAILED;
}
