import { availableMemory } from '#base/host-limits.js';
import { heapBytes } from './heap.js';

/** How the memory limit is shared out. Whatever does not fit its share goes to disk. */
export interface Budget {
  /** For all blocks together: shuffles, caches, sources and results. */
  readonly blockBytes: number;
  /** For one table, sort buffer or join. */
  readonly workBytes: number;
}

const DEFAULT_SHARE_OF_MACHINE = 0.25;
const BLOCK_SHARE = 0.6;
/** A task works on two things at a time: the shuffle that it reads and the one that it writes. */
const OPERATORS_PER_THREAD = 2;
/** Work has to happen somewhere, even with a limit of 0. */
const LEAST_WORK_BYTES = 256 << 10;

export function budgetFor(memoryLimit: number | undefined, threads: number): Budget {
  const available = availableMemory();
  const limit = Math.min(memoryLimit ?? available * DEFAULT_SHARE_OF_MACHINE, available);
  const share = (limit * (1 - BLOCK_SHARE)) / threads / OPERATORS_PER_THREAD;
  const heapShare = heapBytes() / 8;
  return {
    blockBytes: limit * BLOCK_SHARE,
    workBytes: Math.floor(Math.max(LEAST_WORK_BYTES, Math.min(share, heapShare))),
  };
}
