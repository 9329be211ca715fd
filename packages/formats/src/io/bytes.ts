// All that a format knows of where its bytes lie. The stores implement these.

export type ByteRange = readonly [from: number, to: number];

/** Groups that are read one after another. The ranges of a group are read side by side, each from its start. */
export type ReadOrder = readonly (readonly ByteRange[])[];

/** A file that is open for reading. It has no position of its own, so several passes may be under way. */
export interface ByteSource {
  /** Names the file in messages and in rows. A format never opens it. */
  readonly path: string;
  readonly size: number;
  /** Changes when the file does. */
  readonly version: string;
  /** Fills `target` from `offset` on, and gives the number of bytes. That is smaller only at the end of the file. */
  readInto(target: Uint8Array, offset: number): number;
  /** A source whose reads take long has this, to hear what will be read. Any other read still works. */
  expect?(order: ReadOrder): void;
}

/** A file that is open for writing. */
export interface ByteSink {
  /** Writes at once, so the caller may reuse the bytes. */
  write(bytes: Uint8Array): void;
}
