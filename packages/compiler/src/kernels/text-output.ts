// A string that a function joins from parts, such as the key `${a}|${b}`, is written as UTF-8 and never made.
import { isAscii } from 'node:buffer';
import { CHUNK_SLACK_BYTES, type Dictionary, Utf8Chunk } from '#columns/batches/utf8.js';
import { appendNumber } from '#columns/bytes/append-numbers.js';
import { appendSpan, tryAppendText } from '#columns/bytes/append-strings.js';
import { ByteBuffer } from '#columns/bytes/byte-buffer.js';
import type { Emitter } from '../values/emitter.js';
import { entriesOf, fieldOf, materialize } from '../values/materialize.js';
import { type ChunkName, inputName, isComposite, type Value } from '../values/value.js';

/** A loop gives up its rows once their text is this long. So much again is left for the last row. */
export const FULL_TEXT_BYTES = 60 * 1024;
const CAPACITY = 2 * FULL_TEXT_BYTES;
/** No number is printed longer. */
const MAX_NUMBER_BYTES = 25;

/** The loop knows its `TextOutput` as `text`. */
export const TEXT_OUTPUT: ChunkName = { input: -1, chunk: 'text', bytes: '', view: '', isAscii: false };

/** What it cannot take it throws for, which sends the row down the slow path. */
export class TextOutput extends ByteBuffer {
  /** It is valid until the loop runs again. */
  toChunk(): Utf8Chunk {
    return new Utf8Chunk(this.bytes.subarray(0, this.length + CHUNK_SLACK_BYTES), isAscii(this.content));
  }

  /** For a field that is a joined string in only some rows, and so is stored as a real one. */
  text(start: number, end: number): string {
    return this.bytes.toString('utf8', start, end);
  }

  addSpan(source: Utf8Chunk, start: number, end: number): void {
    this.#checkRoom(end - start);
    appendSpan(this, source, start, end);
  }

  addEntry({ entries }: Dictionary, code: number): void {
    this.addSpan(entries.chunk, entries.starts[code], entries.ends[code]);
  }

  addString(text: string): void {
    this.#checkRoom(3 * text.length);
    if (!tryAppendText(this, text)) throw new RangeError('A lone surrogate has no UTF-8.');
  }

  /** Files keep the sign of -0, and give an exponent past the safe integers. A string does neither. */
  addNumber(value: number): void {
    this.#checkRoom(MAX_NUMBER_BYTES);
    if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) appendNumber(this, value + 0);
    else this.addString(String(value));
  }

  #checkRoom(bytes: number): void {
    if (this.length + bytes > CAPACITY) throw new RangeError('The text of one row is too long.');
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

/** The same for only the key of a pair. */
export function withKeyWritten(out: Emitter, row: Value): Value {
  if (row.kind !== 'tuple' || row.fields.size !== 2) return row;
  const fields = new Map(entriesOf(row)).set('0', withTextWritten(out, fieldOf(row, '0')));
  return { kind: row.kind, identity: row.identity, fields };
}

function additionOf(out: Emitter, part: Value): string {
  switch (part.kind) {
    case 'span':
      return `addSpan(${part.of.chunk}, ${part.start}, ${part.end})`;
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
