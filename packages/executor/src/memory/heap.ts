// V8 aborts the whole process when one thread's heap is full, so whatever grows without bound asks here first.
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { resourceLimits } from 'node:worker_threads';
import { KindlingError } from '#base/errors.js';
import { availableMemory } from '#base/host-limits.js';

/** V8 aborts when an array that grows by `push` passes about 112 million elements. */
const MAX_ARRAY_LENGTH = 100_000_000;
/** The limit is on pages, of which rows of about 100 KB leave up to a third unused. */
const FULL_SHARE = 0.6;
/** A growing array is copied into one half as long again. */
const GROWTH_BYTES_PER_ELEMENT = 12;
const MB = 2 ** 20;
/** The young generation is three semi-spaces, and at most this part of a heap that V8 has sized by itself. */
const SEMI_SPACES = 3;
const DEFAULT_YOUNG_SHARE = 1 / 8;

type Collect = (options?: { type: 'minor' }) => void;

let collect = globalThis.gc as Collect | undefined;
let usedAfterCollecting = 0;
let oldGenerationBytes: number | undefined;

/** The value of one of Node's flags. The command line overrides NODE_OPTIONS. */
function flagValue(name: string): number | undefined {
  const flags = `${process.env.NODE_OPTIONS ?? ''} ${process.execArgv.join(' ')}`.replaceAll('_', '-');
  return Number([...flags.matchAll(new RegExp(`-${name}[= ]"?([\\d.]+)`, 'g'))].at(-1)?.[1]) || undefined;
}

/** V8 tells only the sum of both generations, and the young one's size differs fourfold between versions of Node. */
function findOldGeneration(): number {
  const limit = getHeapStatistics().heap_size_limit;
  const percentage = flagValue('max-old-space-size-percentage');
  const asked = percentage
    ? (availableMemory() * percentage) / 100
    : (flagValue('max-old-space-size') ?? Infinity) * MB;
  const semiSpace = flagValue('max-semi-space-size');
  // The flags override a thread's own limits. V8 rounds a semi-space up to a power of two.
  const youngMb = semiSpace
    ? SEMI_SPACES * 2 ** Math.ceil(Math.log2(semiSpace))
    : resourceLimits.maxYoungGenerationSizeMb;
  if (youngMb === undefined) return asked < limit ? asked : limit * (1 - DEFAULT_YOUNG_SHARE);
  return Math.min(asked, Math.max(limit - youngMb * MB, limit / 8));
}

/** How much this thread's heap can keep. Its limit also counts the young generation, where nothing can stay. */
export const heapBytes = (): number => (oldGenerationBytes ??= findOldGeneration());

export function collectGarbage(generations: 'young' | 'all' = 'all'): void {
  if (collect === undefined) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as Collect;
  }
  if (generations === 'young') collect({ type: 'minor' });
  else collect();
}

/** Whether the heap can take more, and an array of `length` elements can grow. */
export function hasRoom(length: number): boolean {
  if (length > MAX_ARRAY_LENGTH) return false;
  const used = getHeapStatistics().used_heap_size;
  const oldSpace = heapBytes();
  const most = oldSpace * FULL_SHARE - length * GROWTH_BYTES_PER_ELEMENT;
  // Much of what is used may be garbage. Collecting is slow, so it is repeated only after some growth.
  if (used < most || (used >= usedAfterCollecting && used < usedAfterCollecting + oldSpace / 16)) return true;
  collectGarbage();
  const live = getHeapStatistics().used_heap_size;
  usedAfterCollecting = live < most ? live : 0;
  return live < most;
}

export function tooLarge(operation: string, what: string, wayOut: string): KindlingError {
  const megabytes = Math.round(heapBytes() / MB);
  return new KindlingError(
    'TOO_LARGE',
    `${operation}() cannot hold ${what}: a thread has ${megabytes} MB of heap (node --max-old-space-size sets it), ` +
      `and an array at most ${MAX_ARRAY_LENGTH.toLocaleString('en')} rows. ${wayOut}`,
  );
}
