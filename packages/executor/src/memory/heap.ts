// V8 aborts the whole process when one thread's heap is full, so whatever grows without bound asks here first.
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { resourceLimits } from 'node:worker_threads';
import { KindlingError } from '#base/errors.js';

/** V8 aborts when an array that grows by `push` passes about 112 million elements. */
const MAX_ARRAY_LENGTH = 100_000_000;
/** The limit is on pages, of which rows of about 100 KB leave up to a third unused. */
const FULL_SHARE = 0.6;
/** A growing array is copied into one half as long again. */
const GROWTH_BYTES_PER_ELEMENT = 12;
/** The heap's limit includes the young generation, where nothing can stay. */
const YOUNG_BYTES = (resourceLimits.maxYoungGenerationSizeMb ?? 48) * 2 ** 20;

let collect: (() => void) | undefined = globalThis.gc;
let usedAfterCollecting = 0;

export function collectGarbage(): void {
  if (collect === undefined) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
}

/** Whether the heap can take more, and an array of `length` elements can grow. */
export function hasRoom(length: number): boolean {
  if (length > MAX_ARRAY_LENGTH) return false;
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  const oldSpace = Math.max(limit - YOUNG_BYTES, limit / 4);
  const most = oldSpace * FULL_SHARE - length * GROWTH_BYTES_PER_ELEMENT;
  // Much of what is used may be garbage. Collecting is slow, so it is repeated only after some growth.
  if (used < most || (used >= usedAfterCollecting && used < usedAfterCollecting + oldSpace / 16)) return true;
  collectGarbage();
  const live = getHeapStatistics().used_heap_size;
  usedAfterCollecting = live < most ? live : 0;
  return live < most;
}

export function tooLarge(operation: string, what: string, wayOut: string): KindlingError {
  const megabytes = Math.round(getHeapStatistics().heap_size_limit / 2 ** 20);
  return new KindlingError(
    'TOO_LARGE',
    `${operation}() cannot hold ${what}: a thread has ${megabytes} MB of heap (node --max-old-space-size sets it), ` +
      `and an array at most ${MAX_ARRAY_LENGTH.toLocaleString('en')} rows. ${wayOut}`,
  );
}
