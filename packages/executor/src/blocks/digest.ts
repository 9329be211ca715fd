import { crc32 } from '#base/lazy.js';
import { type Block, IN_MEMORY } from '#columns/blocks/block.js';
import type { Arena } from '../memory/arena.js';

/** A checksum of what blocks hold and for whom. It is the same wherever they lie, and reads no file. */
export function digestOf(arena: Arena, blocks: readonly Block[]): number {
  const words = blocks.flatMap(({ partition, file, offset, length, checksum }) => [
    partition,
    file === IN_MEMORY ? crc32(arena.view(offset, length)) : checksum,
  ]);
  return crc32(Uint32Array.from(words));
}
