// Appends what `jsonText` gives. It knows the usual values, and leaves the others and all refusals to that function.

import { appendBoolean, appendDate, appendNumber, isPlainDate } from '#columns/bytes/append-numbers.js';
import { appendSpan, specialBytes, tryAppendPlainSpan, tryAppendPlainText } from '#columns/bytes/append-strings.js';
import { ByteBuffer } from '#columns/bytes/byte-buffer.js';
import { isRecord } from '#core/files/arguments.js';
import { jsonText, type Key, MAX_DEPTH } from '#core/rows/row-text.js';
import { savedForm } from '#core/rows/saved-form.js';
import type { Vector } from '../tables/vector.js';

const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;
const ESCAPED = specialBytes((character) => JSON.stringify(character).length > 3);
const MAX_KNOWN_NAMES = 4096;
const MAX_KNOWN_BYTES = 1 << 18;
// V8 drops a call of this in a `for…in` loop over the same object, but not one of `Object.hasOwn`.
const { hasOwnProperty: hasOwnKey } = Object.prototype;

/** A name whose JSON, with a comma before it and a colon after it, is a span of `literals`. */
interface KnownName {
  readonly name: string;
  readonly start: number;
  readonly end: number;
  /** The name that followed it last time. Rows mostly repeat their names, so this spares the search. */
  next: KnownName | undefined;
}

const literals = new ByteBuffer();
const knownNames = new Map<string, KnownName>();
let lastName: KnownName = { name: '', start: 0, end: 0, next: undefined };

function appendName(out: ByteBuffer, name: string, isFirst: boolean): void {
  const expected = lastName.next;
  const known = expected !== undefined && expected.name === name ? expected : (lastName.next = knownName(name));
  lastName = known;
  appendSpan(out, literals, isFirst ? known.start + 1 : known.start, known.end);
}

function knownName(name: string): KnownName {
  let known = knownNames.get(name);
  if (known !== undefined) return known;
  if (knownNames.size === MAX_KNOWN_NAMES || literals.length > MAX_KNOWN_BYTES) {
    knownNames.clear();
    literals.clear();
  }
  const start = literals.length;
  literals.appendByte(COMMA);
  appendString(literals, name);
  literals.appendByte(COLON);
  known = { name, start, end: literals.length, next: undefined };
  knownNames.set(name, known);
  return known;
}

export function appendJson(out: ByteBuffer, value: unknown, key: Key, row: unknown, depth: number): void {
  if (typeof value === 'string') appendString(out, value);
  else if (typeof value === 'number' && Number.isFinite(value)) appendNumber(out, value);
  else if (typeof value === 'boolean') appendBoolean(out, value);
  else if (value === null) appendNull(out);
  else if (typeof value === 'bigint' && Number.isSafeInteger(Number(value))) appendNumber(out, Number(value));
  else if (typeof value !== 'object' || depth === MAX_DEPTH || !tryAppendObject(out, value, row, depth + 1)) {
    out.appendText(jsonText(value, key, row, depth));
  }
}

function tryAppendObject(out: ByteBuffer, value: object, row: unknown, depth: number): boolean {
  if (value instanceof Date) {
    if (!isPlainDate(value) || Number.isNaN(value.getTime())) return false;
    appendQuotedDate(out, value.getTime());
  } else if ('toJSON' in value) return false;
  else if (Array.isArray(value)) appendArray(out, value, row, depth);
  else if (isRecord(value) && savedForm(value, row) === value) appendRecord(out, value, row, depth);
  else return false;
  return true;
}

function appendArray(out: ByteBuffer, array: readonly unknown[], row: unknown, depth: number): void {
  out.appendByte(0x5b);
  for (let i = 0; i < array.length; i++) {
    if (i > 0) out.appendByte(COMMA);
    appendJson(out, array[i] ?? null, i, row, depth);
  }
  out.appendByte(0x5d);
}

function appendRecord(out: ByteBuffer, record: Record<string, unknown>, row: unknown, depth: number): void {
  out.appendByte(0x7b);
  const start = out.length;
  for (const name in record) {
    if (!hasOwnKey.call(record, name)) continue;
    const value = record[name];
    if (value === undefined) continue;
    appendName(out, name, out.length === start);
    appendJson(out, value, name, row, depth);
  }
  out.appendByte(0x7d);
}

function appendString(out: ByteBuffer, text: string): void {
  out.appendByte(QUOTE);
  if (tryAppendPlainText(out, text, ESCAPED)) out.appendByte(QUOTE);
  else replaceQuote(out, text);
}

function replaceQuote(out: ByteBuffer, text: string): void {
  out.length--;
  out.appendText(JSON.stringify(text));
}

function appendQuotedDate(out: ByteBuffer, time: number): void {
  out.appendByte(QUOTE);
  appendDate(out, time);
  out.appendByte(QUOTE);
}

export function appendNull(out: ByteBuffer): void {
  const at = out.reserve(4);
  out.view.setUint32(at, 0x6e756c6c);
  out.length = at + 4;
}

/** Takes the vector's next value. A number must be finite. */
export function appendNext(out: ByteBuffer, vector: Vector): void {
  const { kind } = vector;
  const index = vector.next++;
  if (kind === 'string') {
    const { text, starts, ends } = vector;
    out.appendByte(QUOTE);
    if (tryAppendPlainSpan(out, text.view, starts[index], ends[index], ESCAPED)) out.appendByte(QUOTE);
    else replaceQuote(out, text.bytes.toString('utf8', starts[index], ends[index]));
  } else if (kind === 'date') appendQuotedDate(out, vector.numbers[index]);
  else if (kind === 'boolean') appendBoolean(out, vector.numbers[index] !== 0);
  else appendNumber(out, vector.numbers[index]);
}
