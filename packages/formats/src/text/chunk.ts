import { CHUNK_SLACK_BYTES, Utf8Chunk } from '#columns/batches/utf8.js';

/** From this length on, a native call costs little beside the decoding that it does. */
const LONG_SPAN_BYTES = 128;
/** After this many short spans that are not ASCII, it is likely cheaper to decode the whole chunk. */
const MAX_SINGLE_DECODES = 64;

/** How many UTF-16 units the characters have that start in four bytes of UTF-8, less 4. */
function extraUnits(word: number): number {
  const continuations = (word & ~(word << 1) & 0x80808080) >>> 7;
  const pairs = (word & (word << 1) & (word << 2) & (word << 3) & 0x80808080) >>> 7;
  return (Math.imul(pairs, 0x01010101) >>> 24) - (Math.imul(continuations, 0x01010101) >>> 24);
}

/** For each word, by how much its position in the decoded text differs from that in the bytes. */
function shiftsOf(view: DataView, length: number): Int32Array {
  const shifts = new Int32Array((length >> 2) + 1);
  let shift = 0;
  for (let word = 1; word < shifts.length; word++) {
    shift += extraUnits(view.getInt32(4 * word - 4, true));
    shifts[word] = shift;
  }
  return shifts;
}

/** A chunk whose first `length` bytes are valid UTF-8 throughout. The rest of `bytes` is slack. */
export class TextChunk extends Utf8Chunk {
  declare readonly length: number;
  #singleDecodes = 0;
  #decoded: string | undefined;
  #shifts: Int32Array | undefined;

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
    if (this.isAscii) return (this.latin1 ??= this.bytes.toString('latin1')).slice(start, end);
    if (this.#shifts !== undefined) return (this.#decoded as string).slice(this.#unitAt(start), this.#unitAt(end));
    return this.#decodeSpan(start, end);
  }

  /** All of its text. */
  decoded(): string {
    return (this.#decoded ??= this.bytes.toString(this.isAscii ? 'latin1' : 'utf8', 0, this.length));
  }

  #decodeSpan(start: number, end: number): string {
    if (end - start < LONG_SPAN_BYTES) {
      if (this.isAsciiBetween(start, end)) return (this.latin1 ??= this.bytes.toString('latin1')).slice(start, end);
      if (++this.#singleDecodes > MAX_SINGLE_DECODES) {
        this.decoded();
        this.#shifts = shiftsOf(this.view, this.length);
      }
    }
    return this.bytes.toString('utf8', start, end);
  }

  #unitAt(offset: number): number {
    const before = this.view.getInt32(offset & ~3, true) & ~(-1 << (8 * (offset & 3)));
    return offset + (this.#shifts as Int32Array)[offset >> 2] + extraUnits(before);
  }
}
