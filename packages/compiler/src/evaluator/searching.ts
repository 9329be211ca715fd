// Runtime functions that search UTF-8. They look at sixteen bytes at once, since a branch for each byte would be
// mispredicted at every match. They read past the end of a span, into its chunk's slack.

/** A split into more pieces takes the slow path. */
export const MAX_PIECES = 4096;

const TOP_BITS = 0x80808080 | 0;
const LOW_BITS = 0x7f7f7f7f;
/** Multiplying by this gathers the top bits of a word's four bytes in its own top four. */
const GATHER = 0x00204081;

/** A bit for each of the sixteen bytes at `at`, up to `end`, that equals `byte` in the bits of `mask`. */
function matchesIn(view: DataView, at: number, end: number, byte: number, mask: number): number {
  const pattern = Math.imul(byte, 0x01010101);
  const compared = Math.imul(mask, 0x01010101);
  const a = (view.getInt32(at, true) ^ pattern) & compared;
  const b = (view.getInt32((at + 4) | 0, true) ^ pattern) & compared;
  const c = (view.getInt32((at + 8) | 0, true) ^ pattern) & compared;
  const d = (view.getInt32((at + 12) | 0, true) ^ pattern) & compared;
  const found =
    (Math.imul(~(((a & LOW_BITS) + LOW_BITS) | a) & TOP_BITS, GATHER) >>> 28) |
    ((Math.imul(~(((b & LOW_BITS) + LOW_BITS) | b) & TOP_BITS, GATHER) >>> 28) << 4) |
    ((Math.imul(~(((c & LOW_BITS) + LOW_BITS) | c) & TOP_BITS, GATHER) >>> 28) << 8) |
    ((Math.imul(~(((d & LOW_BITS) + LOW_BITS) | d) & TOP_BITS, GATHER) >>> 28) << 12);
  return found & ~(-1 << Math.min((end - at) | 0, 16));
}

/** Notes where each piece ends, after a first entry that is one before the start. Gives the count, or 0 for too many. */
export function splitAtByte(view: DataView, start: number, end: number, separator: number, ends: Int32Array): number {
  let count = 0;
  ends[0] = start - 1;
  for (let at = start; at < end; at = (at + 16) | 0) {
    for (let found = matchesIn(view, at, end, separator, 0xff); found !== 0; found &= found - 1) {
      if (++count === MAX_PIECES) return 0;
      ends[count] = at + 31 - Math.clz32(found & -found);
    }
  }
  ends[count + 1] = end;
  return count + 1;
}

/** The same for a longer separator. The first entry is its length before the start. */
export function splitAtBytes(
  view: DataView,
  start: number,
  end: number,
  separator: Uint8Array,
  ends: Int32Array,
): number {
  let count = 0;
  ends[0] = start - separator.length;
  for (
    let at = findBytes(view, start, end, separator);
    at >= 0;
    at = findBytes(view, at + separator.length, end, separator)
  ) {
    if (++count === MAX_PIECES) return 0;
    ends[count] = at;
  }
  ends[count + 1] = end;
  return count + 1;
}

export function hasBytesAt(view: DataView, start: number, wanted: Uint8Array): boolean {
  for (let i = 0; i < wanted.length; i++) if (view.getUint8(start + i) !== wanted[i]) return false;
  return true;
}

/** The first offset of `wanted`, which is not empty, or -1. */
export function findBytes(view: DataView, start: number, end: number, wanted: Uint8Array): number {
  const stop = end - wanted.length + 1;
  for (let at = start; at < stop; at = (at + 16) | 0) {
    for (let found = matchesIn(view, at, stop, wanted[0], 0xff); found !== 0; found &= found - 1) {
      const offset = at + 31 - Math.clz32(found & -found);
      if (hasBytesAt(view, offset, wanted)) return offset;
    }
  }
  return -1;
}

export function findLastBytes(view: DataView, start: number, end: number, wanted: Uint8Array): number {
  for (let stop = end - wanted.length + 1; stop > start; stop = (stop - 16) | 0) {
    const at = Math.max(start, stop - 16);
    for (let found = matchesIn(view, at, stop, wanted[0], 0xff); found !== 0; ) {
      const last = 31 - Math.clz32(found);
      if (hasBytesAt(view, at + last, wanted)) return at + last;
      found ^= 1 << last;
    }
  }
  return -1;
}

/** Of a number with up to sixteen. */
function countBits(bits: number): number {
  const pairs = bits - ((bits >> 1) & 0x5555);
  const fours = (pairs & 0x3333) + ((pairs >> 2) & 0x3333);
  const eights = (fours + (fours >> 4)) & 0x0f0f;
  return (eights + (eights >> 8)) & 0x1f;
}

/** The `length` of the string. Only the first byte of a character counts, and twice if the character has four. */
export function utf16Length(view: DataView, start: number, end: number): number {
  let length = end - start;
  for (let at = start; at < end; at = (at + 16) | 0) {
    const further = matchesIn(view, at, end, 0x80, 0xc0);
    length -= countBits(further);
    // A character that reaches past these bytes may have four too.
    if ((further & (further >> 1) & (further >> 2)) !== 0 || end - at > 16)
      length += countBits(matchesIn(view, at, end, 0xf0, 0xf0));
  }
  return length;
}

const unitsBetween = (view: DataView, from: number, to: number): number =>
  from <= to ? utf16Length(view, from, to) : -utf16Length(view, to, from);

/** The same, given the `length` of another span. If the two overlap for the most part, only the rest is counted. */
export function utf16LengthFrom(
  view: DataView,
  start: number,
  end: number,
  otherStart: number,
  otherEnd: number,
  length: number,
): number {
  if (Math.abs(start - otherStart) + Math.abs(end - otherEnd) >= end - start) return utf16Length(view, start, end);
  return length + unitsBetween(view, start, otherStart) + unitsBetween(view, otherEnd, end);
}

/** The offset `count` units before `from`, where the text has that many. It is -1 within a surrogate pair. */
export function utf8OffsetBefore(view: DataView, from: number, count: number): number {
  let at = from;
  let left = count;
  while (left > 0) {
    const byte = view.getUint8(--at);
    if ((byte & 0xc0) !== 0x80) left -= byte >= 0xf0 ? 2 : 1;
  }
  return left === 0 ? at : -1;
}

/** Where the position of `slice` lies in the bytes. It is -1 between the halves of a surrogate pair. */
export function utf8Offset(view: DataView, start: number, end: number, position: number): number {
  // Each further byte of a character moves the target on, and a character of four bytes takes one of them back.
  let target = start + (position < 0 ? Math.max(0, utf16Length(view, start, end) + position) : position);
  for (let at = start; at < end; at++) {
    const byte = view.getUint8(at);
    if ((byte & 0xc0) === 0x80) target++;
    else if (at >= target) return at;
    else if (byte >= 0xf0 && --target === at) return -1;
  }
  return end;
}
