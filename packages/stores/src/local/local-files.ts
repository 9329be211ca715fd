// Files on this machine as sources and sinks of bytes.
import { closeSync, fstatSync, openSync, readSync, type Stats, statSync, writeSync } from 'node:fs';
import { KindlingError } from '#base/errors.js';
import { orUndefined } from '#base/or-undefined.js';
import type { ByteSink, ByteSource } from '#formats/io/bytes.js';
import { writeFailure } from './io-errors.js';

/** The most that one call to the system reads. */
const MAX_READ_BYTES = 1 << 30;

const versionIn = ({ ino, size, mtimeMs, ctimeMs }: Stats, path: string): string =>
  `${ino} ${size} ${mtimeMs} ${ctimeMs} ${path}`;

/** It changes when the file does, and is `undefined` for one that cannot be reached. */
export const versionOf = (path: string): string | undefined => orUndefined(() => versionIn(statSync(path), path));

export class LocalSource implements ByteSource {
  readonly path: string;
  readonly size: number;
  readonly version: string;
  readonly #fd: number;

  constructor(path: string) {
    this.path = path;
    this.#fd = openSync(path, 'r');
    try {
      const stats = fstatSync(this.#fd);
      this.size = stats.size;
      this.version = versionIn(stats, path);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  readInto(target: Uint8Array, offset: number): number {
    let done = 0;
    for (let read = 1; read > 0 && done < target.length; done += read) {
      read = readSync(this.#fd, target, done, Math.min(target.length - done, MAX_READ_BYTES), offset + done);
    }
    return done;
  }

  close(): void {
    closeSync(this.#fd);
  }
}

export class LocalSink implements ByteSink {
  readonly #path: string;
  #fd: number | undefined;

  constructor(path: string) {
    this.#path = path;
    this.#fd = this.#writing(() => openSync(path, 'w'));
  }

  write(bytes: Uint8Array): void {
    const fd = this.#fd;
    if (fd === undefined) throw new KindlingError('INTERNAL', `${this.#path} was written to after it was closed.`);
    this.#writing(() => {
      for (let written = 0; written < bytes.length; ) written += writeSync(fd, bytes, written);
    });
  }

  /** The file is complete only after this returns, since a network disk may report a failed write this late. */
  close(): void {
    const fd = this.#fd;
    this.#fd = undefined;
    if (fd !== undefined) this.#writing(() => closeSync(fd));
  }

  /** Lets go of the file without finishing it. It never throws, and may be called at any time. */
  abandon(): void {
    try {
      this.close();
    } catch {
      // Nobody will read this file, and the error that led here is the one to report.
    }
  }

  #writing<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw writeFailure('A task', this.#path, error);
    }
  }
}
