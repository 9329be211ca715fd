// Files on this machine as sources and sinks of bytes.
import { closeSync, fstatSync, readSync, type Stats, statSync, writeSync } from 'node:fs';
import { basename } from 'node:path';
import { openFile } from '#base/descriptors.js';
import { KindlingError } from '#base/errors.js';
import { crc32 } from '#base/lazy.js';
import { orUndefined } from '#base/or-undefined.js';
import type { FileState } from '#core/plan/ops.js';
import { writeFailure } from '../common/io-errors.js';
import type { FileVersion, ListedFile, Sink, Source, StagedFile } from '../common/store.js';
import { systemPath } from './names.js';

/** The most that one call to the system reads. */
const MAX_READ_BYTES = 1 << 30;
/** How much of each end of a file its checksum covers. */
const CHECKED_BYTES = 4096;

const isUntouched = ({ size, mtimeMs }: Stats, state: FileState): boolean =>
  size === state.size && mtimeMs === state.modified;

function withSource<T>(file: FileVersion, use: (source: LocalSource) => T): T {
  const source = new LocalSource(file);
  try {
    return use(source);
  } finally {
    source.close();
  }
}

/** The files of /proc and /sys do not tell their size, and so have no state. */
export function versionOf({ path, size, modified, folders }: ListedFile, isChecked: boolean): FileVersion {
  const state = { size, modified };
  const hasContent = (): boolean => withSource({ path }, (source) => source.readInto(Buffer.alloc(1), 0) > 0);
  if (size === 0 && folders.length === 0 && orUndefined(hasContent)) return { path };
  if (!isChecked) return { path, state };
  try {
    const checksum = withSource({ path, state }, (source) => source.checksum());
    return checksum === undefined ? { path } : { path, state: { ...state, checksum } };
  } catch {
    // The task that reads the file says what is wrong with it.
    return { path, state };
  }
}

/** Whether a file no longer starts with the bytes that it was listed with. */
export function hasChanged(file: FileVersion): boolean {
  const { path, state } = file;
  const changed = (): boolean =>
    state !== undefined &&
    !isUntouched(statSync(systemPath(path)), state) &&
    withSource(file, (source) => source.change() === 'changed');
  return orUndefined(changed) ?? true;
}

export class LocalSource implements Source {
  readonly path: string;
  readonly size: number;
  readonly version: string;
  readonly #state: FileState | undefined;
  readonly #fd: number;

  /** With a `state`, the source ends where the file ended then. */
  constructor({ path, state, spool }: FileVersion) {
    this.path = path;
    this.#state = state;
    this.#fd = openFile(systemPath(spool ?? path), 'r');
    try {
      const { ino, size, mtimeMs, ctimeMs } = fstatSync(this.#fd);
      this.size = state?.size ?? size;
      this.version = `${ino} ${this.size} ${mtimeMs} ${ctimeMs} ${path}`;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  readInto(target: Uint8Array, offset: number): number {
    const length = this.#state === undefined ? target.length : Math.min(target.length, this.size - offset);
    let done = 0;
    for (let read = 1; read > 0 && done < length; done += read) {
      read = readSync(this.#fd, target, done, Math.min(length - done, MAX_READ_BYTES), offset + done);
    }
    return done;
  }

  /** That of its first and last bytes. There is none if it has fewer bytes than its size says, like a file in /sys. */
  checksum(): number | undefined {
    const ends = Buffer.allocUnsafe(Math.min(this.size, 2 * CHECKED_BYTES));
    const [head, tail] = [ends.subarray(0, CHECKED_BYTES), ends.subarray(CHECKED_BYTES)];
    const length = this.readInto(head, 0) + this.readInto(tail, this.size - tail.length);
    return length === ends.length ? crc32(ends) : undefined;
  }

  change(): 'none' | 'grown' | 'changed' {
    const state = this.#state;
    if (state === undefined) return 'none';
    const stats = fstatSync(this.#fd);
    if (isUntouched(stats, state)) return 'none';
    if (state.checksum === undefined || state.checksum !== this.checksum()) return 'changed';
    if (stats.size > state.size) return 'grown';
    return state.size <= 2 * CHECKED_BYTES ? 'none' : 'changed';
  }

  close(): void {
    closeSync(this.#fd);
  }
}

export class LocalSink implements Sink {
  readonly #path: string;
  #fd: number | undefined;

  constructor(path: string) {
    this.#path = path;
    this.#fd = this.#writing(() => openFile(path, 'w'));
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

  async staged(): Promise<StagedFile> {
    return { name: basename(this.#path) };
  }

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
