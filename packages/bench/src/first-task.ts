import { BroadcastChannel } from 'node:worker_threads';

export const FIRST_TASK_CHANNEL = 'kindling-bench:first-task';

/** A context's `setup`: tells the main thread when this thread got its first task, on a clock that they share. */
export function announceFirstTask(): void {
  const channel = new BroadcastChannel(FIRST_TASK_CHANNEL);
  channel.postMessage(process.hrtime.bigint());
  channel.close();
}
