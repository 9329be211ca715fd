import { constants } from 'node:os';
import { hostProcess as process } from './sandbox.js';
import { nextTurn } from './timers.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const cleanups = new Set<() => void>();

/** Many listeners on the process itself would make Node warn of a leak. */
function sharedListener(event: 'exit' | 'beforeExit'): (listener: () => void) => () => void {
  const listeners = new Set<() => void>();
  const callAll = (): void => {
    for (const listener of listeners) listener();
  };
  return (listener) => {
    if (listeners.size === 0) process.on(event, callAll);
    listeners.add(listener);
    return () => {
      if (listeners.delete(listener) && listeners.size === 0) process.off(event, callAll);
    };
  };
}

/** Runs a cleanup if the process exits, until the returned function is called. Signals are left as they are. */
export const onExit = sharedListener('exit');

/** The same for when the process has nothing left to do. Work that the listener starts keeps it alive. */
export const onEmptyLoop = sharedListener('beforeExit');

/** Runs `cleanup` if the process exits or a signal ends it, until the returned function is called. */
export function onProcessEnd(cleanup: () => void): () => void {
  if (cleanups.size === 0) watch();
  cleanups.add(cleanup);
  return () => {
    if (cleanups.delete(cleanup) && cleanups.size === 0) unwatch();
  };
}

function cleanUp(): void {
  for (const cleanup of cleanups) cleanup();
}

function watch(): void {
  unwatch();
  process.on('exit', cleanUp);
  for (const signal of SIGNALS) process.prependListener(signal, onSignal);
}

function unwatch(): void {
  process.off('exit', cleanUp);
  for (const signal of SIGNALS) process.off(signal, onSignal);
}

/**
 * Listening takes away a signal's default effect, so it is sent again, unless the program has a listener of its own.
 */
function onSignal(signal: NodeJS.Signals): void {
  // Out of sight, since other libraries also end the process only if they are the last to listen.
  process.off(signal, onSignal);
  if (process.listenerCount(signal) > 0) {
    nextTurn().then(() => cleanups.size > 0 && watch());
    return;
  }
  cleanUp();
  endBySignal(signal);
}

/** Gives a signal the effect that it has when nobody listens. */
export function endBySignal(signal: NodeJS.Signals): void {
  // The kernel drops such a signal for a container's first process, which so ends with the status that a shell gives.
  if (process.pid === 1) process.exit(128 + constants.signals[signal]);
  // Windows tells of a closed console by SIGHUP, but cannot send that signal.
  process.kill(process.pid, signal === 'SIGHUP' && process.platform === 'win32' ? 'SIGTERM' : signal);
}
