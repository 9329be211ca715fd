// Finds the lines of a chunk, as spans without their line ends.
import { PAGE_BYTES, Utf8Column } from '#columns/batches/utf8.js';
import { inStretches, overScratch, SCRATCH_CAPACITY, type Scratch } from '#columns/memory/scratch.js';
import type { TextChunk } from './chunk.js';
import { CR, LF } from './lines.js';

/** Up to this mean length, looking at every word is faster than a native search for each line. */
const SHORT_LINE_BYTES = 72;
/** The first chunk is judged by the room for so many short lines, and each other by the one before it. */
const SAMPLED_LINES = 32;

type Scan = (chunk: TextChunk) => { readonly starts: Int32Array; readonly ends: Int32Array };

/** Finds the lines of a chunk without CR. What it gives is valid until the scratch is used again. */
const lineFeedScan = overScratch(({ words, capacity }: Scratch): Scan => {
  const bytes = new Uint8Array(words.buffer);
  const ENDS = capacity;
  const STARTS = 2 * capacity;
  /** A word for each block of 32 bytes, with a bit for each LF. */
  const MARKS = 4 * capacity;
  let count = 0;

  /** A bit for each byte of a word that is LF. */
  function lineFeedsIn(index: number): number {
    const word = words[index] ^ 0x0a0a0a0a;
    return Math.imul(~(((word & 0x7f7f7f7f) + 0x7f7f7f7f) | word) & 0x80808080, 0x00204081) >>> 28;
  }

  /** Writes the first end that `found` has. Without one it writes anything, and does not count it. */
  function note(found: number, block: number, line: number): number {
    const end = ((block << 5) + 31 - Math.clz32(found & (0 - found))) | 0;
    words[(ENDS + line) | 0] = end;
    words[(STARTS + 1 + line) | 0] = (end + 1) | 0;
    return (line + ((found | (0 - found)) >>> 31)) | 0;
  }

  function mark(from: number, to: number): void {
    for (let block = from | 0; block < to; block++) {
      const i = block << 3;
      const low = lineFeedsIn(i) | (lineFeedsIn(i | 1) << 4) | (lineFeedsIn(i | 2) << 8) | (lineFeedsIn(i | 3) << 12);
      const high =
        lineFeedsIn(i | 4) | (lineFeedsIn(i | 5) << 4) | (lineFeedsIn(i | 6) << 8) | (lineFeedsIn(i | 7) << 12);
      words[(MARKS + block) | 0] = low | (high << 16);
    }
  }

  /** The number of ends in a block cannot be predicted, so they are taken three at a time, without a branch. */
  function list(from: number, to: number): void {
    let line = count | 0;
    for (let block = from | 0; block < to; block++) {
      let found = words[(MARKS + block) | 0];
      do {
        line = note(found, block, line);
        found &= found - 1;
        line = note(found, block, line);
        found &= found - 1;
        line = note(found, block, line);
        found &= found - 1;
      } while (found !== 0);
    }
    count = line;
  }

  return (chunk) => {
    const blocks = (chunk.length + 31) >> 5;
    bytes.set(chunk.bytes);
    bytes.fill(0, chunk.length, 32 * blocks);
    count = 0;
    words[STARTS] = 0;
    inStretches(0, blocks, mark);
    inStretches(0, blocks, list);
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
  #hasShortLines: boolean | undefined;

  linesOf(chunk: TextChunk): Utf8Column {
    const content = chunk.bytes.subarray(0, chunk.length);
    const hasCr = content.includes(CR);
    this.#hasShortLines ??=
      content.toString('latin1', 0, SAMPLED_LINES * SHORT_LINE_BYTES).split('\n').length > SAMPLED_LINES;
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
    const { length } = chunk;
    this.count = 0;
    let start = 0;
    for (let first = 0; first < length; first += PAGE_BYTES) start = this.#searchPage(chunk, first, start, hasCr);
    if (start < length) this.#add(start, length);
  }

  /** Adds the lines from `from` on that end in the page at `first`, and gives where the next starts. */
  #searchPage(chunk: TextChunk, first: number, from: number, hasCr: boolean): number {
    const page = chunk.page(first / PAGE_BYTES);
    const last = Math.min(page.length, chunk.length - first);
    let start = from;
    let lf = -1;
    let cr = hasCr ? -1 : last;
    for (;;) {
      const at = Math.max(0, start - first);
      if (lf < at) lf = positionOf(page, '\n', at, last);
      if (cr < at) cr = positionOf(page, '\r', at, last);
      const end = Math.min(lf, cr);
      if (end === last) return start;
      this.#add(start, first + end);
      start = first + end + (end === cr && chunk.bytes[first + end + 1] === LF ? 2 : 1);
    }
  }

  #add(start: number, end: number): void {
    if (this.count === this.#starts.length) this.#grow(this.count);
    this.#starts[this.count] = start;
    this.#ends[this.count++] = end;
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
