// A process has a limited number of file descriptors, and a busy server may use them all for a moment.
import { closeSync, openSync, type PathLike } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { KindlingError, systemCode } from './errors.js';

/** The main thread does not wait, since it would have to run to close anything. */
const WAITS_MS = isMainThread ? [] : [1, 4, 15, 30, 50, 100, 100, 200, 250, 250];

export function isOutOfDescriptors(error: unknown): boolean {
  const code = systemCode(error);
  // Node tells why a thread could not start only in the message.
  if (code === 'ERR_WORKER_INIT_FAILED') return /E[MN]FILE/.test((error as Error).message);
  return code === 'EMFILE' || code === 'ENFILE' || code === 'TOO_MANY_OPEN_FILES';
}

/** `what` could not be done, as in "open a.csv". */
export function tooManyOpenFiles(what: string, cause: unknown): KindlingError {
  return new KindlingError(
    'TOO_MANY_OPEN_FILES',
    `Cannot ${what}: the process has too many open files and sockets. Nothing has been lost. ` +
      'Close some or raise the limit (ulimit -n), and run the action again.',
    { cause },
  );
}

/** Like `openSync`, but it waits a second for a free descriptor. `closeOwn` gives up those that the caller can spare. */
export function openFile(path: PathLike, flags: string, mode?: number, closeOwn?: () => void): number {
  for (let attempt = 0; ; attempt++) {
    try {
      return openSync(path, flags, mode);
    } catch (error) {
      if (!isOutOfDescriptors(error)) throw error;
      if (attempt > WAITS_MS.length) throw tooManyOpenFiles(`open ${path}`, error);
      if (attempt === 0) closeOwn?.();
      else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, WAITS_MS[attempt - 1]);
    }
  }
}

/** Throws unless `count` descriptors are free. `what` needs them, as in "start cat". */
export function ensureDescriptors(count: number, what: string): void {
  const held: number[] = [];
  try {
    while (held.length < count) held.push(openFile(process.execPath, 'r'));
  } catch (error) {
    if (isOutOfDescriptors(error)) throw tooManyOpenFiles(what, (error as Error).cause);
  } finally {
    for (const fd of held) closeSync(fd);
  }
}

/** Call it before loading a module. Node takes a `package.json` that it cannot open for missing, and never looks again. */
export const ensureDescriptor = (module: string): void => ensureDescriptors(1, `load ${module}`);
