import { closeSync, openSync, writeSync } from 'node:fs';
import { KindlingError } from '#core/errors.js';
import { zlib } from '#core/lazy.js';
import { writeFailure } from './io-errors.js';

/** Pending text is a rope of its rows, so a small one dies young. */
const FLUSH_CHARS = 64 * 1024;
/** Node compresses synchronously only in one piece, so a file is a series of gzip members. Each starts afresh. */
const GZIP_FLUSH_CHARS = 1024 * 1024;

/** The file that one task attempt writes. */
export class PartFile {
  readonly #path: string;
  readonly #gzip: boolean;
  readonly #flushChars: number;
  #fd: number | undefined;
  #pending = '';
  #hasWritten = false;

  constructor(path: string, gzip: boolean) {
    this.#path = path;
    this.#gzip = gzip;
    this.#flushChars = gzip ? GZIP_FLUSH_CHARS : FLUSH_CHARS;
    try {
      this.#fd = openSync(path, 'w');
    } catch (error) {
      throw writeFailure('A task', path, error);
    }
  }

  writeText(text: string): void {
    this.#pending += text;
    if (this.#pending.length >= this.#flushChars) this.#flush();
  }

  /** Writes at once, so the caller may reuse the bytes. A file takes either text or bytes. */
  writeBytes(content: Uint8Array): void {
    const fd = this.#fd;
    if (fd === undefined) throw new KindlingError('INTERNAL', `${this.#path} was written to after it was closed.`);
    const bytes = this.#gzip ? zlib().gzipSync(content) : content;
    this.#hasWritten = true;
    try {
      for (let written = 0; written < bytes.length; ) written += writeSync(fd, bytes, written);
    } catch (error) {
      throw writeFailure('A task', this.#path, error);
    }
  }

  /** Finishes the file. Only after this returns is it complete. */
  close(): void {
    try {
      // A file without rows is flushed too, because zero bytes are not valid gzip.
      if (this.#pending !== '' || !this.#hasWritten) this.#flush();
    } finally {
      this.#closeFile();
    }
  }

  /** Lets go of the file without finishing it. Never throws, and may be called at any time. */
  abandon(): void {
    this.#pending = '';
    try {
      this.#closeFile();
    } catch {
      // Nobody will read this file, and the error that led here is the one to report.
    }
  }

  #flush(): void {
    const bytes = Buffer.from(this.#pending);
    this.#pending = '';
    this.writeBytes(bytes);
  }

  #closeFile(): void {
    const fd = this.#fd;
    if (fd === undefined) return;
    this.#fd = undefined;
    try {
      closeSync(fd);
    } catch (error) {
      // A network disk may report a failed write only now.
      throw writeFailure('A task', this.#path, error);
    }
  }
}
