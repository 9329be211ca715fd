import { type EventLoopUtilization, performance } from 'node:perf_hooks';
import { BroadcastChannel } from 'node:worker_threads';
import { FIRST_TASK_CHANNEL } from './first-task.js';

/** Measures the share of the wall time in which the main thread is busy, from the first task of any thread. */
export class SerialShareMeter {
  readonly #channel = new BroadcastChannel(FIRST_TASK_CHANNEL);
  #start: EventLoopUtilization | undefined;
  /** How long the news of the first task waited. It counts as busy: an idle main thread hears it at once. */
  #lateMs = 0;

  constructor() {
    this.#channel.unref();
    this.#channel.onmessage = (message: unknown): void => {
      if (this.#start !== undefined) return;
      this.restart();
      this.#lateMs = Number(process.hrtime.bigint() - (message as { data: bigint }).data) / 1e6;
    };
  }

  /** Measures from now instead, as after a warm-up. */
  restart(): void {
    this.#start = performance.eventLoopUtilization();
    this.#lateMs = 0;
  }

  /** From 0 to 1, or undefined if no thread ran a task. */
  finish(): number | undefined {
    this.#channel.close();
    if (this.#start === undefined) return undefined;
    const { active, idle } = performance.eventLoopUtilization(this.#start);
    return (active + this.#lateMs) / (active + idle + this.#lateMs);
  }
}
