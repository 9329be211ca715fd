// Appends what `jsonText` gives. It knows the usual values, and leaves the others and all refusals to that function.
import { isRecord } from '#core/files/arguments.js';
import { jsonText, type Key, MAX_DEPTH } from '#core/rows/row-text.js';
import { appendBoolean, appendDate, appendNumber, isPlainDate } from '../io/append-numbers.js';
import { specialBytes, tryAppendPlainSpan, tryAppendPlainText } from '../io/append-strings.js';
import type { ByteBuffer } from '../io/byte-buffer.js';
import { hasOwnKey } from '../tables/rows.js';
import type { Vector } from '../tables/vector.js';

const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;
const ESCAPED = specialBytes((character) => JSON.stringify(character).length > 3);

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
  else if (isRecord(value)) appendRecord(out, value, row, depth);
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
    if (out.length > start) out.appendByte(COMMA);
    appendString(out, name);
    out.appendByte(COLON);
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
