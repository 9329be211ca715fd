// The file format of checkpoints and object files, described in docs/memory.md. Numbers are little-endian and 32 bits
// wide.
import { crc32 } from '#base/lazy.js';

/** Stands for a file's number in blocks that are read by their path. */
export const OBJECT_FILE = -1;

export const MAGIC = 'KINDLING';
export const VERSION = 1;
export const BLOCK_FRAME = 1;
export const END_FRAME = 2;
export const FRAME_HEADER_BYTES = 16;

const wordsOf = (...words: number[]): Uint8Array => new Uint8Array(Uint32Array.from(words).buffer);

export const fileHeader = (): Uint8Array => Buffer.concat([Buffer.from(MAGIC), wordsOf(VERSION)]);

export function frameHeader(kind: number, rows: number, payload: Uint8Array, checksum = crc32(payload)): Uint8Array {
  return wordsOf(kind, rows, payload.length, checksum);
}

export function endPayload(classNames: Readonly<Record<string, string>>): Uint8Array {
  return Buffer.from(JSON.stringify({ classes: classNames }));
}
