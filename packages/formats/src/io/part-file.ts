import { zlib } from '#base/lazy.js';
import { ByteBuffer } from '#columns/bytes/byte-buffer.js';
import type { ByteSink } from './bytes.js';

/** Few calls to the system, from a buffer that stays in the processor's cache. */
const FLUSH_BYTES = 128 * 1024;
/** Node compresses synchronously only in one piece, so a file is a series of gzip members. Each starts afresh. */
const GZIP_FLUSH_BYTES = 1024 * 1024;

/** The ways in which formats write to a sink of bytes. A file takes either lines or `writeBytes`. */
export class PartFile {
  /** A format of lines appends to this, and calls `endLine` after each. */
  readonly buffer = new ByteBuffer();
  readonly #sink: ByteSink;
  readonly #gzip: boolean;
  readonly #flushBytes: number;
  #written = 0;

  constructor(sink: ByteSink, gzip: boolean) {
    this.#sink = sink;
    this.#gzip = gzip;
    this.#flushBytes = gzip ? GZIP_FLUSH_BYTES : FLUSH_BYTES;
  }

  /** How many bytes it has been given. */
  get position(): number {
    return this.#written + this.buffer.length;
  }

  endLine(): void {
    this.buffer.appendByte(0x0a);
    if (this.buffer.length >= this.#flushBytes) this.#flush();
  }

  /** Writes at once, so the caller may reuse the bytes. */
  writeBytes(content: Uint8Array): void {
    this.#written += content.length;
    this.#sink.write(this.#gzip ? zlib().gzipSync(content) : content);
  }

  /** Writes what is pending. Call it last. */
  end(): void {
    // A file without rows is flushed too, because zero bytes are not valid gzip.
    if (this.buffer.length > 0 || this.#written === 0) this.#flush();
  }

  #flush(): void {
    this.writeBytes(this.buffer.content);
    this.buffer.length = 0;
  }
}
