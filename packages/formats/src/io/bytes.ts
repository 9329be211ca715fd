// All that a format knows of where its bytes lie. The stores implement these.

/** A file that is open for reading. It has no position of its own, so several passes may be under way. */
export interface ByteSource {
  /** Names the file in messages and in rows. A format never opens it. */
  readonly path: string;
  readonly size: number;
  /** Changes when the file does. */
  readonly version: string;
  /** Fills `target` from `offset` on, and gives the number of bytes. That is smaller only at the end of the file. */
  readInto(target: Uint8Array, offset: number): number;
}

/** A file that is open for writing. */
export interface ByteSink {
  /** Writes at once, so the caller may reuse the bytes. */
  write(bytes: Uint8Array): void;
}
