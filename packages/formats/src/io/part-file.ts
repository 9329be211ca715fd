import { zlib } from '#base/lazy.js';
import type { ByteSink } from './bytes.js';

/** Pending text is a rope of its rows, so a small one dies young. */
const FLUSH_CHARS = 64 * 1024;
/** Node compresses synchronously only in one piece, so a file is a series of gzip members. Each starts afresh. */
const GZIP_FLUSH_CHARS = 1024 * 1024;

/** The ways in which formats write to a sink of bytes. */
export class PartFile {
  readonly #sink: ByteSink;
  readonly #gzip: boolean;
  readonly #flushChars: number;
  #pending = '';
  #hasWritten = false;

  constructor(sink: ByteSink, gzip: boolean) {
    this.#sink = sink;
    this.#gzip = gzip;
    this.#flushChars = gzip ? GZIP_FLUSH_CHARS : FLUSH_CHARS;
  }

  writeText(text: string): void {
    this.#pending += text;
    if (this.#pending.length >= this.#flushChars) this.#flush();
  }

  /** Writes at once, so the caller may reuse the bytes. A file takes either text or bytes. */
  writeBytes(content: Uint8Array): void {
    this.#hasWritten = true;
    this.#sink.write(this.#gzip ? zlib().gzipSync(content) : content);
  }

  /** Writes what is pending. Call it last. */
  end(): void {
    // A file without rows is flushed too, because zero bytes are not valid gzip.
    if (this.#pending !== '' || !this.#hasWritten) this.#flush();
  }

  #flush(): void {
    const bytes = Buffer.from(this.#pending);
    this.#pending = '';
    this.writeBytes(bytes);
  }
}
