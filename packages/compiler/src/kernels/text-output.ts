// A string that a function joins from parts, such as the key `${a}|${b}`, is written as UTF-8 and never made.
import { isAscii } from 'node:buffer';
import { CHUNK_SLACK_BYTES, type Dictionary, Utf8Chunk } from '#columns/batches/utf8.js';
import type { Emitter } from '../values/emitter.js';
import { entriesOf, materialize } from '../values/materialize.js';
import { type ChunkName, inputName, isComposite, type Value } from '../values/value.js';

/** A loop gives up its rows once their text is this long. So much again is left for the last row. */
export const FULL_TEXT_BYTES = 60 * 1024;
const CAPACITY = 2 * FULL_TEXT_BYTES;
/** No number is printed longer. */
const MAX_NUMBER_BYTES = 25;

/** The loop knows its `TextOutput` as `text`. */
export const TEXT_OUTPUT: ChunkName = { input: -1, chunk: 'text', bytes: '', view: '', isAscii: false };

/** What it cannot take it throws for, which sends the row down the slow path. */
export class TextOutput {
  length = 0;
  readonly #bytes = Buffer.alloc(CAPACITY + CHUNK_SLACK_BYTES);
  readonly #view = new DataView(this.#bytes.buffer);

  /** It is valid until the loop runs again. */
  toChunk(): Utf8Chunk {
    const bytes = this.#bytes.subarray(0, this.length + CHUNK_SLACK_BYTES);
    return new Utf8Chunk(bytes, isAscii(bytes.subarray(0, this.length)));
  }

  /** For a field that is a joined string in only some rows, and so is stored as a real one. */
  text(start: number, end: number): string {
    return this.#bytes.toString('utf8', start, end);
  }

  /** Copies whole words, for which both sides have slack. */
  addSpan(source: DataView, start: number, end: number): void {
    const view = this.#view;
    const shift = (this.#room(end - start) - start) | 0;
    for (let at = start; at < end; at = (at + 4) | 0) view.setInt32((at + shift) | 0, source.getInt32(at, true), true);
    this.length = end + shift;
  }

  addEntry({ entries }: Dictionary, code: number): void {
    this.addSpan(entries.chunk.view, entries.starts[code], entries.ends[code]);
  }

  addString(text: string): void {
    const bytes = this.#bytes;
    const start = this.#room(3 * text.length);
    let seen = 0;
    for (let i = 0; i < text.length; i++) seen |= bytes[start + i] = text.charCodeAt(i);
    if (seen < 0x80) this.length = start + text.length;
    else if (text.isWellFormed()) this.length = start + bytes.write(text, start);
    else throw new RangeError('A lone surrogate has no UTF-8.');
  }

  addNumber(value: number): void {
    if (!Number.isSafeInteger(value)) {
      this.addString(String(value));
      return;
    }
    if (value < 0) this.#bytes[this.#room(MAX_NUMBER_BYTES)] = 0x2d;
    if (value < 0) this.length++;
    // Each half fits the 32 bits in which division is fast.
    const size = Math.abs(value);
    const low = size % 1e8;
    if (size > low) this.#addDigits((size - low) / 1e8, 1);
    this.#addDigits(low, size > low ? 8 : 1);
  }

  #addDigits(value: number, least: number): void {
    const bytes = this.#bytes;
    let rest = value | 0;
    let digits = 1;
    for (let bound = 10; bound <= rest; bound *= 10) digits++;
    const start = this.#room(MAX_NUMBER_BYTES);
    this.length = start + Math.max(digits, least);
    for (let at = this.length - 1; at >= start; at--) {
      const tens = (rest / 10) | 0;
      bytes[at] = 0x30 + rest - 10 * tens;
      rest = tens;
    }
  }

  /** Gives where the next bytes go. */
  #room(bytes: number): number {
    if (this.length + bytes > CAPACITY) throw new RangeError('The text of one row is too long.');
    return this.length;
  }
}

/** The same value, with each joined string in it as a span of the loop's text. */
export function withTextWritten(out: Emitter, value: Value): Value {
  if (isComposite(value)) {
    const fields = new Map(entriesOf(value).map(([name, field]) => [name, withTextWritten(out, field)]));
    return { kind: value.kind, identity: value.identity, fields };
  }
  if (value.kind !== 'string' || value.parts === undefined) return value;
  const start = out.bind('text.length');
  for (const part of value.parts) out.line(`text.${additionOf(out, part)};`);
  out.writesText = true;
  return { kind: 'span', of: TEXT_OUTPUT, start, end: out.bind('text.length') };
}

function additionOf(out: Emitter, part: Value): string {
  switch (part.kind) {
    case 'span':
      return `addSpan(${part.of.view}, ${part.start}, ${part.end})`;
    case 'entry':
      return `addEntry(${inputName(part.input)}, ${part.code})`;
    case 'number':
    case 'bigint':
      return `addNumber(${part.code})`;
    case 'boolean':
      return `addString(${part.code} ? 'true' : 'false')`;
    default:
      return `addString(${materialize(out, part)})`;
  }
}
