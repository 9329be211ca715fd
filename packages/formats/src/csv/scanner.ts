// Finds the fields of ordinary records in bytes. It stops at any record that the parser might refuse, warn of or mend.
import type { TextChunk } from '../text/chunk.js';
import { CR, LF } from '../text/lines.js';
import { BACKSLASH, type Dialect, QUOTE, SPACE } from './quotes.js';

/** A longer chunk holds a very long line, and is left to the parser. */
export const MAX_CHUNK_BYTES = 640 * 1024;
/** The records of one scan. Their spans stay in the processor's cache, and V8 optimizes a call that is short. */
const MAX_RUN_RECORDS = 128;
/** Of a header, only so many bytes are compared. */
const HEADER_BYTES = 64;
const TAB = 0x09;
const END_OF_FILE = 0x1a;
/** In place of a position, for a record that is left to the parser. */
const UNUSUAL = -1;

// Loops are fastest over arrays that are constants, which Node 20 sees only if a local takes them before the loop.
// All readers of a thread share these, so none may yield between loading a chunk and being done with it.

/** The loaded chunk, with a line end after it. */
export const BYTES = new Uint8Array(MAX_CHUNK_BYTES + HEADER_BYTES);
const VIEW = new DataView(BYTES.buffer);
/** The start and end of each field, record after record, without quotes. The end is inverted if the field has escapes. */
export const SPANS = new Int32Array(1 << 16);
/** For each record of a scan, and for the place where it stopped: the position, and how many lines the scan had passed. */
export const RECORD_STARTS = new Int32Array(MAX_RUN_RECORDS + 1);
export const RECORD_LINES = new Int32Array(MAX_RUN_RECORDS + 1);

const repeated = (byte: number): number => Math.imul(byte, 0x01010101);

// The lowest byte of these whose top bit is set is the first of the word that is zero, or at most CR.
const zeroBytes = (word: number): number => (word - 0x01010101) & ~word;
const controlBytes = (word: number): number => (word - 0x0e0e0e0e) & ~word;
const firstByteOf = (bits: number): number => (31 - Math.clz32(bits & (0 - bits))) >> 3;

const isLineEnd = (code: number): boolean => code === LF || code === CR;
const isAsciiSpace = (code: number): boolean => code === SPACE || (code >= TAB && code <= CR && !isLineEnd(code));
const afterLineEnd = (at: number): number => (BYTES[at] === CR && BYTES[at + 1] === LF ? at + 2 : at + 1);

/** Whether a character that is not ASCII, and that `trim` removes, starts here. */
function isWideSpace(at: number): boolean {
  const lead = BYTES[at];
  if (lead < 0xe1 || lead > 0xef) return lead === 0xc2 && BYTES[at + 1] === 0xa0;
  const code = ((lead & 0x0f) << 12) | ((BYTES[at + 1] & 0x3f) << 6) | (BYTES[at + 2] & 0x3f);
  return (code <= 0x3000 || code === 0xfeff) && String.fromCharCode(code).trim() === '';
}

/** Says whether it could. */
function trimSpan(span: number): boolean {
  let start = SPANS[span];
  let end = SPANS[span + 1];
  while (start < end && isAsciiSpace(BYTES[start])) start++;
  while (start < end && isAsciiSpace(BYTES[end - 1])) end--;
  SPANS[span] = start;
  SPANS[span + 1] = end;
  if (start === end) return true;
  let last = end - 1;
  while ((BYTES[last] & 0xc0) === 0x80) last--;
  return !isWideSpace(start) && !isWideSpace(last);
}

export interface RecordRules {
  readonly dialect: Dialect;
  readonly width: number;
  readonly padRows: boolean;
  readonly keepsEmptyRows: boolean;
  readonly maxRowBytes: number;
  /** The text of the header, if a repeat of it is warned of. */
  readonly header: string | undefined;
}

export class RecordScanner {
  /** The most records that one scan can take. */
  readonly maxRun: number;
  readonly #delimiter: number;
  /** It is no byte if quotes are text. */
  readonly #quote: number;
  readonly #escape: number;
  readonly #trims: boolean;
  readonly #padsRows: boolean;
  readonly #keepsEmptyRows: boolean;
  readonly #maxRowBytes: number;
  readonly #spanWords: number;
  readonly #header: Uint8Array | undefined;
  /** A record whose first word, under the mask, is another does not start as the header does. */
  readonly #headerWord: number = 1;
  readonly #headerMask: number = 0;
  #end = 0;
  /** How many line ends the quoted fields of the current record hold. */
  #quotedLines = 0;

  constructor({ dialect, width, padRows, keepsEmptyRows, maxRowBytes, header }: RecordRules) {
    this.#delimiter = dialect.delimiter.charCodeAt(0);
    this.#quote = dialect.quote ? QUOTE : -1;
    this.#escape = dialect.backslashEscapes ? BACKSLASH : QUOTE;
    this.#trims = dialect.trim;
    this.#padsRows = padRows;
    this.#keepsEmptyRows = keepsEmptyRows;
    this.#maxRowBytes = Math.min(maxRowBytes, MAX_CHUNK_BYTES);
    this.#spanWords = 2 * width;
    this.maxRun = Math.min(MAX_RUN_RECORDS, Math.floor(SPANS.length / this.#spanWords));
    if (header === undefined) return;
    const bytes = Buffer.from(header.trim()).subarray(0, HEADER_BYTES);
    this.#header = bytes;
    this.#headerWord = Buffer.concat([bytes], 4).readInt32LE();
    this.#headerMask = bytes.length < 4 ? ~(-1 << (8 * bytes.length)) : -1;
  }

  load(chunk: TextChunk): void {
    BYTES.set(chunk.bytes);
    BYTES[chunk.length] = LF;
    this.#end = chunk.length;
  }

  /** Takes up to `most` records, and gives their number. It passes over blank rows that are not kept. */
  scan(from: number, most: number): number {
    const bytes = BYTES;
    const view = VIEW;
    const end = this.#end;
    let at = from;
    let count = 0;
    let lines = 0;
    while (count < most && at < end) {
      const first = bytes[at];
      const isSuspect =
        first <= SPACE ||
        first >= 0x80 ||
        first === this.#delimiter ||
        (view.getInt32(at, true) & this.#headerMask) === this.#headerWord;
      if (isSuspect) {
        const content = this.#contentOf(at);
        if (content === UNUSUAL) break;
        if (isLineEnd(bytes[content]) && !this.#keepsBlank(at, content)) {
          at = afterLineEnd(content);
          lines++;
          continue;
        }
      }
      this.#quotedLines = 0;
      const lineEnd = this.#record(at, count * this.#spanWords);
      if (lineEnd === UNUSUAL || lineEnd - at > this.#maxRowBytes) break;
      RECORD_STARTS[count] = at;
      RECORD_LINES[count++] = lines;
      lines += this.#quotedLines + 1;
      at = afterLineEnd(lineEnd);
    }
    RECORD_STARTS[count] = Math.min(at, end);
    RECORD_LINES[count] = lines;
    return count;
  }

  #keepsBlank(start: number, end: number): boolean {
    return this.#keepsEmptyRows && (this.#spanWords === 2 || BYTES.subarray(start, end).includes(this.#delimiter));
  }

  /** Where a record has something other than spaces and delimiters, or ends. It is unusual if it may be the header. */
  #contentOf(start: number): number {
    let at = start;
    while (isAsciiSpace(BYTES[at])) at++;
    const header = this.#header;
    if (header !== undefined) {
      let same = 0;
      while (same < header.length && BYTES[at + same] === header[same]) same++;
      if (same === header.length) return UNUSUAL;
    }
    while (BYTES[at] === this.#delimiter || isAsciiSpace(BYTES[at])) at++;
    return BYTES[at] === END_OF_FILE || isWideSpace(at) ? UNUSUAL : at;
  }

  /** Writes the record's spans from `firstSpan` on, and gives the position of its line end. */
  #record(start: number, firstSpan: number): number {
    const bytes = BYTES;
    const view = VIEW;
    const spans = SPANS;
    const delimiter = this.#delimiter | 0;
    const delimiters = repeated(delimiter);
    const quote = this.#quote | 0;
    const space = SPACE;
    const trims = this.#trims;
    const lastSpan = (firstSpan + this.#spanWords - 2) | 0;
    let at = start | 0;
    for (let span = firstSpan | 0; ; span = (span + 2) | 0) {
      let open = at;
      let code = bytes[open];
      while (code === space) code = bytes[++open];
      if (code === quote) {
        at = this.#quotedField(open + 1, span) | 0;
        if (at === UNUSUAL) return UNUSUAL;
        code = bytes[at];
      } else {
        spans[span] = at;
        for (;;) {
          const word = view.getInt32(at, true);
          const found = (zeroBytes(word ^ delimiters) | controlBytes(word)) & 0x80808080;
          if (found === 0) {
            at = (at + 4) | 0;
            continue;
          }
          at = (at + firstByteOf(found)) | 0;
          code = bytes[at];
          if (code === delimiter || isLineEnd(code)) break;
          at = (at + 1) | 0;
        }
        spans[(span + 1) | 0] = at;
        if (trims === true && !trimSpan(span)) return UNUSUAL;
      }
      if (span === lastSpan) return isLineEnd(code) ? at : this.#afterPadding(at);
      if (code !== delimiter) return this.#pad(at, span + 2, lastSpan + 2);
      at = (at + 1) | 0;
    }
  }

  /** A sheet pads its rows with delimiters. */
  #afterPadding(from: number): number {
    let at = from;
    while (BYTES[at] === this.#delimiter) at++;
    return isLineEnd(BYTES[at]) ? at : UNUSUAL;
  }

  #pad(at: number, fromSpan: number, toSpan: number): number {
    if (!this.#padsRows || !isLineEnd(BYTES[at])) return UNUSUAL;
    for (let span = fromSpan; span < toSpan; span++) SPANS[span] = at;
    return at;
  }

  /** Writes the span, and gives the position after the closing quote and any spaces. */
  #quotedField(start: number, span: number): number {
    const bytes = BYTES;
    const view = VIEW;
    const spans = SPANS;
    const escapes = repeated(this.#escape);
    let inversion = 0;
    let at = start | 0;
    for (;;) {
      const word = view.getInt32(at, true);
      const found = (zeroBytes(word ^ 0x22222222) | zeroBytes(word ^ escapes) | controlBytes(word)) & 0x80808080;
      if (found === 0) {
        at = (at + 4) | 0;
        continue;
      }
      at = (at + firstByteOf(found)) | 0;
      const code = bytes[at];
      const next = bytes[(at + 1) | 0];
      if (code === QUOTE && next !== QUOTE) break;
      if (at >= this.#end) return UNUSUAL;
      if (isEscape(code, next)) {
        inversion = -1;
        at++;
      } else if (code === LF || (code === CR && next !== LF)) this.#quotedLines++;
      at++;
    }
    spans[span] = start;
    spans[(span + 1) | 0] = at ^ inversion;
    do at++;
    while (bytes[at] === SPACE);
    return at;
  }
}

/** Within quotes, whether a byte only stands there for the next one. A backslash counts only if it is the escape. */
export const isEscape = (code: number, next: number): boolean =>
  code === QUOTE || (code === BACKSLASH && (next === QUOTE || next === BACKSLASH));
