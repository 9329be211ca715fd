// The file format of checkpoints, described in docs/memory.md. Numbers are little-endian and 32 bits wide.
import { openSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { KindlingError } from '#core/errors.js';
import type { Location } from './block.js';
import { FileAppender } from './storage.js';
import type { BlockSink } from './store.js';

/** Stands for a file's number in blocks that are read by their path. */
export const OBJECT_FILE = -1;

const MAGIC = 'KINDLING';
const VERSION = 1;
const BLOCK_FRAME = 1;
const END_FRAME = 2;

const wordsOf = (...words: number[]): Uint8Array => new Uint8Array(Uint32Array.from(words).buffer);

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
    this.#frame(END_FRAME, 0, Buffer.from(JSON.stringify({ classes: classNames })));
    this.#writing(() => this.close());
  }

  close(): void {
    this.#appender.close();
  }

  #frame(kind: number, rows: number, payload: Uint8Array): Location {
    const checksum = crc32(payload);
    return this.#writing(() => {
      if (this.#appender.size === 0) this.#appender.append(Buffer.concat([Buffer.from(MAGIC), wordsOf(VERSION)]));
      this.#appender.append(wordsOf(kind, rows, payload.length, checksum));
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
