// Strings that lie as UTF-8 in the bytes that were read. A JavaScript string is made only when it is asked for.
import { Column } from './column.js';

/** Kernels read whole words, so a chunk has this many bytes, of any value, beyond the end of its last span. */
export const CHUNK_SLACK_BYTES = 16;

const PAGE_BITS = 16;
/** A string of this length lies in V8's young generation. For a much longer one, V8 maps fresh memory each time. */
export const PAGE_BYTES = 1 << PAGE_BITS;

/** Bytes that spans point into. Each span is valid UTF-8, whatever lies between them. */
export class Utf8Chunk {
  declare readonly bytes: Buffer;
  declare readonly view: DataView;
  /** If this is true, all spans are ASCII. If not, any of them may still be. */
  declare readonly isAscii: boolean;
  /** The pages that have been decoded as Latin-1. */
  declare readonly pages: (string | undefined)[];
  declare lowered: Utf8Chunk | undefined;
  declare raised: Utf8Chunk | undefined;

  constructor(bytes: Buffer, isAscii: boolean) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.isAscii = isAscii;
    this.pages = [];
    this.lowered = undefined;
    this.raised = undefined;
  }

  /** A copy with the letters of ASCII in lower case. Spans keep their positions. */
  get lowerCase(): Utf8Chunk {
    return (this.lowered ??= withCaseFlipped(this, 0x41));
  }

  get upperCase(): Utf8Chunk {
    return (this.raised ??= withCaseFlipped(this, 0x61));
  }

  isAsciiBetween(start: number, end: number): boolean {
    if (this.isAscii) return true;
    const { bytes } = this;
    let at = start;
    while (at < end && bytes[at] < 0x80) at++;
    return at === end;
  }

  text(start: number, end: number): string {
    return this.isAsciiBetween(start, end) ? this.asciiText(start, end) : this.bytes.toString('utf8', start, end);
  }

  /** Decoding a page once and slicing that is several times as fast as a native call for each string. */
  asciiText(start: number, end: number): string {
    const index = start >> PAGE_BITS;
    const first = index << PAGE_BITS;
    if (end - first > PAGE_BYTES) return this.bytes.toString('latin1', start, end);
    return this.page(index).slice(start - first, end - first);
  }

  page(index: number): string {
    return (this.pages[index] ??= this.bytes.toString('latin1', index * PAGE_BYTES, (index + 1) * PAGE_BYTES));
  }
}

/** Flips the case of the 26 letters from `first` on, in four bytes. */
export function withCaseFlippedIn(word: number, first: number): number {
  const low = word & 0x7f7f7f7f;
  // These sums have the top bit of a byte that is at least the first letter, and of one that is past the last.
  const fromFirst = (low + Math.imul(0x80 - first, 0x01010101)) | 0;
  const pastLast = (low + Math.imul(0x80 - first - 26, 0x01010101)) | 0;
  return word ^ ((fromFirst & ~pastLast & ~word & 0x80808080) >>> 2);
}

function withCaseFlipped({ bytes, isAscii }: Utf8Chunk, first: number): Utf8Chunk {
  const words = new Int32Array((bytes.length + 3) >> 2);
  const copy = Buffer.from(words.buffer);
  copy.set(bytes);
  for (let i = 0; i < words.length; i++) words[i] = withCaseFlippedIn(words[i], first);
  return new Utf8Chunk(copy, isAscii);
}

export type Utf8Source = Pick<Utf8Chunk, 'bytes' | 'view' | 'text'>;

/** Gives the text of a span, and the same string again for the same bytes while that pays. */
export interface Interner {
  text(chunk: Utf8Source, start: number, end: number): string;
}

export class Utf8Column extends Column {
  declare readonly chunk: Utf8Chunk;
  declare readonly starts: Int32Array;
  declare readonly ends: Int32Array;
  /** One serves all batches of a field. */
  declare readonly interner: Interner | undefined;

  constructor(chunk: Utf8Chunk, starts: Int32Array, ends: Int32Array, interner?: Interner) {
    super();
    this.chunk = chunk;
    this.starts = starts;
    this.ends = ends;
    this.interner = interner;
  }

  at(row: number): string {
    const { chunk, interner } = this;
    const start = this.starts[row];
    const end = this.ends[row];
    return interner === undefined ? chunk.text(start, end) : interner.text(chunk, start, end);
  }
}

/**
 * Strings that many rows refer to by number. It never changes, and may serve many batches, so what is known of an
 * entry can be kept with the dictionary's identity as the key. Two entries may be equal.
 */
export class Dictionary {
  declare readonly entries: Utf8Column;
  declare readonly size: number;
  declare readonly strings: (string | undefined)[];

  constructor(entries: Utf8Column, size: number) {
    this.entries = entries;
    this.size = size;
    this.strings = new Array(size);
  }

  at(code: number): string {
    return (this.strings[code] ??= this.entries.at(code));
  }
}

export class DictionaryColumn extends Column {
  declare readonly codes: Int32Array;
  declare readonly dictionary: Dictionary;

  constructor(codes: Int32Array, dictionary: Dictionary) {
    super();
    this.codes = codes;
    this.dictionary = dictionary;
  }

  at(row: number): string {
    return this.dictionary.at(this.codes[row]);
  }
}
