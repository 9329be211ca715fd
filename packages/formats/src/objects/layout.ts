// The file format of checkpoints and object files, described in docs/memory.md. Numbers are little-endian and 32 bits
// wide.

import { crc32 } from '#base/lazy.js';
import { storedNameOf } from '#closures/classes/class-names.js';
import { codecOf } from '#closures/classes/codecs.js';
import type { ClassRegistry } from '#closures/unpacking/class-registry.js';
import { classesInFields } from '#closures/values/codec.js';

/** Stands for a file's number in blocks that are read by their path. */
export const OBJECT_FILE = -1;

export const MAGIC = 'KINDLING';
export const VERSION = 1;
/** That of rows which hold what a codec packed, or a package's function or symbol. The header is written before that is known. */
export const ROWS_VERSION = 2;
export const BLOCK_FRAME = 1;
export const END_FRAME = 2;
export const FRAME_HEADER_BYTES = 16;

const wordsOf = (...words: number[]): Uint8Array => new Uint8Array(Uint32Array.from(words).buffer);

export const fileHeader = (): Uint8Array => Buffer.concat([Buffer.from(MAGIC), wordsOf(VERSION)]);

export function frameHeader(kind: number, rows: number, payload: Uint8Array, checksum = crc32(payload)): Uint8Array {
  return wordsOf(kind, rows, payload.length, checksum);
}

/** What the last frame holds. */
export interface Listing {
  readonly version?: number;
  readonly classes: Readonly<Record<string, string>>;
}

export const endPayload = (listing: Listing): Uint8Array => Buffer.from(JSON.stringify(listing));

export function listingOf(classRegistry: ClassRegistry): Listing {
  const used = [...classRegistry.used.keys()].map((id) => [id, classRegistry.prototypeOf(id)] as const);
  const classes = Object.fromEntries(used.map(([id, code]) => [id, storedNameOf(code)]));
  const isNewer = used.some(([, code]) => typeof code === 'function' || codecOf(code) || classesInFields.has(code));
  return isNewer ? { version: ROWS_VERSION, classes } : { classes };
}
