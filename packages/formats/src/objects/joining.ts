import type { WrittenPart } from '../io/format.js';
import type { PartFile } from '../io/part-file.js';
import { framesOf } from './frames.js';
import { BLOCK_FRAME, END_FRAME, endPayload, fileHeader, type Listing } from './layout.js';
import { writeFrame } from './writer.js';

/** Makes one object file of the parts of one job, which give a class the same ID. */
export function joinObjects(part: PartFile, originals: Iterable<WrittenPart>): void {
  let listing: Listing = { classes: {} };
  part.writeBytes(fileHeader());
  for (const { file } of originals) {
    for (const { isEnd, rows, payload } of framesOf(file)) {
      if (isEnd) {
        const own = JSON.parse(payload().toString()) as Listing;
        listing = { ...listing, ...own, classes: { ...listing.classes, ...own.classes } };
      } else writeFrame(part, BLOCK_FRAME, rows, payload());
    }
  }
  writeFrame(part, END_FRAME, 0, endPayload(listing));
}
