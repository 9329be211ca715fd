// The rules by which values become the fields of a line: their text, quotes and escaped formulas.

import { show } from '#base/errors.js';
import { ADD_A_CODEC } from '#closures/classes/ancestry.js';
import { appendBoolean, appendDate, appendNumber, isPlainDate } from '#columns/bytes/append-numbers.js';
import {
  type SpecialBytes,
  specialBytes,
  tryAppendPlainSpan,
  tryAppendPlainText,
} from '#columns/bytes/append-strings.js';
import type { ByteBuffer } from '#columns/bytes/byte-buffer.js';
import type { FileWarning } from '#core/files/warnings.js';
import type { WriteFormat } from '#core/plan/file-formats.js';
import { numberText, rowText } from '#core/rows/row-text.js';
import type { PartFile } from '../io/part-file.js';
import { misfit } from '../tables/rows.js';
import type { Vector } from '../tables/vector.js';
import { inQuotes, QUOTE } from './quotes.js';

export type CsvWriteFormat = Extract<WriteFormat, { type: 'csv' }>;

/** The formulas that were escaped. */
export interface Formulas {
  count: number;
  /** Those of the first line that had any. Which of them comes first depends on the final order of the columns. */
  readonly first: [name: string, text: string][];
}

const FORMULA = /^(?:[\t\r]|\s*[-=+@＝＋－＠])/;
const NUMBER = /^\s*[-+]?(?:\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?%?\s*$/i;
const ONLY_QUOTES = specialBytes((character) => character === '"');
const ODD_STARTS = specialBytes((character) => character <= ' ' || FORMULA.test(character));

/** Matches text that needs quotes. A header or a lone column needs them at any delimiter that a reader might guess. */
export function quotingRule(delimiter: string, isAnyDelimiter: boolean): RegExp {
  const escaped = `\\x${delimiter.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return isAnyDelimiter
    ? new RegExp(`["\\r\\n,;|\\t${escaped}]|^\\s|\\s$|^\\x1a$|^sep=`, 'i')
    : new RegExp(`["\\r\\n${escaped}]|^\\s|\\s$|^\\x1a$`);
}

/** A value as the text of a field, before quoting. Arrays and objects are JSON. */
function cellText(value: unknown, name: string, row: unknown): string {
  if (typeof value === 'string') {
    if (value.isWellFormed()) return value;
    throw misfit(row, `the column ${show(name)} holds half of a surrogate pair. Map it with toWellFormed() first.`);
  }
  if (typeof value === 'number') return numberText(value);
  if (value instanceof Date && !Number.isNaN(value.getTime())) return value.toISOString();
  try {
    const json = rowText(value);
    // What `toJSON` makes a string of, such as a URL or a decimal, needs no quotes of JSON's.
    if (json === 'null') return '';
    return json.startsWith('"') ? cellText(JSON.parse(json), name, row) : json;
  } catch (cause) {
    if (cause instanceof Error && cause.message.endsWith(ADD_A_CODEC)) throw cause;
    const problem = `CSV has no form for ${show(value)} in the column ${show(name)}.`;
    throw Object.assign(misfit(row, `${problem} Map it to a string, a number or plain JSON first.`), { cause });
  }
}

/** Whether a character that is not ASCII starts here, and might be white space or a full-width sign. */
function isOddCharacter(bytes: Uint8Array, at: number): boolean {
  const lead = bytes[at];
  return lead === 0xc2 || lead === 0xe1 || lead === 0xe2 || lead === 0xef || (lead === 0xe3 && bytes[at + 1] === 0x80);
}

/** Whether no rule about the start or the end of a text can apply to these bytes. */
function hasPlainEnds(bytes: Uint8Array, start: number, end: number): boolean {
  if (start === end) return true;
  if (ODD_STARTS[bytes[start]] !== 0 || (bytes[start] >= 0x80 && isOddCharacter(bytes, start))) return false;
  // This is for `sep=`.
  if (end - start >= 4 && bytes[start + 3] === 0x3d) return false;
  let last = end - 1;
  if (bytes[last] < 0x80) return bytes[last] > 0x20;
  while (bytes[last] < 0xc0) last--;
  return !isOddCharacter(bytes, last);
}

export class LineWriter {
  /** Those since the header. */
  formulas: Formulas = { count: 0, first: [] };
  #headerFormulas = this.formulas;
  readonly #part: PartFile;
  readonly #out: ByteBuffer;
  readonly #format: CsvWriteFormat;
  readonly #delimiter: number;
  /** A number or a date is no formula, and needs quotes only if the delimiter can be part of one. */
  readonly #numbersArePlain: boolean;
  #needsQuotes!: RegExp;
  #special!: SpecialBytes;
  #lineStart = 0;
  #isFirstWithFormulas = true;

  constructor(part: PartFile, format: CsvWriteFormat) {
    this.#part = part;
    this.#out = part.buffer;
    this.#format = format;
    this.#delimiter = format.delimiter.charCodeAt(0);
    this.#numbersArePlain = !/[\w.:+-]/.test(format.delimiter);
    this.quoteAnyDelimiter(true);
  }

  quoteAnyDelimiter(isAnyDelimiter: boolean): void {
    const rule = quotingRule(this.#format.delimiter, isAnyDelimiter);
    this.#needsQuotes = rule;
    this.#special = specialBytes((character) => rule.test(`é${character}é`));
  }

  /** Starts the file. It leaves the quoting as these columns need it. */
  writeHeader(names: readonly string[]): void {
    if (this.#format.bom) this.#out.appendText('\ufeff');
    this.#lineStart = this.#out.length;
    if (this.#format.header && names.length > 0) {
      for (const [i, name] of names.entries()) {
        if (i > 0) this.appendDelimiter();
        this.#appendText(cellText(name, name, names), name);
      }
      this.endLine(names.length);
    }
    this.#headerFormulas = this.formulas;
    this.formulas = { count: 0, first: [] };
    this.#isFirstWithFormulas = true;
    this.quoteAnyDelimiter(names.length <= 1);
  }

  warnings(names: readonly string[], rows: Formulas): FileWarning[] {
    const warnings = this.#formulaWarnings(names, rows);
    if (!this.#format.header || !names.includes('')) return warnings;
    const message = `wrote a column without a name, which csvFile() calls '_c${names.indexOf('')}'. Name it, or read it with { columns: { '': 'string' } }.`;
    return [...warnings, { code: 'RENAMED_COLUMN', message }];
  }

  #formulaWarnings(names: readonly string[], rows: Formulas): FileWarning[] {
    const header = this.#headerFormulas;
    const first = new Map((header.count > 0 ? header : rows).first);
    const example = names.map((name) => first.get(name)).find((text) => text !== undefined);
    if (example === undefined) return [];
    const message =
      `put an apostrophe before {count} value(s) that a spreadsheet would run as a formula, such as ` +
      `${show(example)}. To write them as they are, pass { escapeFormulas: false }.`;
    return [{ code: 'ESCAPED_FORMULAS', message, count: header.count + rows.count }];
  }

  appendDelimiter(): void {
    this.#out.appendByte(this.#delimiter);
  }

  /** The value is neither null nor undefined. */
  appendValue(value: unknown, name: string, row: unknown): void {
    const out = this.#out;
    if (typeof value === 'string') {
      if (!this.#tryAppendString(value)) this.#appendText(cellText(value, name, row), name);
    } else if (!this.#numbersArePlain) this.#appendOther(value, name, row);
    else if (typeof value === 'number') appendNumber(out, value);
    else if (typeof value === 'boolean') appendBoolean(out, value);
    else if (typeof value === 'bigint' && Number.isSafeInteger(Number(value))) appendNumber(out, Number(value));
    else if (value instanceof Date && isPlainDate(value) && !Number.isNaN(value.getTime())) {
      appendDate(out, value.getTime());
    } else this.#appendOther(value, name, row);
  }

  /** Whether `appendNext` takes this vector. */
  takes(vector: Vector): boolean {
    return this.#numbersArePlain || vector.kind === 'string';
  }

  appendNext(vector: Vector, name: string): void {
    const { kind } = vector;
    const index = vector.next++;
    if (kind === 'string') this.#appendSpan(vector, vector.starts[index], vector.ends[index], name);
    else if (kind === 'date') appendDate(this.#out, vector.numbers[index]);
    else if (kind === 'boolean') appendBoolean(this.#out, vector.numbers[index] !== 0);
    else appendNumber(this.#out, vector.numbers[index]);
  }

  endLine(fields: number): void {
    const out = this.#out;
    if (out.length - this.#lineStart < Math.max(1, fields)) {
      // Bare delimiters would be an empty row, which readers skip.
      out.length = this.#lineStart;
      out.appendText(`""${this.#format.delimiter.repeat(Math.max(0, fields - 1))}`);
    }
    this.#part.endLine();
    this.#lineStart = out.length;
    this.#isFirstWithFormulas = this.formulas.count === 0;
  }

  #tryAppendString(text: string): boolean {
    const out = this.#out;
    const start = out.length;
    if (tryAppendPlainText(out, text, this.#special) && hasPlainEnds(out.bytes, start, out.length)) return true;
    out.length = start;
    return false;
  }

  #appendSpan({ text }: Vector, start: number, end: number, name: string): void {
    const out = this.#out;
    if (hasPlainEnds(text.bytes, start, end)) {
      if (tryAppendPlainSpan(out, text.view, start, end, this.#special)) return;
      out.appendByte(QUOTE);
      if (tryAppendPlainSpan(out, text.view, start, end, ONLY_QUOTES)) {
        out.appendByte(QUOTE);
        return;
      }
      out.length--;
    }
    this.#appendText(text.bytes.toString('utf8', start, end), name);
  }

  #appendOther(value: unknown, name: string, row: unknown): void {
    const text = cellText(value, name, row);
    if (typeof value !== 'number' && !(value instanceof Date)) this.#appendText(text, name);
    else this.#out.appendText(this.#numbersArePlain ? text : `"${text}"`);
  }

  #appendText(raw: string, name: string): void {
    let text = raw;
    if (this.#format.escapeFormulas && FORMULA.test(text) && !NUMBER.test(text)) {
      this.formulas.count++;
      if (this.#isFirstWithFormulas) this.formulas.first.push([name, text]);
      text = `'${text}`;
    }
    this.#out.appendText(this.#needsQuotes.test(text) ? inQuotes(text) : text);
  }
}
