// The file format of checkpoints and object files, described in docs/memory.md. Numbers are little-endian and 32 bits wide.
import { openSync } from 'node:fs';
import { KindlingError } from '#core/errors.js';
import { crc32 } from '#core/lazy.js';
import type { Location } from './block.js';
import { FileAppender } from './storage.js';
import type { BlockSink } from './store.js';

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

export class ObjectFileWriter implements BlockSink {
  readonly #path: string;
  readonly #appender: FileAppender;

  constructor(path: string) {
    this.#path = path;
    this.#appender = this.#writing(() => new FileAppender(openSync(path, 'wx')));
  }

  put(bytes: Uint8Array, rows: number): Location {
    return this.#frame(BLOCK_FRAME, rows, bytes);
  }

  /** Ends the file with the names of the classes that its rows mention, by ID: the file holds no code. */
  end(classNames: Readonly<Record<string, string>>): void {
    this.#frame(END_FRAME, 0, endPayload(classNames));
    this.#writing(() => this.close());
  }

  close(): void {
    this.#appender.close();
  }

  #frame(kind: number, rows: number, payload: Uint8Array): Location {
    const checksum = crc32(payload);
    return this.#writing(() => {
      if (this.#appender.size === 0) this.#appender.append(fileHeader());
      this.#appender.append(frameHeader(kind, rows, payload, checksum));
      return { file: OBJECT_FILE, offset: this.#appender.append(payload), length: payload.length, checksum };
    });
  }

  #writing<T>(write: () => T): T {
    try {
      return write();
    } catch (cause) {
      throw cannotCheckpoint(this.#path, cause);
    }
  }
}

function cannotCheckpoint(path: string, cause: unknown): KindlingError {
  return new KindlingError(
    'CANNOT_WRITE',
    `checkpoint() could not write ${path}: ${(cause as Error).message}. ` +
      'Free some space there, or give setCheckpointDir() another folder.',
    { cause },
  );
}
