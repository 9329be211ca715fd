import { existsSync, readFileSync } from 'node:fs';
import { type EventLoopUtilization, performance } from 'node:perf_hooks';
import { BroadcastChannel } from 'node:worker_threads';
import { FIRST_TASK_CHANNEL } from './first-task.js';
import type { Measurement } from './trial.js';

const SCHEDULER_STATISTICS = '/proc/thread-self/schedstat';

/** Unlike the event loop's active time, it leaves out the time spent waiting for a core. */
function threadCpuMs(): number | undefined {
  if (!existsSync(SCHEDULER_STATISTICS)) return undefined;
  // This makes the kernel bring the figure up to date.
  process.cpuUsage();
  return Number.parseInt(readFileSync(SCHEDULER_STATISTICS, 'utf8'), 10) / 1e6;
}

/** Measures the share of the wall time in which the main thread is busy, from the first task of any thread. */
export class SerialShareMeter {
  readonly #channel = new BroadcastChannel(FIRST_TASK_CHANNEL);
  #start: EventLoopUtilization | undefined;
  #startCpuMs: number | undefined;
  /** How long the news of the first task waited. It counts as busy: an idle main thread hears it at once. */
  #lateMs = 0;

  constructor() {
    this.#channel.unref();
    this.#channel.onmessage = (message: unknown): void => {
      if (this.#start !== undefined) return;
      const lateMs = Number(process.hrtime.bigint() - (message as { data: bigint }).data) / 1e6;
      this.restart();
      this.#lateMs = lateMs;
    };
  }

  /** Measures from now instead, as after a warm-up. */
  restart(): void {
    this.#startCpuMs = threadCpuMs();
    this.#start = performance.eventLoopUtilization();
    this.#lateMs = 0;
  }

  /** The share is from 0 to 1. There are no figures if no thread ran a task. */
  finish(): Pick<Measurement, 'serialShare' | 'driverCpuMs'> {
    this.#channel.close();
    if (this.#start === undefined) return {};
    const { active, idle } = performance.eventLoopUtilization(this.#start);
    const driverCpuMs = this.#startCpuMs && (threadCpuMs() as number) - this.#startCpuMs;
    return { serialShare: (active + this.#lateMs) / (active + idle + this.#lateMs), driverCpuMs };
  }
}
