// Copies pipes to files, which tasks can split and read again.

import { createWriteStream, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { KindlingError } from '#base/errors.js';
import { makeFolder } from '#base/folders.js';
import { uniqueId } from '#base/lazy.js';
import type { FileState } from '#core/plan/ops.js';
import { readFailure } from '#stores/common/io-errors.js';
import { inheritedPipeAt, openPipe } from '#stores/local/pipes.js';
import type { SpillFolder } from './spill-folder.js';

/** All readers of a pipe that the process was handed share its copy, since a second would find the pipe empty. */
const inherited = new Map<string, Spool>();

export class Spool {
  readonly file: string;
  /** Set once the pipe has ended. */
  state: FileState | undefined;
  readonly #pipe: string;
  readonly #folder: SpillFolder;
  #copying: Promise<void> | undefined;

  private constructor(pipe: string, folder: SpillFolder) {
    this.#pipe = pipe;
    this.#folder = folder;
    this.file = join(folder.path, `pipe-${uniqueId()}`);
  }

  static of(pipe: string, folder: SpillFolder): Spool {
    const key = inheritedPipeAt(pipe);
    const earlier = key === undefined ? undefined : inherited.get(key);
    if (earlier && (earlier.#copying || !earlier.#folder.isRemoved)) return earlier;
    const spool = new Spool(pipe, folder);
    if (key !== undefined) inherited.set(key, spool);
    return spool;
  }

  /** Resolves when the pipe has ended. The copy goes on if a job is cancelled, so that the next one misses nothing. */
  async fill(subject: string): Promise<void> {
    if (this.#folder.isRemoved) {
      const message = `${subject} cannot read ${this.#pipe}: a context that has stopped has taken its data. Use one context, or save the data to a file first.`;
      throw new KindlingError('BAD_INPUT', message);
    }
    await (this.#copying ??= this.#copy(subject));
  }

  async #copy(subject: string): Promise<void> {
    const { pipeline } = await import('node:stream/promises');
    let source: Readable;
    try {
      source = openPipe(this.#pipe);
    } catch (error) {
      throw readFailure(subject, this.#pipe, error);
    }
    const stopWatching = this.#folder.onRemove(() => source.destroy());
    try {
      if (source.readableDidRead) {
        const message = `${subject} cannot read ${this.#pipe}: the program has read some of it already. Read it in one place only.`;
        throw new KindlingError('BAD_INPUT', message);
      }
      if (this.#folder.isRemoved) source.destroy();
      else makeFolder(dirname(this.file), 0o700);
      this.#folder.noteUse();
      await pipeline(source, createWriteStream(this.file, { mode: 0o600 }));
      const { size, mtimeMs } = statSync(this.file);
      this.state = { size, modified: mtimeMs };
    } catch (cause) {
      if (cause instanceof KindlingError) throw cause;
      const message = `${subject} cannot copy ${this.#pipe} to ${this.file}: ${(cause as Error).message}. Check the pipe, or choose another spillDir.`;
      throw new KindlingError('SPILL_FAILED', message, { cause });
    } finally {
      stopWatching();
    }
  }
}
