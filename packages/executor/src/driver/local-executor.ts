import { descriptorLimit } from '#base/host-limits.js';
import { warnOnce } from '#base/warnings.js';
import type { ExecutorSettings } from '#core/execution/executor.js';
import { Monitor } from '#core/insight/monitor.js';
import { budgetFor } from '../memory/budget.js';
import { InlineSlot } from '../pool/inline-slot.js';
import { Pool } from '../pool/pool.js';
import { ThreadSlot } from '../pool/thread-slot.js';
import { GAUGE } from '../protocol/messages.js';
import { BlockManager } from './block-manager.js';
import { Driver } from './driver.js';
import { ThreadDispatcher } from './thread-dispatcher.js';

const newGauge = (): Float64Array => new Float64Array(new SharedArrayBuffer(GAUGE.length * 8));

/** A thread's event loop keeps some open, and its task needs a few more. */
const DESCRIPTORS_PER_THREAD = 10;
/** Any system has enough for so many, and reading the limit takes time. */
const SURE_THREADS = 8;

function threadsAllowed(parallelism: number): number {
  const limit = parallelism > SURE_THREADS ? descriptorLimit() : Infinity;
  const threads = Math.max(SURE_THREADS, Math.floor(limit / DESCRIPTORS_PER_THREAD));
  if (threads >= parallelism) return parallelism;
  warnOnce(
    String(parallelism),
    'KINDLING_FEWER_THREADS',
    `createContext() will start at most ${threads} of its ${parallelism} threads, as the process may open only ` +
      `${limit} files. Results are the same. To get all threads, raise the limit (ulimit -n).`,
  );
  return threads;
}

/** Runs jobs on this machine. */
export class LocalExecutor extends Driver {
  constructor({
    parallelism,
    memoryLimit,
    spillDir,
    maxAttempts,
    setup,
    inline,
    progress,
    optimizing,
    s3,
  }: ExecutorSettings) {
    const blockManager = new BlockManager(budgetFor(memoryLimit, parallelism), spillDir);
    const { storage, onSpill } = blockManager;
    const gauges = Array.from({ length: inline ? 1 : threadsAllowed(parallelism) }, () =>
      progress ? newGauge() : undefined,
    );
    const slots = gauges.map((gauge) => {
      const settings = { ...blockManager.forThreads, setup: setup?.id, gauge };
      return inline ? new InlineSlot(settings, onSpill) : new ThreadSlot(settings, storage, onSpill);
    });
    const monitor = new Monitor({ progress, inline });
    monitor.readThread = (thread) => ({
      rows: gauges[thread]?.[GAUGE.rows] ?? 0,
      fraction: gauges[thread]?.[GAUGE.fraction] ?? 0,
    });
    const dispatcher = new ThreadDispatcher(new Pool(slots), storage, maxAttempts, setup);
    super({ blockManager, dispatcher, parallelism, slots: slots.length, monitor, optimizing, s3 });
  }
}
