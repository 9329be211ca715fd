import { descriptorLimit } from '#base/host-limits.js';
import { schemeOf } from '#base/urls.js';
import { warnOnce } from '#base/warnings.js';
import type { ExecutorSettings } from '#core/execution/executor.js';
import { Monitor } from '#core/insight/monitor.js';
import type { ReadRequest } from '#core/plan/file-formats.js';
import type { FileInput } from '#core/plan/ops.js';
import { guessBytes } from '#stores/local/guess-size.js';
import { budgetFor, leastLimitFor, mostThreadsWithin } from '../memory/budget.js';
import { InlineSlot } from '../pool/inline-slot.js';
import { Pool } from '../pool/pool.js';
import { ThreadSlot } from '../pool/thread-slot.js';
import { GAUGE } from '../protocol/messages.js';
import { rowsInFileBytes } from '../protocol/work-size.js';
import { BlockManager } from './block-manager.js';
import { Driver } from './driver.js';
import { ThreadDispatcher } from './thread-dispatcher.js';

const newGauge = (): Float64Array => new Float64Array(new SharedArrayBuffer(GAUGE.length * 8));

/** A thread's event loop keeps some open, and its task needs a few more. */
const DESCRIPTORS_PER_THREAD = 10;
/** Any system has enough file descriptors for this many threads, and reading the limit takes time. */
const SURE_THREADS = 8;
const MAX_GUESSED_PATHS = 16;

function threadsAllowed(parallelism: number, memoryLimit: number | undefined): number {
  const files = parallelism > SURE_THREADS ? descriptorLimit() : Infinity;
  const withinFiles = Math.max(SURE_THREADS, Math.floor(files / DESCRIPTORS_PER_THREAD));
  const threads = Math.min(withinFiles, mostThreadsWithin(memoryLimit));
  if (threads >= parallelism) return parallelism;
  const [reason, wayOut] =
    withinFiles <= mostThreadsWithin(memoryLimit)
      ? [`the process may open only ${files} files`, 'raise the limit (ulimit -n)']
      : [
          'more would take far more memory than its memoryLimit',
          `set memoryLimit to '${leastLimitFor(parallelism)}' or more`,
        ];
  warnOnce(
    `${parallelism} ${reason}`,
    'KINDLING_FEWER_THREADS',
    `createContext() will start at most ${threads} of its ${parallelism} threads, as ${reason}. ` +
      `Results are the same. To get all threads, ${wayOut}.`,
  );
  return threads;
}

/** Runs jobs on this machine. */
export class LocalExecutor extends Driver {
  readonly #pool: Pool;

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
    const threads = inline ? 1 : threadsAllowed(parallelism, memoryLimit);
    const blockManager = new BlockManager(budgetFor(memoryLimit, inline ? parallelism : threads), spillDir);
    const { storage, onSpill } = blockManager;
    const gauges = Array.from({ length: threads }, () => (progress ? newGauge() : undefined));
    const slots = gauges.map((gauge) => {
      const settings = { ...blockManager.forThreads, setup: setup?.id, gauge };
      return inline ? new InlineSlot(settings, onSpill) : new ThreadSlot(settings, storage, onSpill);
    });
    const monitor = new Monitor({ progress, inline });
    monitor.readThread = (thread) => ({
      rows: gauges[thread]?.[GAUGE.rows] ?? 0,
      fraction: gauges[thread]?.[GAUGE.fraction] ?? 0,
    });
    const pool = new Pool(slots);
    const dispatcher = new ThreadDispatcher(pool, storage, maxAttempts, setup);
    super({ blockManager, dispatcher, parallelism, slots: slots.length, monitor, optimizing, s3 });
    this.#pool = pool;
  }

  override expectRows(rows: number): void {
    this.#pool.starter.expectRows(rows);
  }

  override filesOf(request: ReadRequest): FileInput {
    const { paths, format } = request;
    const bytesAt = (path: string): number => (schemeOf(path) === undefined ? guessBytes(path) : 0);
    // The threads then start while the driver reads the functions that follow.
    this.#pool.starter.expectFiles(() =>
      paths.slice(0, MAX_GUESSED_PATHS).reduce((rows, path) => rows + rowsInFileBytes(bytesAt(path), format), 0),
    );
    return super.filesOf(request);
  }
}
