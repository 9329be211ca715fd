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
  }: ExecutorSettings) {
    const blockManager = new BlockManager(budgetFor(memoryLimit, parallelism), spillDir);
    const { storage, onSpill } = blockManager;
    const gauges = Array.from({ length: inline ? 1 : parallelism }, () => (progress ? newGauge() : undefined));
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
    super({ blockManager, dispatcher, parallelism, slots: slots.length, monitor, optimizing });
  }
}
