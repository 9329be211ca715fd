// Gives the columns of a file their names and types.
import { KindlingError, show } from '#base/errors.js';
import type { CsvFormat, CsvType } from '#core/plan/file-formats.js';
import { quoted, type ReadReport } from '../io/read-report.js';
import { DAMAGE, REPLACEMENT } from '../text/damage.js';
import { NAME_THE_ENCODING, OR_REPLACE } from '../text/encoding.js';
import type { Layout } from './layout.js';
import { inQuotes } from './quotes.js';

export interface CsvColumn {
  readonly name: string;
  readonly type: CsvType;
}

/** As many as a spreadsheet has. */
const MAX_COLUMNS = 16_384;

/** A name without what people vary when they type it. */
export const looseName = (name: string): string => name.normalize('NFKC').replace(/\s/g, '').toLowerCase();

export function columnsOf(layout: Layout, format: CsvFormat, path: string, report: ReadReport): CsvColumn[] {
  const { first } = layout;
  const refuse = (problem: string): KindlingError =>
    new KindlingError(
      'BAD_INPUT',
      `Cannot read ${path}, line ${first.line + 1}: ${problem} The line is \`${quoted(first.text.replaceAll(DAMAGE, REPLACEMENT))}\`.`,
    );
  if (first.fields.length > MAX_COLUMNS) {
    const message = `Cannot read ${path}: it has more than ${MAX_COLUMNS} columns. Read its lines with textFile().`;
    throw new KindlingError('TOO_LARGE', message);
  }
  const found =
    format.header === true ? headerNames(layout, format, refuse) : namesWithoutHeader(layout, format, refuse);
  const names = distinct(found, (name, renamed) =>
    report.warn('RENAMED_COLUMN', `found the column ${show(name)} twice in ${path}, and calls one ${show(renamed)}.`),
  );

  const columns = names.map((name): CsvColumn => ({ name, type: 'string' }));
  const wanted = new Set(format.columns.map(([name]) => name));
  for (const [name, type] of format.columns) {
    // A column that has no name in the header is asked for as ''.
    const fits = (each: string, i: number): boolean =>
      looseName(name === '' && format.header === true ? first.fields[i] : each) === looseName(name);
    const matches = names.includes(name) ? [name] : names.filter((each, i) => !wanted.has(each) && fits(each, i));
    if (matches.length > 1) {
      throw refuse(`the column ${show(name)} may be any of ${show(matches)}. Spell it in columns as the header does.`);
    }
    const index = names.indexOf(matches[0]);
    if (index < 0 || columns[index].name !== names[index]) {
      throw refuse(
        `there is no column ${show(name)} among ${show(names)}. Correct the option columns or, if this is not the ` +
          'header, pass skipLines, delimiter or header.',
      );
    }
    columns[index] = { name, type };
  }
  return columns;
}

function headerNames({ first, rows }: Layout, format: CsvFormat, refuse: (problem: string) => Error): string[] {
  if (!first.isClosed) throw refuse('a quote in the header is never closed. Close it, or pass { quote: false }.');
  if (first.text.includes(DAMAGE))
    throw refuse(`the header has bytes that are not valid in its encoding. ${NAME_THE_ENCODING} ${OR_REPLACE}`);
  const below = rows.find(({ isBlank }) => !isBlank);
  const isName = (field: string): boolean => /^\s*[^\s\d+.-]/.test(field) || /^\s*\d{4}\s*$/.test(field);
  const gaps = first.fields.slice(1).filter((name) => name.trim() === '').length;
  const looksGrouped =
    gaps > 0 &&
    below?.fields.length === first.fields.length &&
    below.fields.every(isName) &&
    rows
      .slice(1)
      .some(({ fields, isBlank }) => !isBlank && fields.some((field) => /^\s*-?\d/.test(field) && !isName(field)));
  if (looksGrouped && format.skipLines === undefined && format.columns.length === 0) {
    throw refuse(
      `it has empty names, and the next line looks like a header too. Pass { skipLines: ${below.line} } to take ` +
        `that one, or { skipLines: ${first.line} } to keep this one.`,
    );
  }
  // A sheet pads its rows with delimiters, which make columns without a name or a value.
  const width = Math.min(first.fields.length, Math.max(1, first.used, ...rows.map(({ used }) => used)));
  const keepsSpaces = (name: string): boolean => format.trim === false || first.text.includes(inQuotes(name));
  return first.fields.slice(0, width).map((name, i) => (keepsSpaces(name) ? name : name.trim()) || `_c${i}`);
}

function namesWithoutHeader(
  { first }: Layout,
  { header, columns }: CsvFormat,
  refuse: (problem: string) => Error,
): readonly string[] {
  if (typeof header !== 'boolean') return header;
  const number = columns.find(([name]) => /^(0|[1-9]\d{0,8})$/.test(name));
  if (number && columns.length > 1) {
    throw refuse(
      `the order of columns is lost, since JavaScript moves a key such as ${show(number[0])} to the front. List the names in the option header.`,
    );
  }
  const isPositional = columns.every(([name]) => /^_c\d+$/.test(name));
  return isPositional ? first.fields.map((_, i) => `_c${i}`) : columns.map(([name]) => name);
}

function distinct(names: readonly string[], onRename: (name: string, renamed: string) => void): string[] {
  const taken = new Set(names);
  const copies = new Map<string, number>();
  return names.map((name) => {
    let copy = (copies.get(name) ?? 0) + 1;
    while (copy > 1 && taken.has(`${name}_${copy}`)) copy++;
    copies.set(name, copy);
    if (copy === 1) return name;
    taken.add(`${name}_${copy}`);
    onRename(name, `${name}_${copy}`);
    return `${name}_${copy}`;
  });
}
