const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const cleanups = new Set<() => void>();
const exitCleanups = new Set<() => void>();

/** Runs `cleanup` if the process exits, until the returned function is called. Signals are left as they are. */
export function onExit(cleanup: () => void): () => void {
  if (exitCleanups.size === 0) process.on('exit', cleanUpAtExit);
  exitCleanups.add(cleanup);
  return () => {
    if (exitCleanups.delete(cleanup) && exitCleanups.size === 0) process.off('exit', cleanUpAtExit);
  };
}

function cleanUpAtExit(): void {
  for (const cleanup of exitCleanups) cleanup();
}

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
    setImmediate(() => cleanups.size > 0 && watch());
    return;
  }
  cleanUp();
  process.kill(process.pid, signal);
}
