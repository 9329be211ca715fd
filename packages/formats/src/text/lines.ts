// LF, CRLF and a lone CR end a line.
import { CHUNK_SLACK_BYTES } from '#columns/batches/utf8.js';
import type { Fill } from '../io/input-file.js';

export const LF = 0x0a;
export const CR = 0x0d;

export interface ChunkSizes {
  /** How much to read next. It may change between chunks. */
  readonly chunkBytes: number;
  readonly maxLineBytes: number;
}

/**
 * Gives chunks of which only the last can end within a line. Each is valid until the next is asked for, and the memory
 * behind it goes on for `CHUNK_SLACK_BYTES`. The lines before one that is too long are given first.
 */
export function* wholeLines(fill: Fill, sizes: ChunkSizes, tooLong: (offset: number) => Error): Generator<Buffer> {
  const { maxLineBytes } = sizes;
  let buffer = Buffer.alloc(0);
  // The buffer holds `held` bytes, from the line that starts at `offset`.
  let offset = 0;
  let held = 0;
  for (;;) {
    const { chunkBytes } = sizes;
    if (held + chunkBytes + CHUNK_SLACK_BYTES > buffer.length) {
      const larger = Buffer.allocUnsafeSlow(2 * (held + chunkBytes));
      buffer.copy(larger, 0, 0, held);
      buffer = larger;
    }
    const before = held;
    held += fill(buffer.subarray(held, held + chunkBytes));
    if (held === before) break;
    const bytes = buffer.subarray(0, held);
    const overlong = held > maxLineBytes ? firstLongLine(bytes, before, maxLineBytes) : -1;
    if (overlong > 0) yield buffer.subarray(0, overlong);
    if (overlong >= 0) throw tooLong(offset + overlong);
    const whole = wholeLinesLength(bytes, Math.max(0, before - 1));
    if (whole === 0) continue;
    yield buffer.subarray(0, whole);
    buffer.copyWithin(0, whole, held);
    offset += whole;
    held -= whole;
  }
  if (held > 0) yield buffer.subarray(0, held);
}

/** Gives the bytes of `chunks`, whatever their sizes. */
export function fillFrom(chunks: Iterator<Buffer>): Fill {
  let rest: Buffer = Buffer.alloc(0);
  return (target) => {
    while (rest.length === 0) {
      const next = chunks.next();
      if (next.done) return 0;
      rest = next.value;
    }
    const length = rest.copy(target);
    rest = rest.subarray(length);
    return length;
  };
}

/** Where a line starts that is longer than `most`, or -1. No line ends before the byte before `fresh`. */
function firstLongLine(bytes: Buffer, fresh: number, most: number): number {
  let start = 0;
  for (let i = Math.max(0, fresh - 1); i < bytes.length; i++) {
    if (bytes[i] === LF || bytes[i] === CR) start = i + 1;
    else if (i - start >= most) return start;
  }
  return -1;
}

/** Where the last line end at or after `from` stops, or 0. A CR at the very end may be half of a CRLF. */
function wholeLinesLength(bytes: Buffer, from: number): number {
  for (let i = bytes.length - (bytes[bytes.length - 1] === CR ? 2 : 1); i >= from; i--) {
    if (bytes[i] === LF || bytes[i] === CR) return i + 1;
  }
  return 0;
}

/** The lines before the one that holds the byte at `at`. */
export const linesBefore = (bytes: Buffer, at: number): Buffer =>
  bytes.subarray(0, wholeLinesLength(bytes.subarray(0, at + 1), 0));

/** Where the line after the one at `from` starts, or else the length of the text. */
export function nextLineStart(text: string, from: number): number {
  for (let i = from; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === LF) return i + 1;
    if (code === CR) return text.charCodeAt(i + 1) === LF ? i + 2 : i + 1;
  }
  return text.length;
}

export function countLines(text: string): number {
  let count = 0;
  for (let at = 0; at < text.length; at = nextLineStart(text, at)) count++;
  return count;
}

export function* withoutFirstLines(chunks: Iterable<string>, count: number): Generator<string> {
  let left = count;
  for (const text of chunks) {
    let at = 0;
    for (; left > 0 && at < text.length; left--) at = nextLineStart(text, at);
    if (at < text.length) yield text.slice(at);
  }
}

export function splitLines(text: string): string[] {
  const lines = text.includes('\r') ? splitAtAnyLineEnd(text) : text.split('\n');
  // What follows the last line end is a line only if it has content.
  if (lines[lines.length - 1] === '') lines.pop();
  return lines;
}

/** About 1.7 times as fast on CRLF text as splitting by a regular expression. */
function splitAtAnyLineEnd(text: string): string[] {
  const lines: string[] = [];
  let start = 0;
  let lf = text.indexOf('\n');
  let cr = text.indexOf('\r');
  while (lf >= 0 || cr >= 0) {
    const end = cr < 0 || (lf >= 0 && lf < cr) ? lf : cr;
    lines.push(text.slice(start, end));
    start = end + 1 === lf && end === cr ? end + 2 : end + 1;
    if (lf >= 0 && lf < start) lf = text.indexOf('\n', start);
    if (cr >= 0 && cr < start) cr = text.indexOf('\r', start);
  }
  lines.push(text.slice(start));
  return lines;
}
