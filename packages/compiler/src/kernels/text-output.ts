// A string that a function makes, such as the key `${a}|${b}`, is written as UTF-8 and never built.
import { isAscii } from 'node:buffer';
import {
  CHUNK_SLACK_BYTES,
  type Dictionary,
  Utf8Chunk,
  type Utf8Source,
  withCaseFlippedIn,
} from '#columns/batches/utf8.js';
import { appendNumber } from '#columns/bytes/append-numbers.js';
import {
  appendSpan,
  type SpanSource,
  specialBytes,
  tryAppendPlainSpan,
  tryAppendText,
} from '#columns/bytes/append-strings.js';
import { ByteBuffer } from '#columns/bytes/byte-buffer.js';
import { writeText, written } from '../evaluator/new-text.js';
import { type CharacterPattern, replaceMatches } from '../patterns/character-sets.js';
import type { Emitter } from '../values/emitter.js';
import { entriesOf, fieldOf } from '../values/materialize.js';
import { isComposite, type Value } from '../values/value.js';

/** A loop gives up its rows once their text is this long. So much again is left for the last row. */
export const FULL_TEXT_BYTES = 60 * 1024;
const CAPACITY = 2 * FULL_TEXT_BYTES;
/** No number is printed longer. */
const MAX_NUMBER_BYTES = 25;

// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON escapes them.
const ESCAPED_IN_JSON = specialBytes((character) => /["\\\x00-\x1f]/.test(character));
const QUOTE = 0x22;

/** What it cannot take it throws for, which sends the row down the slow path. */
export class TextOutput extends ByteBuffer {
  /** It is valid until the loop runs again. */
  toChunk(): Utf8Chunk {
    return new Utf8Chunk(this.bytes.subarray(0, this.length + CHUNK_SLACK_BYTES), isAscii(this.content));
  }

  text(start: number, end: number): string {
    return this.bytes.toString('utf8', start, end);
  }

  addSpan(source: SpanSource, start: number, end: number): void {
    this.#checkRoom(end - start);
    appendSpan(this, source, start, end);
  }

  /** It changes only the letters of ASCII. */
  addInCase(source: SpanSource, start: number, end: number, letterCase: 'lowerCase' | 'upperCase'): void {
    const first = letterCase === 'lowerCase' ? 0x41 : 0x61;
    this.addSpan(source, start, end);
    const { view, length } = this;
    for (let at = length - (end - start); at < length; at += 4)
      view.setInt32(at, withCaseFlippedIn(view.getInt32(at, true), first), true);
  }

  addReplaced(bytes: Uint8Array, start: number, end: number, pattern: CharacterPattern, replacement: Uint8Array): void {
    const most = (end - start) * Math.max(1, replacement.length);
    this.#checkRoom(most);
    const to = this.reserve(most);
    this.length = replaceMatches(bytes, start, end, pattern, replacement, this.bytes, to);
  }

  addJsonSpan(source: Utf8Source, start: number, end: number): void {
    this.#checkRoom(end - start + 2);
    this.appendByte(QUOTE);
    if (tryAppendPlainSpan(this, source.view, start, end, ESCAPED_IN_JSON)) this.appendByte(QUOTE);
    else this.addString(JSON.stringify(source.text(start, end)).slice(1));
  }

  addJsonNumber(value: number): void {
    if (Number.isFinite(value)) this.addNumber(value);
    else this.addString('null');
  }

  addJson(value: string | boolean): void {
    this.addString(JSON.stringify(value));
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
  return value.kind === 'string' && value.parts ? written(out, () => writeText(out, value)) : value;
}

/** The same for only the key of a pair. */
export function withKeyWritten(out: Emitter, row: Value): Value {
  if (row.kind !== 'tuple' || row.fields.size !== 2) return row;
  const fields = new Map(entriesOf(row)).set('0', withTextWritten(out, fieldOf(row, '0')));
  return { kind: row.kind, identity: row.identity, fields };
}
