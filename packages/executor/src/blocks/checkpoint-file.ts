// Writes a partition of a checkpoint as an object file, whose blocks tasks can then read by their location.

import { openFile } from '#base/descriptors.js';
import { KindlingError } from '#base/errors.js';
import { crc32 } from '#base/lazy.js';
import type { ClassRegistry } from '#closures/unpacking/class-registry.js';
import type { BlockSink, Location } from '#columns/blocks/block.js';
import {
  BLOCK_FRAME,
  END_FRAME,
  endPayload,
  fileHeader,
  frameHeader,
  listingOf,
  OBJECT_FILE,
} from '#formats/objects/layout.js';
import { FileAppender } from './storage.js';

export class CheckpointWriter implements BlockSink {
  readonly isFile = true;
  readonly #path: string;
  readonly #appender: FileAppender;

  constructor(path: string) {
    this.#path = path;
    this.#appender = this.#writing(() => new FileAppender(openFile(path, 'wx')));
  }

  put(bytes: Uint8Array, rows: number): Location {
    return this.#frame(BLOCK_FRAME, rows, bytes);
  }

  /** Ends the file with the names of the classes that its rows mention, by ID: the file holds no code. */
  end(classRegistry: ClassRegistry): void {
    this.#frame(END_FRAME, 0, endPayload(listingOf(classRegistry)));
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
  if (cause instanceof KindlingError) return cause;
  return new KindlingError(
    'CANNOT_WRITE',
    `checkpoint() could not write ${path}: ${(cause as Error).message}. ` +
      'Free some space there, or give setCheckpointDir() another folder.',
    { cause },
  );
}
