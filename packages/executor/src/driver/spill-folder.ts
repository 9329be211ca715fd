import { statfsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { makeFolder, tryRemove } from '#base/folders.js';
import { orUndefined } from '#base/or-undefined.js';
import { onExit, onProcessEnd } from '#base/process-end.js';
import { warnOnce } from '#base/warnings.js';
import { markAsOwned, newFolderName, sweep } from './spill-owners.js';

/** Linux's numbers for tmpfs and ramfs. */
const FILE_SYSTEMS_IN_MEMORY = [0x01021994, 0x858458f6];
/** Of a millisecond each, for a file that is being made. Its thread may have been killed meanwhile. */
const MAX_WAITS = 1000;

/** A context's private folder. It is made by the first spill, and goes with the context or the process. */
export class SpillFolder {
  readonly path: string;
  /** Resolves when the folders of killed processes beside it are gone. */
  readonly swept: Promise<void>;
  /** Tells the threads not to make the folder again. */
  readonly closed = new Int32Array(new SharedArrayBuffer(8));
  /** From the start, since a busy script may exit before it has heard that a thread spilled. */
  readonly #stopWatchingExit = onExit(() => this.remove());
  readonly #listeners = new Set<() => void>();
  #stopWatching: (() => void) | undefined;
  #unmark: (() => void) | undefined;

  constructor(parent: string) {
    this.path = join(parent, newFolderName());
    // The first thread starts before that.
    this.swept = Promise.resolve(parent).then(sweep);
  }

  /** Signals are listened to only from the first spill on, as a listener keeps Ctrl-C from ending a busy script. */
  noteUse(): void {
    if (this.isRemoved || this.#stopWatching !== undefined) return;
    this.#stopWatching = onProcessEnd(() => this.remove());
    // Whoever spills reports what is wrong with the folder.
    orUndefined(() => {
      makeFolder(dirname(this.path));
      makeFolder(this.path, 0o700);
      this.#unmark = markAsOwned(this.path);
      warnIfInMemory(dirname(this.path));
    });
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
    this.#unmark?.();
    this.#unmark = undefined;
    this.#stopWatchingExit();
    this.#stopWatching?.();
  }
}

function warnIfInMemory(parent: string): void {
  if (!FILE_SYSTEMS_IN_MEMORY.includes(statfsSync(parent).type >>> 0)) return;
  warnOnce(
    parent,
    'KINDLING_SPILL_IN_MEMORY',
    `Data is being spilled to ${parent}, which is itself in memory, so spilling frees none. ` +
      "Give createContext() a spillDir on a disk, such as '/var/tmp'.",
  );
}
