import { transcode } from 'node:buffer';
import { CHUNK_SLACK_BYTES, Utf8Chunk } from '#columns/batches/utf8.js';
import { inStretches, overScratch, SCRATCH_CAPACITY, type Scratch } from '#columns/memory/scratch.js';

/** From this length on, a native call costs little beside the decoding that it does. */
const LONG_SPAN_BYTES = 128;
/** After this many short spans that are not ASCII, it is likely cheaper to decode the whole chunk. */
const MAX_SINGLE_DECODES = 32;
const PIECE_BYTES = 30 * 1024;

/** How many UTF-16 units the characters have that start in four bytes of UTF-8. */
function unitsIn(word: number): number {
  const twoBits = word & (word << 1);
  const starts = ((~word | twoBits) & 0x80808080) >>> 7;
  const pairs = (twoBits & (twoBits << 2) & 0x80808080) >>> 7;
  return Math.imul((starts + pairs) | 0, 0x01010101) >>> 24;
}

/** Notes for each word where it lies in the decoded text. What it gives is valid until the scratch is used again. */
const unitCounter = overScratch(({ words, capacity }: Scratch) => {
  const bytes = new Uint8Array(words.buffer);

  function count(from: number, to: number): void {
    let units = words[capacity + from];
    for (let i = from | 0; i < to; i++) {
      units = (units + unitsIn(words[i])) | 0;
      words[(capacity + 1 + i) | 0] = units;
    }
  }

  return (chunk: TextChunk): Int32Array => {
    bytes.set(chunk.bytes);
    words[capacity] = 0;
    inStretches(0, chunk.length >> 2, count);
    return words.subarray(capacity, capacity + (chunk.length >> 2) + 1);
  };
});

/** Takes valid UTF-8 that is not ASCII. Transcoding is four times as fast, but makes a second copy for a while. */
export function decodeUtf8(bytes: Buffer): string {
  return bytes.length < SCRATCH_CAPACITY ? transcode(bytes, 'utf8', 'utf16le').toString('utf16le') : bytes.toString();
}

/** A chunk whose first `length` bytes are valid UTF-8 throughout. The rest of `bytes` is slack. */
export class TextChunk extends Utf8Chunk {
  declare readonly length: number;
  /** Whether it may hold the mark of damage, which makes a row bad. */
  isDamaged = false;
  #singleDecodes = 0;
  #decoded: string | undefined;
  #units: Int32Array | undefined;

  /** The memory behind `content` must go on for `CHUNK_SLACK_BYTES`. */
  constructor(content: Buffer, isAscii: boolean) {
    super(Buffer.from(content.buffer, content.byteOffset, content.length + CHUNK_SLACK_BYTES), isAscii);
    this.length = content.length;
  }

  static of(text: string): TextChunk {
    const bytes = Buffer.allocUnsafeSlow(Buffer.byteLength(text) + CHUNK_SLACK_BYTES);
    const length = bytes.write(text);
    const chunk = new TextChunk(bytes.subarray(0, length), length === text.length);
    chunk.#decoded = text;
    return chunk;
  }

  override text(start: number, end: number): string {
    if (this.isAscii) return this.asciiText(start, end);
    if (this.#units !== undefined) return (this.#decoded as string).slice(this.#unitAt(start), this.#unitAt(end));
    return this.#decodeSpan(start, end);
  }

  /** All of its text. */
  decoded(): string {
    const content = this.bytes.subarray(0, this.length);
    return (this.#decoded ??= this.isAscii ? content.toString('latin1') : decodeUtf8(content));
  }

  /** Its text in pieces of whole lines. V8 maps fresh memory for each long string, which costs more than decoding it. */
  *decodedPieces(): Generator<string> {
    if (this.isAscii || this.#decoded !== undefined) return yield this.decoded();
    const content = this.bytes.subarray(0, this.length);
    for (let start = 0; start < content.length; ) {
      const end = content.indexOf('\n', start + PIECE_BYTES) + 1 || content.length;
      yield decodeUtf8(content.subarray(start, end));
      start = end;
    }
  }

  #decodeSpan(start: number, end: number): string {
    if (end - start < LONG_SPAN_BYTES) {
      if (this.isAsciiBetween(start, end)) return this.asciiText(start, end);
      if (++this.#singleDecodes > MAX_SINGLE_DECODES && this.bytes.length < SCRATCH_CAPACITY) {
        this.decoded();
        this.#units = unitCounter(this.bytes.length)(this).slice();
      }
    }
    return this.bytes.toString('utf8', start, end);
  }

  #unitAt(offset: number): number {
    const before = this.view.getInt32(offset & ~3, true) & ~(-1 << (8 * (offset & 3)));
    // The bytes that were cleared count as one unit each.
    return (this.#units as Int32Array)[offset >> 2] + unitsIn(before) + (offset & 3) - 4;
  }
}
