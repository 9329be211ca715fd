// Finds the lines of a chunk, as spans without their line ends.
import { Utf8Column } from '#columns/batches/utf8.js';
import { inStretches, overScratch, SCRATCH_CAPACITY, type Scratch } from '#columns/memory/scratch.js';
import type { TextChunk } from './chunk.js';
import { CR, LF } from './lines.js';

/** Up to this mean length, looking at every word is faster than a native search for each line. */
const SHORT_LINE_BYTES = 48;

type Scan = (chunk: TextChunk) => { readonly starts: Int32Array; readonly ends: Int32Array };

/** Finds the lines that end in LF, and the start of one more. What it gives is valid until the scratch is used again. */
const lineFeedScan = overScratch(({ words, capacity }: Scratch): Scan => {
  const bytes = new Uint8Array(words.buffer);
  const ENDS = capacity;
  const STARTS = 2 * capacity;
  let count = 0;

  function scan(from: number, to: number): void {
    let line = count;
    for (let i = from; i < to; i++) {
      const word = words[i] ^ 0x0a0a0a0a;
      let found = ~(((word & 0x7f7f7f7f) + 0x7f7f7f7f) | word) & 0x80808080;
      // Whether a word has a line end cannot be predicted, so one is always written, and counted only if it is there.
      do {
        const end = (i << 2) + ((31 - Math.clz32(found & (0 - found))) >> 3);
        words[(ENDS + line) | 0] = end;
        words[(STARTS + line + 1) | 0] = end + 1;
        line = (line + ((found | (0 - found)) >>> 31)) | 0;
        found &= found - 1;
      } while (found !== 0);
    }
    count = line;
  }

  return (chunk) => {
    bytes.set(chunk.bytes);
    bytes.fill(0, chunk.length, chunk.length + 4);
    count = 0;
    words[STARTS] = 0;
    inStretches(0, (chunk.length + 3) >> 2, scan);
    if (words[STARTS + count] < chunk.length) words[ENDS + count++] = chunk.length;
    return { starts: words.subarray(STARTS, STARTS + count), ends: words.subarray(ENDS, ENDS + count) };
  };
});

/** Serves the chunks of one reader. What it finds is valid until it is given the next chunk. */
export class LineFinder {
  /** How many lines the last chunk has. */
  count = 0;
  #starts = new Int32Array(256);
  #ends = new Int32Array(256);
  #hasShortLines = false;

  linesOf(chunk: TextChunk): Utf8Column {
    const hasCr = chunk.bytes.subarray(0, chunk.length).includes(CR);
    if (this.#hasShortLines && !hasCr && chunk.bytes.length < SCRATCH_CAPACITY) this.#scan(chunk);
    else this.#search(chunk, hasCr);
    this.#hasShortLines = chunk.length < this.count * SHORT_LINE_BYTES;
    return new Utf8Column(chunk, this.#starts, this.#ends);
  }

  #scan(chunk: TextChunk): void {
    const { starts, ends } = lineFeedScan(chunk.bytes.length)(chunk);
    this.count = starts.length;
    if (this.count > this.#starts.length) this.#grow(this.count);
    this.#starts.set(starts);
    this.#ends.set(ends);
  }

  /** Searching a string costs a third of what searching a Buffer does for each call. */
  #search(chunk: TextChunk, hasCr: boolean): void {
    const { length, bytes } = chunk;
    const text = (chunk.latin1 ??= bytes.toString('latin1'));
    let count = 0;
    let lf = -1;
    let cr = hasCr ? -1 : length;
    for (let start = 0; start < length; count++) {
      if (lf < start) lf = positionOf(text, '\n', start, length);
      if (cr < start) cr = positionOf(text, '\r', start, length);
      const end = Math.min(lf, cr);
      if (count === this.#starts.length) this.#grow(count);
      this.#starts[count] = start;
      this.#ends[count] = end;
      start = end === cr && bytes[end + 1] === LF ? end + 2 : end + 1;
    }
    this.count = count;
  }

  #grow(needed: number): void {
    const [starts, ends] = [new Int32Array(2 * needed), new Int32Array(2 * needed)];
    starts.set(this.#starts);
    ends.set(this.#ends);
    this.#starts = starts;
    this.#ends = ends;
  }
}

function positionOf(text: string, character: string, from: number, length: number): number {
  const at = text.indexOf(character, from);
  return at < 0 || at > length ? length : at;
}
