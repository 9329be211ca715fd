import type { ContextOptions } from 'kindling-rdd';

/** In `--memory-limit`, leaves the limit at the library's default. */
export const DEFAULT_LIMIT = 'none';

export function contextOptions({ threads, memoryLimit }: { threads: number; memoryLimit: string }): ContextOptions {
  const limit = /^\d+$/.test(memoryLimit) ? Number(memoryLimit) : memoryLimit;
  return { parallelism: threads, memoryLimit: limit === DEFAULT_LIMIT ? undefined : limit, progress: false };
}
