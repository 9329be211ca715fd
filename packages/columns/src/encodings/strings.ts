// Columns of strings: offsets into one run of text, which a reader decodes in a single call.

import { Column } from '../batches/column.js';
import type { Utf8Column } from '../batches/utf8.js';
import { type ByteWriter, isWide, textOf } from './bytes.js';
import { Encoding, type Lane, type LaneContext, type SortField, type Texts } from './lane.js';
import { SLACK_BYTES, Spans } from './spans.js';
import { toUtf8 } from './transcoding.js';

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
  }

  get length(): number {
    return this.#spans.length;
  }

  tryAdd(value: string): boolean {
    const end = this.#spans.end + value.length;
    this.#spans.add(end);
    this.#context.bytes += value.length * this.#unitBytes;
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
    let text = this.#pending.join('');
    let start = this.#settled;
    this.#pending = [];
    this.#settled = this.#spans.end;
    if (this.#unitBytes === 1 && isWide(text)) {
      text = this.#bytes.toString('latin1', 0, start) + text;
      start = 0;
      this.#unitBytes = 2;
      this.#context.bytes += text.length;
    }
    const needed = this.#settled * this.#unitBytes + SLACK_BYTES;
    if (needed > this.#bytes.length) {
      const larger = Buffer.allocUnsafeSlow(Math.max(needed, this.#bytes.length * 2));
      this.#bytes.copy(larger, 0, 0, start * this.#unitBytes);
      this.#bytes = larger;
    }
    this.#bytes.write(text, start * this.#unitBytes, this.#unitBytes === 1 ? 'latin1' : 'utf16le');
  }

  truncate(length: number): void {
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
    const { buffer } = this.#bytes;
    const units = this.#unitBytes === 1 ? new Uint8Array(buffer) : new Uint16Array(buffer, 0, this.#settled);
    return [{ units, offsets: this.#spans.offsets }];
  }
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
