// Reading a long string one code unit at a time is slow, above all one that was cut from another, as lines are.
// One native copy makes it an array.

/** From this length on, the copy is cheaper than the calls that it saves. */
const LEAST_COPIED_UNITS = 24;
const MAX_COPIED_UNITS = 1 << 14;

const bytes = Buffer.allocUnsafeSlow(2 * MAX_COPIED_UNITS);

export const copiedUnits = new Uint16Array(bytes.buffer);
/** The same units, two at a time. */
export const copiedPairs = new Int32Array(bytes.buffer);

/** Copies a string's code units, if that pays, and says whether it did. */
export function copyUnits(text: string): boolean {
  if (text.length < LEAST_COPIED_UNITS || text.length > MAX_COPIED_UNITS) return false;
  bytes.write(text, 0, 'utf16le');
  return true;
}
