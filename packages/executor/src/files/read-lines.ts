import { constants } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { KindlingError } from '#core/errors.js';
import type { FileSplit } from '#core/plan/ops.js';
import { readFailure } from './io-errors.js';
import { byteOrderMarkLength, checkSignature, decodeUtf8, SIGNATURE_BYTES } from './text-encoding.js';

const LF = 0x0a;
const CR = 0x0d;

/** A batch's text stays in the CPU's cache and V8's young generation, and a kept line pins no more than this. */
const BATCH_BYTES = 64 * 1024;
/** Enough to find the end of most lines in one read. */
const PROBE_BYTES = 4096;

/** Reads the lines that a split owns, in batches that are never empty. LF, CRLF and a lone CR end a line. */
export function* readLines({ path, start, end }: FileSplit): Generator<string[]> {
  let fd: number | undefined;
  try {
    fd = openSync(path, 'r');
    // Every split looks at the file's beginning, so that the error is the same whichever task fails first.
    const probe = Buffer.allocUnsafe(PROBE_BYTES);
    const head = probe.subarray(0, readSync(fd, probe, 0, SIGNATURE_BYTES, 0));
    checkSignature(head, path);

    // Neighbouring splits ask the same question about their common boundary, so no line is lost or read twice.
    const from = start === 0 ? byteOrderMarkLength(head) : lineStartAfter(fd, probe, start, end);
    if (start > 0 && from > end) return;
    const to = end === Infinity ? end : lineStartAfter(fd, probe, end, Infinity);
    yield* readRange(fd, path, from, to);
  } catch (error) {
    throw readFailure('A task', path, error);
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

/**
 * The first offset beyond `offset` where a line starts, or else the end of the file.
 * Gives up somewhere past `limit`, or each split inside one huge line would scan all the rest of it.
 */
function lineStartAfter(fd: number, probe: Buffer, offset: number, limit: number): number {
  let position = offset;
  while (position <= limit) {
    const length = readSync(fd, probe, 0, probe.length, position);
    if (length === 0) break;
    for (let i = 0; i < length; i++) {
      const byte = probe[i];
      if (byte !== LF && byte !== CR) continue;
      const next = position + i + 1;
      return byte === CR && readSync(fd, probe, 0, 1, next) === 1 && probe[0] === LF ? next + 1 : next;
    }
    position += length;
  }
  return position;
}

/** Reads the lines between two line starts. */
function* readRange(fd: number, path: string, from: number, to: number): Generator<string[]> {
  let buffer = Buffer.allocUnsafe(2 * BATCH_BYTES);
  // The buffer holds `held` bytes of the file, from the line that starts at `offset`.
  let offset = from;
  let held = 0;
  while (offset + held < to) {
    if (held + BATCH_BYTES > buffer.length) buffer = Buffer.concat([buffer.subarray(0, held)], 2 * buffer.length);
    const length = readSync(fd, buffer, held, Math.min(BATCH_BYTES, to - offset - held), offset + held);
    if (length === 0) break;
    const whole = wholeLinesLength(buffer, Math.max(0, held - 1), held + length);
    held += length;
    if (held > constants.MAX_STRING_LENGTH) throw lineTooLong(path, offset);
    if (whole === 0) continue;

    const lines = splitLines(decodeUtf8(buffer.subarray(0, whole), path, offset));
    buffer.copyWithin(0, whole, held);
    offset += whole;
    held -= whole;
    yield lines;
  }
  if (held > 0) yield splitLines(decodeUtf8(buffer.subarray(0, held), path, offset));
}

/** Where the last line end in `buffer[from, to)` stops, or 0. A CR at the very end may be half of a CRLF. */
function wholeLinesLength(buffer: Buffer, from: number, to: number): number {
  for (let i = buffer[to - 1] === CR ? to - 2 : to - 1; i >= from; i--) {
    if (buffer[i] === LF || buffer[i] === CR) return i + 1;
  }
  return 0;
}

function splitLines(text: string): string[] {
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

function lineTooLong(path: string, offset: number): KindlingError {
  return new KindlingError(
    'TOO_LARGE',
    `Cannot read ${path} as text: the line at byte offset ${offset} is longer than a JavaScript string can be ` +
      `(${constants.MAX_STRING_LENGTH} characters). Write the file with one record on each line.`,
  );
}
