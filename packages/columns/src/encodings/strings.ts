// Columns of strings: offsets into one run of text, which a reader decodes in a single call.

import { isAscii } from 'node:buffer';
import { Column } from '../batches/column.js';
import type { Utf8Column } from '../batches/utf8.js';
import { append, type ByteWriter, isWide, textOf } from './bytes.js';
import { Encoding, type Lane, type LaneContext, type SortField, type Texts } from './lane.js';
import { isStretch, lengthBetween, totalLength } from './selection.js';
import { copySpans, SLACK_BYTES, Spans } from './spans.js';
import { decode, toUtf8, withSlack } from './transcoding.js';

/** Few enough that the strings are still in the cache when they are copied, and die young. */
const MAX_PENDING_STRINGS = 512;
const MAX_PENDING_UNITS = 1 << 15;
/** V8 keeps a string of up to this length in one piece, and its few units are copied sooner than it is joined. */
const MAX_LOOPED_UNITS = 12;

/** Keeps code units off the heap, a byte each until one needs two. Strings are joined and copied in small batches. */
export class StringLane implements Lane {
  readonly #context: LaneContext;
  readonly #spans = new Spans();
  #pending: string[] = [];
  #bytes = Buffer.allocUnsafeSlow(64);
  #unitBytes: 1 | 2 = 1;
  /** How many units are in `#bytes`. */
  #settled = 0;

  constructor(context: LaneContext) {
    this.#context = context;
    context.texts.push(this);
  }

  get length(): number {
    return this.#spans.length;
  }

  /** How many units take a second byte. */
  get wideUnits(): number {
    this.#settle();
    return this.#unitBytes === 2 ? this.#settled : 0;
  }

  tryAdd(value: string): boolean {
    const end = this.#spans.end + value.length;
    this.#spans.add(end);
    this.#context.bytes += this.#context.isForFile ? value.length * this.#unitBytes : value.length;
    if (value.length <= MAX_LOOPED_UNITS && this.#tryCopy(value, end)) return true;
    if (this.#pending.push(value) === MAX_PENDING_STRINGS || end - this.#settled >= MAX_PENDING_UNITS) this.#settle();
    return true;
  }

  #tryCopy(value: string, end: number): boolean {
    const bytes = this.#bytes;
    if (this.#pending.length > 0 || this.#unitBytes === 2 || end + SLACK_BYTES > bytes.length) return false;
    const start = this.#settled;
    let allUnits = 0;
    for (let i = 0; i < value.length; i++) allUnits |= bytes[start + i] = value.charCodeAt(i);
    if (allUnits > 0xff) return false;
    this.#settled = end;
    return true;
  }

  #settle(): void {
    if (this.#pending.length === 0) return;
    const text = this.#pending.join('');
    this.#pending = [];
    if (this.#unitBytes === 1 && isWide(text)) this.#widen();
    this.#reserve(text.length);
    this.#bytes.write(text, this.#settled * this.#unitBytes, this.#unitBytes === 1 ? 'latin1' : 'utf16le');
    this.#settled = this.#spans.end;
  }

  #widen(): void {
    const narrow = this.#bytes.subarray(0, this.#settled);
    this.#bytes = Buffer.allocUnsafeSlow(Math.max(this.#bytes.length, 2 * narrow.length + SLACK_BYTES));
    this.#unitBytes = 2;
    this.#units.set(narrow);
    if (this.#context.isForFile) this.#context.bytes += this.#spans.end;
  }

  get #units(): Texts['units'] {
    const { buffer, length } = this.#bytes;
    return this.#unitBytes === 1 ? new Uint8Array(buffer) : new Uint16Array(buffer, 0, length >> 1);
  }

  /** Makes room for this many units after those that are settled. */
  #reserve(units: number): void {
    const needed = (this.#settled + units) * this.#unitBytes + SLACK_BYTES;
    if (needed <= this.#bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(needed, this.#bytes.length * 2));
    this.#bytes.copy(larger, 0, 0, this.#settled * this.#unitBytes);
    this.#bytes = larger;
  }

  /** The lane takes over the array. */
  addAll(strings: string[]): void {
    this.#settle();
    const spans = this.#spans;
    for (let i = 0; i < strings.length; i++) spans.add(spans.end + strings[i].length);
    this.#context.bytes += spans.end - this.#settled;
    this.#pending = strings;
    this.#settle();
  }

  addRows(column: StringColumn | Utf8Column, rows: Int32Array): void {
    this.#settle();
    if (column instanceof StringColumn) this.#addStored(column, rows);
    else this.#addUtf8(column, rows);
    this.#context.bytes += this.#spans.end - this.#settled;
    this.#settled = this.#spans.end;
  }

  #addStored({ units, offsets }: StringColumn, rows: Int32Array): void {
    const ends = offsets.subarray(1);
    const length = lengthBetween(offsets, rows);
    this.#spans.addLengths(offsets, ends, rows);
    if (isStretch(rows)) this.#putUnits(units.subarray(offsets[rows[0]], offsets[rows[0]] + length));
    else if (units instanceof Uint8Array && this.#unitBytes === 1) {
      this.#reserve(length);
      copySpans(withSlack(units), offsets, ends, rows, this.#bytes, this.#settled);
    } else {
      const chosen = new Uint16Array(length);
      for (let i = 0, at = 0; i < rows.length; i++)
        for (let unit = offsets[rows[i]], end = ends[rows[i]]; unit < end; unit++) chosen[at++] = units[unit];
      this.#putUnits(chosen);
    }
  }

  #addUtf8({ chunk, starts, ends }: Utf8Column, rows: Int32Array): void {
    const length = totalLength(starts, ends, rows);
    const start = this.#settled;
    if (this.#unitBytes === 1) {
      this.#reserve(length);
      copySpans(chunk.bytes, starts, ends, rows, this.#bytes, start);
      if (chunk.isAscii || isAscii(this.#bytes.subarray(start, start + length))) {
        this.#spans.addLengths(starts, ends, rows);
        return;
      }
    }
    const units = new Uint16Array(length);
    let end = 0;
    for (let i = 0; i < rows.length; i++) {
      end = decode(chunk.bytes, starts[rows[i]], ends[rows[i]], units, end);
      this.#spans.add(start + end);
    }
    this.#putUnits(units.subarray(0, end));
  }

  #putUnits(units: Texts['units']): void {
    if (this.#unitBytes === 1 && units instanceof Uint16Array && hasWideUnit(units)) this.#widen();
    this.#reserve(units.length);
    append(this.#units, units, this.#settled);
  }

  truncate(length: number): void {
    // Whether a wide string that is taken back widens the lane must not depend on what else was pending.
    if (length > 0 && length < this.length && !this.#context.isForFile) this.#settle();
    this.#pending.length = Math.max(0, this.#pending.length - (this.length - length));
    this.#spans.length = length;
    this.#settled = Math.min(this.#settled, this.#spans.end);
    if (length === 0) this.#unitBytes = 1;
  }

  write(out: ByteWriter, rows: Int32Array): void {
    this.#settle();
    out.word(Encoding.string);
    const units = this.#spans.write(out, rows);
    out.textHeader(units, this.#unitBytes === 2);
    this.#spans.writeItems(out, rows, units, this.#bytes, this.#unitBytes);
  }

  sortFields(): SortField[] {
    this.#settle();
    return [{ units: this.#units, offsets: this.#spans.offsets }];
  }
}

function hasWideUnit(units: Uint16Array): boolean {
  for (let i = 0; i < units.length; i++) if (units[i] > 0xff) return true;
  return false;
}

export class StringColumn extends Column {
  declare readonly offsets: Int32Array;
  declare readonly units: Texts['units'];
  /** It is decoded for the first string, as many columns are only read as bytes. */
  declare text: string | undefined;
  /** What `utf8Of` found, with null for text that UTF-8 cannot hold. */
  declare utf8: Utf8Column | null | undefined;

  constructor(offsets: Int32Array, units: Texts['units']) {
    super();
    this.offsets = offsets;
    this.units = units;
    this.text = undefined;
    this.utf8 = undefined;
  }

  at(row: number): string {
    return (this.text ??= textOf(this.units)).slice(this.offsets[row], this.offsets[row + 1]);
  }
}

/** The same strings as spans of UTF-8, unless one has a lone surrogate. */
export function utf8Of(column: StringColumn): Utf8Column | undefined {
  if (column.utf8 === undefined) column.utf8 = toUtf8(column) ?? null;
  return column.utf8 ?? undefined;
}
