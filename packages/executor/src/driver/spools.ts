// Copies pipes to files, which tasks can split and read again.

import { closeSync, createWriteStream, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { openFile } from '#base/descriptors.js';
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
    const [source, fd] = this.#open(subject);
    const stopWatching = this.#folder.onRemove(() => source.destroy());
    try {
      await pipeline(source, createWriteStream(this.file, { fd }));
      const { size, mtimeMs } = statSync(this.file);
      this.state = { size, modified: mtimeMs };
    } catch (cause) {
      throw this.#failure(subject, cause);
    } finally {
      stopWatching();
    }
  }

  /** Opens the copy, then the pipe. A failure takes nothing from the pipe, so the next job can try again. */
  #open(subject: string): [source: Readable, fd: number] {
    let fd: number | undefined;
    try {
      if (!this.#folder.isRemoved) makeFolder(dirname(this.file), 0o700);
      this.#folder.noteUse();
      fd = openFile(this.file, 'w', 0o600);
      const source = openPipe(this.#pipe);
      if (!source.readableDidRead) return [source, fd];
      const message = `${subject} cannot read ${this.#pipe}: the program has read some of it already. Read it in one place only.`;
      throw new KindlingError('BAD_INPUT', message);
    } catch (cause) {
      this.#copying = undefined;
      if (fd === undefined) throw this.#failure(subject, cause);
      closeSync(fd);
      throw readFailure(subject, this.#pipe, cause);
    }
  }

  #failure(subject: string, cause: unknown): KindlingError {
    if (cause instanceof KindlingError) return cause;
    const message = `${subject} cannot copy ${this.#pipe} to ${this.file}: ${(cause as Error).message}. Check the pipe, or choose another spillDir.`;
    return new KindlingError('SPILL_FAILED', message, { cause });
  }
}
