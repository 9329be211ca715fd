// Writes a partition of a checkpoint as an object file, whose blocks tasks can then read by their location.

import { crc32 } from '#base/lazy.js';
import type { ClassRegistry } from '#closures/unpacking/class-registry.js';
import type { BlockSink, Location } from '#columns/blocks/block.js';
import type { ByteSink } from '#formats/io/bytes.js';
import {
  BLOCK_FRAME,
  END_FRAME,
  endPayload,
  fileHeader,
  frameHeader,
  listingOf,
  OBJECT_FILE,
} from '#formats/objects/layout.js';

export class CheckpointWriter implements BlockSink {
  readonly isFile = true;
  readonly #sink: ByteSink;
  #size = 0;

  constructor(sink: ByteSink) {
    this.#sink = sink;
    this.#append(fileHeader());
  }

  put(bytes: Uint8Array, rows: number): Location {
    return this.#frame(BLOCK_FRAME, rows, bytes);
  }

  /** Ends the file with the names of the classes that its rows mention, by ID: the file holds no code. */
  end(classRegistry: ClassRegistry): void {
    this.#frame(END_FRAME, 0, endPayload(listingOf(classRegistry)));
  }

  #frame(kind: number, rows: number, payload: Uint8Array): Location {
    const checksum = crc32(payload);
    this.#append(frameHeader(kind, rows, payload, checksum));
    return { file: OBJECT_FILE, offset: this.#append(payload), length: payload.length, checksum };
  }

  /** Gives the offset of the bytes. */
  #append(bytes: Uint8Array): number {
    this.#sink.write(bytes);
    this.#size += bytes.length;
    return this.#size - bytes.length;
  }
}
