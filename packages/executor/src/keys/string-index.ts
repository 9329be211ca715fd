// Keys that are strings, held as UTF-8. One with a lone surrogate has no such form, and does not fit.
import { isAscii } from 'node:buffer';
import { ArrayColumn, type Column } from '#columns/batches/column.js';
import {
  CHUNK_SLACK_BYTES,
  type Dictionary,
  DictionaryColumn,
  type Interner,
  Utf8Chunk,
  Utf8Column,
} from '#columns/batches/utf8.js';
import { ColumnKeyIndex, deliver, type Lookup, UNFIT, UNKNOWN_COLUMN } from './column-key-index.js';
import { spansOf } from './selection.js';
import { SpanTable } from './span-table.js';
import { ABSENT, lookUpCodes, STRETCH_ROWS, stagedIds } from './stretches.js';

const ENCODED_BYTES = 1 << 18;
const MAX_BYTES_PER_UNIT = 3;
/** A longer string is encoded sooner by a native call. */
const MAX_LOOPED_UNITS = 24;
const SURROGATE_ALONE = /\p{Surrogate}/u;

const encoded = Buffer.allocUnsafeSlow(ENCODED_BYTES + CHUNK_SLACK_BYTES);
const encodedView = new DataView(encoded.buffer);
const stagedStarts = new Int32Array(STRETCH_ROWS);
const stagedEnds = new Int32Array(STRETCH_ROWS);
const stagedCodes = new Int32Array(STRETCH_ROWS);

/** Writes a string to `encoded`, and gives where it ends, or -1 if it has a lone surrogate or there is no room. */
function encode(text: string, start: number): number {
  const { length } = text;
  if (start + MAX_BYTES_PER_UNIT * length > ENCODED_BYTES) return -1;
  if (length > MAX_LOOPED_UNITS) return encodeNatively(text, start);
  let at = start;
  for (let i = 0; i < length; i++) {
    const unit = text.charCodeAt(i);
    if (unit < 0x80) {
      encoded[at++] = unit;
      continue;
    }
    if (unit < 0x800) encoded[at++] = 0xc0 | (unit >> 6);
    else if ((unit & 0xf800) === 0xd800) return encodeNatively(text, start);
    else {
      encoded[at++] = 0xe0 | (unit >> 12);
      encoded[at++] = 0x80 | ((unit >> 6) & 0x3f);
    }
    encoded[at++] = 0x80 | (unit & 0x3f);
  }
  return at;
}

function encodeNatively(text: string, start: number): number {
  const bytes = encoded.write(text, start);
  return bytes !== text.length && SURROGATE_ALONE.test(text) ? -1 : start + bytes;
}

/** Stages the leading strings of a stretch, and gives how many they are. */
function stageStrings(values: readonly unknown[], from: number, to: number): number {
  let row = from;
  for (let end = 0; row < to; row++) {
    const value = values[row];
    stagedStarts[row - from] = end;
    if (typeof value !== 'string' || (end = encode(value, end)) < 0) break;
    stagedEnds[row - from] = end;
  }
  return row - from;
}

export class StringIndex extends ColumnKeyIndex {
  readonly #table = new SpanTable();
  /** So many of the table's first bytes are known to be ASCII. */
  #asciiBytes = 0;
  #dictionary: Dictionary | undefined;
  /** The ID plus one of each of its entries that a row has used. */
  #entryIds: Int32Array = new Int32Array(0);

  get size(): number {
    return this.#table.size;
  }

  get bytes(): number {
    return this.#table.bytes;
  }

  protected idOfValue(key: unknown, adds: boolean): number {
    if (typeof key !== 'string') return UNFIT;
    stagedStarts[0] = 0;
    stagedEnds[0] = encode(key, 0);
    if (stagedEnds[0] >= 0) return this.#idOfStaged(encodedView, adds);
    if (SURROGATE_ALONE.test(key)) return UNFIT;
    const bytes = Buffer.alloc((stagedEnds[0] = Buffer.byteLength(key)) + CHUNK_SLACK_BYTES);
    bytes.write(key);
    return this.#idOfStaged(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), adds);
  }

  #idOfStaged(view: DataView, adds: boolean): number {
    return this.#table.lookUp(view, stagedStarts, stagedEnds, 0, 1, adds) === 1 ? stagedIds[0] : UNFIT;
  }

  protected lookUpTyped(keys: Column, from: number, to: number, lookup: Lookup): number {
    if (keys instanceof DictionaryColumn) return this.#lookUpCodes(keys, from, to, lookup);
    if (keys instanceof ArrayColumn) return this.#lookUpStrings(keys.values, from, to, lookup);
    const spans = spansOf(keys);
    if (spans === undefined) return UNKNOWN_COLUMN;
    for (let row = from; row < to; row += STRETCH_ROWS) {
      const count = Math.min(to - row, STRETCH_ROWS);
      const fitting = this.#table.lookUp(spans.chunk.view, spans.starts, spans.ends, row, count, lookup.adds);
      deliver(stagedIds, row, fitting, lookup);
      if (fitting < count) return row + fitting;
    }
    return to;
  }

  #lookUpStrings(values: readonly unknown[], from: number, to: number, lookup: Lookup): number {
    for (let row = from; ; ) {
      const count = stageStrings(values, row, Math.min(to, row + STRETCH_ROWS));
      if (count === 0) return row;
      const fitting = this.#table.lookUp(encodedView, stagedStarts, stagedEnds, 0, count, lookup.adds);
      deliver(stagedIds, row, fitting, lookup);
      row += fitting;
      if (fitting < count) return row;
    }
  }

  #lookUpCodes({ codes, dictionary }: DictionaryColumn, from: number, to: number, lookup: Lookup): number {
    const { ids, offset, adds } = lookup;
    if (dictionary !== this.#dictionary) {
      this.#dictionary = dictionary;
      this.#entryIds = new Int32Array(dictionary.size);
    }
    const entryIds = this.#entryIds;
    for (let row = from; ; ) {
      row = lookUpCodes(entryIds, codes, row, to, ids, offset);
      if (row === to) return to;
      const end = Math.min(to, row + STRETCH_ROWS);
      if (!this.#learnEntries(dictionary.entries, codes, row, end, adds)) return row;
      for (; row < end; row++) ids[row + offset] = entryIds[codes[row]] - 1;
    }
  }

  /** Looks up the entries that a stretch of rows is the first to use, and says whether there was room for all. */
  #learnEntries(entries: Utf8Column, codes: Int32Array, from: number, to: number, adds: boolean): boolean {
    const entryIds = this.#entryIds;
    let count = 0;
    for (let row = from; row < to; row++) {
      const code = codes[row];
      if (entryIds[code] !== 0) continue;
      stagedCodes[count] = code;
      stagedStarts[count] = entries.starts[code];
      stagedEnds[count++] = entries.ends[code];
    }
    const fitting = this.#table.lookUp(entries.chunk.view, stagedStarts, stagedEnds, 0, count, adds);
    for (let i = 0; i < fitting; i++) if (stagedIds[i] !== ABSENT) entryIds[stagedCodes[i]] = stagedIds[i] + 1;
    return fitting === count;
  }

  protected skipId(): number {
    return this.#table.skip();
  }

  protected typedKeys(): Column {
    const { text, offsets, size } = this.#table;
    const end = offsets[size];
    if (isAscii(text.subarray(this.#asciiBytes, end))) this.#asciiBytes = end;
    const chunk = new Utf8Chunk(text.subarray(0, end + CHUNK_SLACK_BYTES), this.#asciiBytes === end);
    return new Utf8Column(chunk, offsets.subarray(0, size), offsets.subarray(1, size + 1), new SparingDecoder(size));
  }

  protected clearKeys(): void {
    this.#dictionary = undefined;
    this.#asciiBytes = 0;
    this.#table.clear();
  }
}

/** Decodes the first keys one by one, since whoever samples a growing table must not pay for all of it each time. */
class SparingDecoder implements Interner {
  #singles: number;

  constructor(size: number) {
    this.#singles = size >> 6;
  }

  text(chunk: Utf8Chunk, start: number, end: number): string {
    return this.#singles-- > 0 ? chunk.bytes.toString('utf8', start, end) : chunk.text(start, end);
  }
}
