// Timers that keep running in a test with fake timers, even if those were on before Kindling was loaded. Fakes replace
// the globals, the exports of Node's modules and `scheduler.wait`, but not the scheduler's class.
import { scheduler } from 'node:timers/promises';

interface Scheduler {
  wait(ms: number, options: { ref?: boolean; signal?: AbortSignal }): Promise<void>;
  yield(): Promise<void>;
}

const real: Scheduler = Object.getPrototypeOf(scheduler);

/** Like `setImmediate`. */
export const nextTurn = (): Promise<void> => real.yield.call(scheduler);

/** With `ref: false`, the wait does not keep the process alive. */
export const sleep = (ms: number, options: { ref?: boolean } = {}): Promise<void> =>
  real.wait.call(scheduler, ms, options);

/** Like `setTimeout`. It gives the function that cancels the timer. */
export function startTimer(ms: number, callback: () => void, { ref = true } = {}): () => void {
  const controller = new AbortController();
  const { signal } = controller;
  real.wait.call(scheduler, ms, { ref, signal }).then(
    () => signal.aborted || callback(),
    () => {},
  );
  return () => controller.abort(null);
}

/** Like `queueMicrotask`. */
export function defer(callback: () => void): void {
  Promise.resolve().then(callback);
}
