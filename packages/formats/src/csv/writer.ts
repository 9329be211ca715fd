import { show } from '#base/errors.js';
import type { WriteFormat } from '#core/plan/file-formats.js';
import { rowText } from '#core/rows/row-text.js';
import type { PartWriter } from '../io/format.js';
import type { PartFile } from '../io/part-file.js';
import { misfit, valueLister } from '../tables/rows.js';
import { kindOf, nounFor } from '../tables/schema.js';
import { inQuotes } from './quotes.js';

const FORMULA = /^(?:[\t\r]|\s*[-=+@＝＋－＠])/;
const NUMBER = /^\s*[-+]?(?:\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?%?\s*$/i;

/** A value as the text of a field, before quoting. Arrays and objects are JSON. */
export function cellText(value: unknown, name: string, row: unknown): string {
  if (typeof value === 'string') {
    if (value.isWellFormed()) return value;
    throw misfit(row, `the column ${show(name)} holds half of a surrogate pair. Map it with toWellFormed() first.`);
  }
  if (value === null || value === undefined) return '';
  if (typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value);
  if (value instanceof Date && !Number.isNaN(value.getTime())) return value.toISOString();
  try {
    const json = rowText(value);
    // What `toJSON` makes a string of, such as a URL or a decimal, needs no quotes of JSON's.
    return json.startsWith('"') ? cellText(JSON.parse(json), name, row) : json;
  } catch (cause) {
    const problem = `CSV has no form for ${show(value)} in the column ${show(name)}.`;
    throw Object.assign(misfit(row, `${problem} Map it to a string, a number or plain JSON first.`), { cause });
  }
}

export function csvWriter(part: PartFile, format: Extract<WriteFormat, { type: 'csv' }>): PartWriter {
  const { delimiter, escapeFormulas, columns = [] } = format;
  const names = columns.map(([name]) => name);
  const valuesOf = valueLister(names);
  const escapedDelimiter = `\\x${delimiter.charCodeAt(0).toString(16).padStart(2, '0')}`;
  // A header, or a lone column, is quoted at every delimiter that a reader might take for the file's.
  const quotesAnyDelimiter = new RegExp(`["\\r\\n,;|\\t${escapedDelimiter}]|^\\s|\\s$|^\\x1a$|^sep=`, 'i');
  const needsQuotes =
    names.length === 1 ? quotesAnyDelimiter : new RegExp(`["\\r\\n${escapedDelimiter}]|^\\s|\\s$|^\\x1a$`);
  // A number or a date is no formula, and needs quotes only if the delimiter can be part of one.
  const numbersArePlain = !/[\w.:+-]/.test(delimiter);
  let formulas = 0;
  let firstFormula = '';

  function field(raw: string, quotes: RegExp): string {
    let text = raw;
    if (escapeFormulas && FORMULA.test(text) && !NUMBER.test(text)) {
      if (formulas++ === 0) firstFormula = text;
      text = `'${text}`;
    }
    return quotes.test(text) ? inQuotes(text) : text;
  }

  function writeLine(line: string): void {
    // Bare delimiters would be an empty row, which readers skip.
    const isBlank = line.length < names.length;
    part.writeText(isBlank ? `""${line}\n` : `${line}\n`);
  }

  if (format.bom) part.writeText('\ufeff');
  if (format.header && names.length > 0) {
    writeLine(names.map((name) => field(cellText(name, name, names), quotesAnyDelimiter)).join(delimiter));
  }
  return {
    write(row) {
      if (names.length === 0)
        throw misfit(row, 'no row has a field, so there are no columns. Pass the option columns.');
      const values = valuesOf(row);
      let line = '';
      for (let i = 0; i < values.length; i++) {
        const value = values[i];
        const { kind } = columns[i][1];
        if (kind !== 'unknown' && value !== null && value !== undefined && kindOf(value) !== kind) {
          throw misfit(
            row,
            `the column ${show(names[i])} holds ${show(value)}, not ${nounFor(kind)}. Convert it first.`,
          );
        }
        const text = cellText(value, names[i], row);
        if (i > 0) line += delimiter;
        if (typeof value !== 'number' && !(value instanceof Date)) line += field(text, needsQuotes);
        else line += numbersArePlain ? text : `"${text}"`;
      }
      writeLine(line);
    },
    finish() {
      const message =
        `put an apostrophe before {count} value(s) that a spreadsheet would run as a formula, such as ` +
        `${show(firstFormula)}. To write them as they are, pass { escapeFormulas: false }.`;
      return formulas === 0 ? {} : { warnings: [{ code: 'ESCAPED_FORMULAS', message, count: formulas }] };
    },
  };
}
