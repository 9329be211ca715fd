import type { ClassRegistry } from '#closures/unpacking/class-registry.js';
import { RowWriter } from '#columns/blocks/row-writer.js';
import type { PartWriter } from '../io/format.js';
import type { PartFile } from '../io/part-file.js';
import { BLOCK_FRAME, END_FRAME, endPayload, fileHeader, frameHeader, listingOf, OBJECT_FILE } from './layout.js';

export function writeFrame(part: PartFile, kind: number, rows: number, payload: Uint8Array): void {
  part.writeBytes(frameHeader(kind, rows, payload));
  part.writeBytes(payload);
}

/** Writes what a checkpoint writes, but through a part, which may compress it. */
export function objectWriter(part: PartFile, classRegistry: ClassRegistry): PartWriter {
  part.writeBytes(fileHeader());
  const writer = new RowWriter(classRegistry, {
    isFile: true,
    put(bytes, rows) {
      writeFrame(part, BLOCK_FRAME, rows, bytes);
      // Nothing reads these blocks by their location.
      return { file: OBJECT_FILE, offset: 0, length: 0, checksum: 0 };
    },
  });
  return {
    write: (row) => writer.add(row),
    finish() {
      writer.finish();
      writeFrame(part, END_FRAME, 0, endPayload(listingOf(classRegistry)));
      return {};
    },
  };
}
