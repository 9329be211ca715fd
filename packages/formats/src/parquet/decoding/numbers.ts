// Makes stored values into doubles. A kernel leaves NaN for a value that needs the exact and slow way, and tells
// whether there is any.
import type { Stored } from './stored.js';
import { EXACT_DIGITS, JULIAN_DAY_OF_1970, MAX_TIME, MILLIS_PER_DAY } from './values.js';

const WORD = 2 ** 32;

export function readFloats({ view }: Stored, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = view.getFloat32(4 * i, true);
}

export function readUint32s({ view }: Stored, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = view.getUint32(4 * i, true);
}

/** Tells whether they all are safe integers of at least `least`. */
export function readInt64s({ view }: Stored, out: Float64Array, least: number): boolean {
  for (let i = 0; i < out.length; i++) {
    const value = view.getInt32(8 * i + 4, true) * WORD + view.getUint32(8 * i, true);
    if (value < least || value > Number.MAX_SAFE_INTEGER) return false;
    out[i] = value;
  }
  return true;
}

export function readInt32Decimals({ view }: Stored, out: Float64Array, divisor: number): boolean {
  for (let i = 0; i < out.length; i++) out[i] = view.getInt32(4 * i, true) / divisor;
  return false;
}

export function readInt64Decimals({ view }: Stored, out: Float64Array, divisor: number): boolean {
  let hasGaps = false;
  for (let i = 0; i < out.length; i++) {
    const unscaled = view.getInt32(8 * i + 4, true) * WORD + view.getUint32(8 * i, true);
    if (Math.abs(unscaled) < EXACT_DIGITS) out[i] = unscaled / divisor;
    else {
      out[i] = Number.NaN;
      hasGaps = true;
    }
  }
  return hasGaps;
}

/** The highest byte comes first. A sum that is rounded on the way is too large at the end. */
export function readByteDecimals(stored: Stored, out: Float64Array, divisor: number): boolean {
  const { view } = stored;
  let hasGaps = false;
  for (let i = 0; i < out.length; i++) {
    const end = stored.end(i);
    let at = stored.start(i);
    let unscaled = at < end ? view.getInt8(at) >> 7 : 0;
    for (; at + 4 <= end; at += 4) unscaled = unscaled * WORD + view.getUint32(at);
    for (; at < end; at++) unscaled = unscaled * 256 + view.getUint8(at);
    if (Math.abs(unscaled) < EXACT_DIGITS) out[i] = unscaled / divisor;
    else {
      out[i] = Number.NaN;
      hasGaps = true;
    }
  }
  return hasGaps;
}

export function readDays({ view }: Stored, out: Float64Array): boolean {
  let hasGaps = false;
  for (let i = 0; i < out.length; i++) {
    const time = view.getInt32(4 * i, true) * MILLIS_PER_DAY;
    if (Math.abs(time) <= MAX_TIME) out[i] = time;
    else {
      out[i] = Number.NaN;
      hasGaps = true;
    }
  }
  return hasGaps;
}

/**
 * Reads INT64 or INT96 timestamps as milliseconds, rounded down. The division goes word by word, which keeps it exact.
 * With `findsRounding`, the first value that is rounded is left as a gap too.
 */
export function readTimestamps(
  stored: Stored,
  out: Float64Array,
  unitsPerMilli: number,
  findsRounding: boolean,
): boolean {
  const { view, width } = stored;
  const hasDay = width === 12;
  let isLooking = findsRounding;
  let hasGaps = false;
  for (let i = 0, at = 0; i < out.length; i++, at += width) {
    const high = hasDay ? view.getUint32(at + 4, true) : view.getInt32(at + 4, true);
    const highMillis = Math.floor(high / unitsPerMilli);
    const rest = (high - highMillis * unitsPerMilli) * WORD + view.getUint32(at, true);
    const lowMillis = Math.floor(rest / unitsPerMilli);
    const midnight = hasDay ? (view.getInt32(at + 8, true) - JULIAN_DAY_OF_1970) * MILLIS_PER_DAY : 0;
    const time = highMillis * WORD + lowMillis + midnight;
    const isFound = isLooking && lowMillis * unitsPerMilli !== rest;
    if (!isFound && Math.abs(time) <= MAX_TIME) out[i] = time;
    else {
      out[i] = Number.NaN;
      hasGaps = true;
      if (isFound) isLooking = false;
    }
  }
  return hasGaps;
}
