import type { ClassRegistry } from '#closures/unpacking/class-registry.js';
import { type Batch, batchesOf, type Column } from '#columns/batches/column.js';
import type { Block } from '#columns/blocks/block.js';
import type { BlockStore } from '../blocks/store.js';

/** What a kernel may ask of the task that runs it. */
export interface Workspace {
  readonly classRegistry: ClassRegistry;
  /** The memory that one kernel may hold. */
  readonly workBytes: number;
  read(block: Block): Column;
  /** A store for temporary blocks. It is released with the task at the latest. */
  scratch(): BlockStore;
  /** A copy that its maker cannot change, and that pins no larger string. */
  copy<T>(value: T): T;
}

export function* batchesIn(workspace: Workspace, blocks: Iterable<Block>): Generator<Batch> {
  for (const block of blocks) yield* batchesOf(workspace.read(block), block.from, block.to);
}

/** Roughly the memory that blocks hold while they are open: their bytes, and their text once more. */
export const openBytesOf = (blocks: readonly Block[]): number =>
  blocks.reduce((sum, { length }) => sum + 2 * length, 0);
