import { type Codec, codecOf, decompressed } from '../compression/streams.js';
import type { ByteSource, ReadOrder } from './bytes.js';

/** A batch's text stays in the CPU's cache and V8's young generation, and a kept line pins no more than this. */
export const CHUNK_BYTES = 120 * 1024;
/**
 * For text that is scanned into columns. In smaller chunks, the code that runs once for each gets so hot that V8 spends
 * a tenth of a second in every thread on optimizing it.
 */
export const SCANNED_CHUNK_BYTES = 4 * CHUNK_BYTES;
/** Enough to tell a file's compression and encoding. */
export const HEAD_BYTES = 1024;

/** Puts the next bytes into `target`, and gives their number, which is 0 only at the end. */
export type Fill = (target: Buffer) => number;

/** The ways in which formats read a source of bytes. */
export class InputFile {
  readonly path: string;
  readonly size: number;
  /** Changes when the file does. */
  readonly version: string;
  /** Its first bytes, as they are on the disk. */
  readonly head: Buffer;
  /** Told by the content, because names lie. */
  readonly codec: Codec | undefined;
  readonly #source: ByteSource;

  constructor(source: ByteSource) {
    this.#source = source;
    this.path = source.path;
    this.size = source.size;
    this.version = source.version;
    this.head = this.read(0, HEAD_BYTES);
    this.codec = codecOf(this.head);
  }

  /** Fewer bytes at the end of the file. They have memory of their own, aligned for any typed array. */
  read(offset: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafeSlow(length);
    return bytes.subarray(0, this.#source.readInto(bytes, offset));
  }

  /** Fills `target` from `offset` on, and gives the number of bytes. That is smaller only at the end of the file. */
  readInto(target: Uint8Array, offset: number): number {
    return this.#source.readInto(target, offset);
  }

  /** Says what will be read. `order` is called only for a source that fetches ahead. */
  expect(order: () => ReadOrder): void {
    this.#source.expect?.(order());
  }

  fillBetween(from: number, to: number): Fill {
    let at = from;
    return (target) => {
      const length = at < to ? this.readInto(target.subarray(0, Math.min(target.length, to - at)), at) : 0;
      at += length;
      return length;
    };
  }

  /** A stretch of the file as it is on the disk. Each chunk is valid until the next is asked for. */
  *chunks(from: number, to: number): Generator<Buffer> {
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    for (let at = from; at < to; ) {
      const length = this.#source.readInto(buffer.subarray(0, Math.min(CHUNK_BYTES, to - at)), at);
      if (length === 0) return;
      at += length;
      yield buffer.subarray(0, length);
    }
  }

  /** The whole file in such chunks, decompressed if need be. */
  content(): Generator<Buffer> {
    const chunks = this.chunks(0, Infinity);
    return this.codec === undefined ? chunks : decompressed(chunks, this.codec, this.path);
  }

  /** The first bytes of `content`. */
  contentHead(): Buffer {
    if (this.codec === undefined) return this.head;
    let head = Buffer.alloc(0);
    for (const chunk of this.content()) {
      head = Buffer.concat([head, chunk]);
      if (head.length >= HEAD_BYTES) break;
    }
    return head.subarray(0, HEAD_BYTES);
  }
}
