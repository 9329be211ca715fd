import { availableMemory } from '#base/host-limits.js';
import { heapBytes } from './heap.js';

export interface ThreadBudget {
  /** For one table, sort buffer or join. */
  readonly workBytes: number;
  /** How much a thread may let die before it is collected. It is Infinity if that is left to V8. */
  readonly garbageBytes: number;
  /** The size of the young generation, unless that is left to V8. */
  readonly youngMb: number | undefined;
}

/** How the memory limit is shared out. Whatever does not fit its share goes to disk. */
export interface Budget extends ThreadBudget {
  /** For all blocks together: shuffles, caches, sources and results. */
  readonly blockBytes: number;
}

const MB = 2 ** 20;
const DEFAULT_SHARE_OF_MACHINE = 0.25;
const BLOCK_SHARE = 0.6;
/** A task works on two things at a time: the shuffle that it reads and the one that it writes. */
const OPERATORS_PER_THREAD = 2;
/** Work has to happen somewhere, even with a limit of 0. */
const LEAST_WORK_BYTES = 256 << 10;
/** A thread with less would cost several times its share just by being there. A few threads are allowed anyway. */
const LEAST_BYTES_PER_THREAD = 8 * MB;
const ALLOWED_THREADS = 8;
/** With so much of the limit for each thread, what V8 keeps by itself hardly counts. */
const AMPLE_BYTES_PER_THREAD = 512 * MB;
const GARBAGE_SHARE = 1 / 4;
const LEAST_GARBAGE_BYTES = 16 * MB;
/** The young generation is three semi-spaces, each a power of two. The smallest still holds a batch of rows. */
const SEMI_SPACE_SHARE = 1 / 16;
const LEAST_SEMI_SPACE_MB = 4;
const MAX_SEMI_SPACE_MB = 16;

const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(value, most));

function limitFrom(memoryLimit: number | undefined): number {
  const available = availableMemory();
  return Math.min(memoryLimit ?? available * DEFAULT_SHARE_OF_MACHINE, available);
}

export function mostThreadsWithin(memoryLimit: number | undefined): number {
  return Math.max(ALLOWED_THREADS, Math.floor(limitFrom(memoryLimit) / LEAST_BYTES_PER_THREAD));
}

export const leastLimitFor = (threads: number): string => `${(threads * LEAST_BYTES_PER_THREAD) / MB}MB`;

export function budgetFor(memoryLimit: number | undefined, threads: number): Budget {
  const limit = limitFrom(memoryLimit);
  const perThread = limit / threads;
  const semiSpaceMb = 2 ** Math.floor(Math.log2((perThread * SEMI_SPACE_SHARE) / MB));
  const isAmple = perThread >= AMPLE_BYTES_PER_THREAD;
  return {
    blockBytes: limit * BLOCK_SHARE,
    workBytes: Math.floor(
      clamp((perThread * (1 - BLOCK_SHARE)) / OPERATORS_PER_THREAD, LEAST_WORK_BYTES, heapBytes() / 8),
    ),
    garbageBytes: isAmple ? Infinity : Math.max(LEAST_GARBAGE_BYTES, perThread * GARBAGE_SHARE),
    youngMb: isAmple ? undefined : 3 * clamp(semiSpaceMb, LEAST_SEMI_SPACE_MB, MAX_SEMI_SPACE_MB),
  };
}
