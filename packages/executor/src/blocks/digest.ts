import { crc32 } from '#base/lazy.js';
import { IN_MEMORY } from '#columns/blocks/block.js';
import { ALL_SLOTS, blockListsOf, type WrittenBlocks } from './block-index.js';
import { BlockReader } from './reader.js';
import type { Storage } from './storage.js';

/** A checksum of what blocks hold and for whom. It is the same wherever they lie, and reads no file but their index. */
export function digestOf(storage: Storage, { blocks, slotTotals }: WrittenBlocks): number {
  const reader = new BlockReader(storage);
  let digest = 0;
  try {
    for (const list of blockListsOf(reader, { blocks, slots: slotTotals && ALL_SLOTS })) {
      if (list.length === 0) continue;
      const words = list.flatMap((block) => [
        block.partition,
        block.file === IN_MEMORY ? crc32(reader.bytesOf(block)) : block.checksum,
      ]);
      digest = crc32(Uint32Array.from([digest, ...words]));
    }
  } finally {
    reader.close();
  }
  return digest;
}
