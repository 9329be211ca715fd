// Tells one column that has `|` or `;` in its values from a table that has a title above it.
import type { CsvFormat } from '#core/plan/file-formats.js';
import type { CsvRecord, Layout } from './layout.js';

const ONE_WORD = /^[\p{L}\p{N}_.-]+$/u;
const FEW_WORDS = /^\p{L}+( \p{L}+){0,2}$/u;
const LOWER_CASE_NAME = /^[a-z_][a-z\d_]*$/;
const COLUMN_NAME = /^ ?[\p{L}_]([\p{L}\p{N}_ ]*[\p{L}\p{N}_])?$/u;

const dataOf = ({ rows }: Layout): CsvRecord[] => rows.filter(({ isBlank }) => !isBlank);

/** `split` is the file under the delimiter in question, and `whole` is the same under a comma. */
export function isOneColumn(split: Layout, whole: Layout, format: CsvFormat): boolean {
  const { first, title, dialect } = split;
  const { delimiter } = dialect;
  const hasOneField = [...whole.title, whole.first, ...dataOf(whole)].every(({ fields }) => fields.length === 1);
  if (!hasOneField || delimiter === '\t') return false;
  // A sheet pads its rows with delimiters, also those of one cell.
  if (format.header !== true) return namesOneColumn(format) && first.used === first.fields.length;
  if (title.length === 0 || title[0].fields.length > 1 || standsOut(split)) return false;
  if (recurs(split)) return true;
  const last = title[title.length - 1];
  if (first.line > last.line + last.lineCount) return false;
  const [name] = title[0].fields;
  return ONE_WORD.test(name) || first.text.includes(`${delimiter} `) || (delimiter === '|' && FEW_WORDS.test(name));
}

/** The table that was decided against, if its header could well be one. */
export function rivalOf(split: Layout): Layout | undefined {
  const isPlausible = split.title.length > 0 && split.first.fields.every((field) => COLUMN_NAME.test(field));
  return isPlausible && !recurs(split) ? split : undefined;
}

function namesOneColumn({ header, columns }: CsvFormat): boolean {
  return Array.isArray(header) ? header.length === 1 : columns.length === 1 && !/^_c\d+$/.test(columns[0][0]);
}

/** Whether the would-be header differs from its rows: by words above numbers, or by names in lower case. */
function standsOut(split: Layout): boolean {
  const { first, title } = split;
  const data = dataOf(split);
  const headsNumbers = (name: string, i: number): boolean =>
    !/\d/.test(name) && 2 * data.filter(({ fields }) => /^\s*[-+]?\d/.test(fields[i] ?? '')).length > data.length;
  const hasNames = ({ fields }: CsvRecord): boolean => fields.every((field) => LOWER_CASE_NAME.test(field.trim()));
  return first.fields.some(headsNumbers) || (hasNames(first) && ![...title, ...data].some(hasNames));
}

/** Whether a piece of the would-be header is also a value in a row that is no repeat of it. */
function recurs(split: Layout): boolean {
  const pieces = new Set(split.first.fields.filter((field) => field.trim() !== ''));
  return dataOf(split).some(({ fields, text }) => text !== split.first.text && fields.some((each) => pieces.has(each)));
}
