// Works out from a file's first lines what its delimiter is and where its table starts.
import { KindlingError, show } from '#base/errors.js';
import type { CsvFormat } from '#core/plan/file-formats.js';
import { quoted } from '../io/read-report.js';
import type { TextInput } from '../text/input.js';
import { nextLineStart, withoutFirstLines } from '../text/lines.js';
import { looseName } from './columns.js';
import { isOneColumn, rivalOf } from './one-column.js';
import { CsvParser } from './parser.js';
import { type Dialect, inQuotes } from './quotes.js';

export interface CsvRecord {
  readonly fields: readonly string[];
  readonly text: string;
  readonly line: number;
  readonly lineCount: number;
  readonly isBlank: boolean;
  readonly isSound: boolean;
  readonly isClosed: boolean;
  /** The number of fields up to the last that is not empty. */
  readonly used: number;
}

export interface Layout {
  readonly dialect: Dialect;
  /** The header, or the first row if there is none. */
  readonly first: CsvRecord;
  /** Some records after it. */
  readonly rows: readonly CsvRecord[];
  /** What stands above it, apart from blank lines. */
  readonly title: readonly CsvRecord[];
  /** The lines that `skipLines` or a `sep=` line put above the table. */
  readonly skippedLines: number;
  /** For one column: the table below a title that it might be instead. */
  readonly rival?: Layout | undefined;
}

/** Rarer characters first: a file that splits evenly at both has commas in its values. */
const DELIMITERS = ['\t', ';', '|', ','];
const SAMPLE_RECORDS = 100;
const SAMPLE_CHARS = 64 * 1024;
const MAX_UNIT_CHARS = 12;
const MAX_TITLE_RECORDS = 30;
/** A table with more records than this may be shorter than its title. */
const MIN_TABLE_RECORDS = 2;

const isFilled = (field: string): boolean => field.trim() !== '';
const countFilled = (records: readonly CsvRecord[]): number => records.filter(({ isBlank }) => !isBlank).length;
const isNumeric = (field: string): boolean => /^\s*[-+]?[\d.,]+\s*$/.test(field);

/** Nothing if the file has only blank lines, unless those are its rows. */
export function findLayout(input: TextInput, format: CsvFormat): Layout | undefined {
  refuseIfJson(input, format);
  const declared = declaredDelimiter(input);
  const skipped = Math.max(format.skipLines ?? 0, declared ? 1 : 0);
  const layoutWith = (delimiter: string, trim = format.trim ?? false): Layout | undefined => {
    const dialect = { delimiter, quote: format.quote, backslashEscapes: format.backslashEscapes, trim };
    const records = sampleRecords(input, skipped, dialect, format.maxLineBytes);
    const index = firstOfTable(records, format);
    if (index < 0) return undefined;
    const title = records.slice(0, index).filter(({ isBlank }) => !isBlank);
    return { dialect, first: records[index], rows: records.slice(index + 1), title, skippedLines: skipped };
  };

  const given = format.delimiter ?? declared;
  const candidates = (given ? [given] : DELIMITERS).map((delimiter) => layoutWith(delimiter));
  // Rows of bare delimiters are blank only under the right one.
  if (candidates.includes(undefined)) return undefined;
  const layout = given ? candidates[0]! : likeliest(candidates as Layout[], format, input.file.path);
  const { delimiter } = layout.dialect;
  const pieces = layout.first.text.split(delimiter).slice(1).filter(isFilled);
  const isSpaced = pieces.length > 0 && pieces.every((piece) => piece.startsWith(' '));
  const trims =
    format.trim === undefined &&
    format.header === true &&
    isSpaced &&
    !layout.first.fields.some((name) => name.includes(delimiter));
  return trims ? layoutWith(delimiter, true) : layout;
}

/** All of an array on one line would be a header, without any rows. */
function refuseIfJson({ file }: TextInput, { header, delimiter, skipLines }: CsvFormat): void {
  if (header !== true || delimiter !== undefined || skipLines !== undefined) return;
  if (!/^\s*\[\s*\{\s*"[^"]*"\s*:/.test(file.contentHead().toString())) return;
  throw new KindlingError('BAD_INPUT', `Cannot read ${file.path} as CSV: it is a JSON array. Read it with jsonFile().`);
}

/** Excel's `sep=;` on the first line. */
function declaredDelimiter(input: TextInput): string | undefined {
  const [text = ''] = input.all();
  return /^"?sep=([^"\\\r\n \x80-\uffff])"?[,;\t ]*[\r\n]*$/i.exec(text.slice(0, nextLineStart(text, 0)))?.[1];
}

function sampleRecords(input: TextInput, skipped: number, dialect: Dialect, maxRowBytes: number): CsvRecord[] {
  const parser = new CsvParser(dialect);
  const records: CsvRecord[] = [];
  let filled = 0;
  const take = (): void => {
    while (filled < SAMPLE_RECORDS && parser.next()) {
      const isBlank = parser.isBlank();
      if (!isBlank) filled++;
      else if (records.at(-1)?.isBlank) continue;
      const fields = parser.fields.slice(0, parser.count);
      const { text, line, lineCount, fault } = parser;
      const [isSound, isClosed] = [fault === undefined, fault !== 'unclosed'];
      // Nothing pads a row with spaces in quotes.
      const used =
        fields.findLastIndex((field) => isFilled(field) || (field !== '' && text.includes(inQuotes(field)))) + 1;
      records.push({ fields, text, line: skipped + line, lineCount, isBlank, isSound, isClosed, used });
    }
  };
  let chars = 0;
  for (const text of withoutFirstLines(input.all(), skipped)) {
    parser.feed(text);
    take();
    if (filled > 0) chars += text.length;
    else if (parser.waitingBytes > maxRowBytes) break;
    if (filled === SAMPLE_RECORDS || (filled > 1 && chars > SAMPLE_CHARS) || chars > maxRowBytes) return records;
  }
  parser.end();
  take();
  return records;
}

function holdsColumns({ fields }: CsvRecord, { columns, header }: CsvFormat): boolean {
  if (header !== true || columns.length === 0) return false;
  const names = new Set(fields.map(looseName));
  return columns.every(([name]) => names.has(looseName(name)));
}

function firstOfTable(records: readonly CsvRecord[], format: CsvFormat): number {
  const first = records.findIndex(({ isBlank }) => !isBlank);
  if (first < 0 && format.header !== true && format.keepsEmptyRows && records.length > 0) return 0;
  if (format.skipLines !== undefined || format.header !== true) return first;
  const top = records.slice(0, MAX_TITLE_RECORDS);
  const header = top.findIndex(
    (record, index) =>
      index > first &&
      !record.isBlank &&
      isTitleOf(record, records.slice(first, index)) &&
      record.fields.length === usualWidth(records.slice(index)) &&
      // Otherwise it is a file of one column, with a delimiter in a late value.
      countFilled(records.slice(index)) > Math.min(countFilled(records.slice(0, index)), MIN_TABLE_RECORDS),
  );
  if (header >= 0 && holdsColumns(records[header], format)) return header;
  const named = top.findIndex((record) => holdsColumns(record, format));
  return named >= 0 ? named : header >= 0 ? header : first;
}

/** A title is lines of one cell, or lines narrower than the table that an empty row sets apart from it. */
function isTitleOf(header: CsvRecord, above: readonly CsvRecord[]): boolean {
  if (header.used < 2 || header.fields.slice(0, header.used).every(isNumeric)) return false;
  // In `name,` or `name` above `Ann,1`, a column only lacks a name. A year may be one.
  const [, second] = header.fields;
  const isValue = header.fields.length === 2 && isNumeric(second) && !/^\s*(19|20)\d\d\s*$/.test(second);
  if (isValue && above.length === 1 && above[0].fields.length <= 2) return false;
  if (above.every(({ used }) => used <= 1)) return true;
  const isSetApart = above[above.length - 1].isBlank && !header.fields.some(isNumeric);
  // A record as wide as the table is a header itself, unless the sheet padded it.
  return isSetApart && above.every(({ used }) => used < header.used);
}

/** A first row that has, above a column of numbers, only such a thing as "kg" or "$", and no longer text. */
export function unitsRow({ rows }: Layout): CsvRecord | undefined {
  const [row, ...rest] = rows.filter(({ isBlank }) => !isBlank);
  if (rest.length < 2 || row.fields.some((field) => /^\s*-?\d/.test(field) || field.length > MAX_UNIT_CHARS))
    return undefined;
  const isUnit = (field: string, i: number): boolean =>
    isFilled(field) &&
    !/^(n\/?a|nan|null|none|[-?])$/i.test(field) &&
    rest.every(({ fields }) => isNumeric(fields[i] ?? ''));
  return row.fields.some(isUnit) ? row : undefined;
}

/** Whether each row has one field more than the header, and a first field of its own. */
export function hasUnnamedIndex({ first, rows }: Layout): boolean {
  const data = rows.filter(({ isBlank }) => !isBlank);
  const areWider = data.every(({ fields }) => fields.length === first.fields.length + 1);
  return data.length > 0 && areWider && new Set(data.map(({ fields }) => fields[0])).size === data.length;
}

function usualWidth(records: readonly CsvRecord[]): number {
  const counts = new Map<number, number>();
  for (const { fields, isBlank } of records) {
    if (!isBlank) counts.set(fields.length, (counts.get(fields.length) ?? 0) + 1);
  }
  return [...counts].reduce((best, each) => (each[1] > best[1] ? each : best))[0];
}

function likeliest(layouts: readonly Layout[], format: CsvFormat, path: string): Layout {
  const scored = layouts
    .filter(({ first }) => first.fields.length > 1)
    .map((layout) => ({ layout, score: scoreOf(layout, format) }))
    .sort((a, b) => compareScores(b.score, a.score));
  const [comma] = layouts.slice(-1);
  // If one column holds numbers, a comma in it is part of one.
  const oneColumn = format.columns[0]?.[1] === 'number' && comma.first.fields.length === 1 ? layouts[0] : comma;
  if (scored.length === 0) return oneColumn;
  const [best, second] = scored;
  if (!holdsColumns(best.layout.first, format)) {
    if (holdsColumns(comma.first, format)) return oneColumn;
    if (isOneColumn(best.layout, comma, format)) return { ...oneColumn, rival: rivalOf(best.layout) };
  }
  const isTsv = best.layout.dialect.delimiter === '\t';
  if (second && !isTsv && format.header === true && compareScores(best.score, second.score) === 0) {
    const [one, other] = [best, second].map(({ layout }) => show(layout.dialect.delimiter));
    throw new KindlingError(
      'BAD_INPUT',
      `Cannot read ${path}: its fields may be separated by ${one} or by ${other}. ` +
        `The header is \`${quoted(best.layout.first.text)}\`. Say which, as in { delimiter: ${one} }.`,
    );
  }
  return best.layout;
}

/** Criteria, the weightiest first. */
function scoreOf({ first, rows }: Layout, format: CsvFormat): number[] {
  const width = Array.isArray(format.header) ? format.header.length : first.fields.length;
  const fits = ({ fields, used, isSound }: CsvRecord): boolean =>
    isSound && used <= width && fields.length >= Math.max(2, Math.min(width, first.used));
  const data = rows.filter(({ isBlank }) => !isBlank);
  const share = [first, ...data].filter(fits).length / (data.length + 1);
  // A title with a comma in it looks like a header, but an empty row and a misfit follow it.
  const isTitle = data.length > 0 && !fits(data[0]) && (rows[0].isBlank || share <= 0.5);
  const isSolid = share >= 0.5 && !isTitle;
  // Without a header, decimal commas can outnumber the delimiters.
  const widthScore = format.header === true ? width : 0;
  // The wrong delimiter cuts through quoted names, and leaves their quotes lying about.
  const isTidy = first.fields.every((name) => !name.includes('"') || first.text.includes(inQuotes(name)));
  return [Number(holdsColumns(first, format)), Number(isSolid), -first.line, Number(isTidy), share, widthScore];
}

function compareScores(a: readonly number[], b: readonly number[]): number {
  const index = a.findIndex((score, i) => score !== b[i]);
  return index < 0 ? 0 : a[index] - b[index];
}
