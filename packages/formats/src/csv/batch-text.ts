import { CHUNK_SLACK_BYTES } from '#columns/batches/utf8.js';
import { TextChunk } from '../text/chunk.js';
import { BACKSLASH } from './quotes.js';
import { BYTES, isEscape } from './scanner.js';

/**
 * The bytes that the strings of a batch are spans of. They are the chunk that was read or, once a string is not in that
 * as it is, a copy with such strings appended.
 */
export class BatchText {
  /** Where the next string goes, and so where the last one ends. */
  length = 0;
  readonly #backslashEscapes: boolean;
  #chunk = TextChunk.of('');
  #copy = Buffer.alloc(0);
  #isCopied = false;
  #isAscii = true;

  constructor(backslashEscapes: boolean) {
    this.#backslashEscapes = backslashEscapes;
  }

  /** The chunk must be the one that the scanner has loaded. */
  begin(chunk: TextChunk): void {
    this.#chunk = chunk;
    this.#isCopied = false;
    this.#isAscii = chunk.isAscii;
    this.length = chunk.length;
  }

  /** The text of one of the scanner's spans. */
  cell(start: number, end: number): string {
    if (end >= 0) return this.#chunk.text(start, end);
    const from = this.length;
    this.appendUnescaped(start, ~end);
    return this.#copy.toString('utf8', from, this.length);
  }

  append(text: string): void {
    const bytes = Buffer.byteLength(text);
    this.#reserve(bytes).write(text, this.length);
    this.length += bytes;
    this.#isAscii &&= bytes === text.length;
  }

  appendUnescaped(start: number, end: number): void {
    const bytes = BYTES;
    const copy = this.#reserve(end - start);
    const backslashEscapes = this.#backslashEscapes;
    let to = this.length;
    for (let at = start; at < end; at++) {
      const code = bytes[at];
      if (isEscape(code, bytes[at + 1]) && (backslashEscapes || code !== BACKSLASH)) at++;
      copy[to++] = bytes[at];
    }
    this.length = to;
  }

  finish(): TextChunk {
    return this.#isCopied ? new TextChunk(this.#copy.subarray(0, this.length), this.#isAscii) : this.#chunk;
  }

  #reserve(bytes: number): Buffer {
    const needed = this.length + bytes + CHUNK_SLACK_BYTES;
    if (needed > this.#copy.length) {
      const larger = Buffer.allocUnsafeSlow(2 * needed);
      if (this.#isCopied) this.#copy.copy(larger, 0, 0, this.length);
      this.#copy = larger;
    }
    if (!this.#isCopied) this.#chunk.bytes.copy(this.#copy, 0, 0, this.length);
    this.#isCopied = true;
    return this.#copy;
  }
}
