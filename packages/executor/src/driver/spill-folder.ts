import { createHash, randomBytes } from 'node:crypto';
import { lstatSync, readdirSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { tryRemove } from '#base/folders.js';
import { onExit, onProcessEnd } from '#base/process-end.js';

const NAME = /^kindling-spill-([0-9a-f]{8})-(\d+)-[0-9a-f]{12}$/;
/** Whether another machine's or container's process still runs cannot be told, so its folder is left this long. */
const FOREIGN_FOLDER_MS = 7 * 24 * 3600 * 1000;
/** Of a millisecond each, for a file that is being made. Its thread may have been killed meanwhile. */
const MAX_WAITS = 1000;

/** A context's private folder. It is made by the first spill, and goes with the context or the process. */
export class SpillFolder {
  readonly path: string;
  /** Tells the threads not to make the folder again. */
  readonly closed = new Int32Array(new SharedArrayBuffer(8));
  /** From the start, since a busy script may exit before it has heard that a thread spilled. */
  readonly #stopWatchingExit = onExit(() => this.remove());
  readonly #listeners = new Set<() => void>();
  #stopWatching: (() => void) | undefined;

  constructor(parent: string) {
    const machine = machineTag();
    this.path = join(parent, `kindling-spill-${machine}-${process.pid}-${randomBytes(6).toString('hex')}`);
    sweep(parent, machine);
  }

  /** Signals are listened to only from the first spill on, as a listener keeps Ctrl-C from ending a busy script. */
  noteUse(): void {
    if (this.closed[0] === 0) this.#stopWatching ??= onProcessEnd(() => this.remove());
  }

  get isRemoved(): boolean {
    return this.closed[0] !== 0;
  }

  /** Calls `listener` before the folder goes, until the returned function is called. */
  onRemove(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  remove(): void {
    Atomics.store(this.closed, 0, 1);
    for (const listener of this.#listeners) listener();
    for (let waits = 0; waits < MAX_WAITS && Atomics.load(this.closed, 1) > 0; waits++)
      Atomics.wait(this.closed, 0, 1, 1);
    tryRemove(this.path);
    this.#stopWatchingExit();
    this.#stopWatching?.();
  }
}

/** The same for all processes whose IDs mean the same. */
function machineTag(): string {
  let namespace = '';
  try {
    namespace = readlinkSync('/proc/self/ns/pid');
  } catch {
    // Only Linux has them.
  }
  return createHash('sha256').update(`${hostname()} ${namespace}`).digest('hex').slice(0, 8);
}

/** Removes the folders that this user's killed processes left behind. */
function sweep(parent: string, machine: string): void {
  try {
    for (const name of readdirSync(parent)) {
      const [, tag, pid] = NAME.exec(name) ?? [];
      const stats = tag === undefined ? undefined : lstatSync(join(parent, name), { throwIfNoEntry: false });
      if (!stats?.isDirectory() || stats.uid !== (process.geteuid?.() ?? stats.uid)) continue;
      const isLeftOver = tag === machine ? !isRunning(Number(pid)) : Date.now() - stats.mtimeMs > FOREIGN_FOLDER_MS;
      if (isLeftOver) tryRemove(join(parent, name));
    }
  } catch {
    // The parent need not exist, nor be usable, until something spills.
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}
