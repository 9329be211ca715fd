// Turns the text of a field into its column's type.
import { show } from '#base/errors.js';
import type { CsvFormat, CsvType } from '#core/plan/file-formats.js';
import type { CsvColumn } from './columns.js';
import { isoTime, mayStartWithYear, orderShownBy, SHORT_YEAR_FIRST, timeOf } from './dates.js';
import {
  type DecimalMark,
  DecimalMarks,
  hasTwoReadings,
  isFaithful,
  markShownBy,
  numberText,
  plainNumber,
} from './numbers.js';

export type CellReader = (text: string) => unknown;

/** Thrown for a field that is not of its type. It is no Error, since a stack for each skipped row would be slow. */
export class BadCell {
  readonly problem: string;
  readonly remedy: string;
  /** The value may be right, but can be read in two ways. */
  readonly isAmbiguous: boolean;

  constructor(problem: string, remedy: string, isAmbiguous = false) {
    this.problem = problem;
    this.remedy = remedy;
    this.isAmbiguous = isAmbiguous;
  }
}

export interface Table {
  readonly format: CsvFormat;
  readonly delimiter: string;
  readonly columns: readonly CsvColumn[];
  /** A column's values in the first rows of the file, whichever split asks, so that all come to the same conclusions. */
  sample(index: number): readonly string[];
  /** Whether the sample is the whole file. */
  readonly isAllSampled: boolean;
  /** The start of the sample, which takes no reading. */
  firstValues(index: number): readonly string[];
  /** The first value of a column that passes a test. It may read the whole file. */
  find(index: number, test: (text: string) => boolean): string | undefined;
  /** What has been concluded from the sample, by question. It outlives the split, since the sample is slow to read. */
  readonly conclusions: Map<string, unknown>;
}

/** The days of over twenty years. */
const KNOWN_DATES = 8192;
/** A longer text has a time of day, and so seldom repeats. It would also keep the chunk that it is a slice of alive. */
const MAX_KNOWN_DATE_CHARS = 12;

export const BOOLEANS = new Map([
  ...['true', 't', 'yes', 'y', '1'].map((word) => [word, true] as const),
  ...['false', 'f', 'no', 'n', '0'].map((word) => [word, false] as const),
]);

/** Nothing for a column of strings. It notes in `marks` what it finds out. */
export function cellReader(table: Table, index: number, marks = new DecimalMarks()): CellReader | undefined {
  const { name, type } = table.columns[index];
  if (type === 'string') return undefined;
  const read =
    type === 'date'
      ? dateReader(table, index)
      : type === 'boolean'
        ? booleanReader(name)
        : numberReader(table, index, marks);
  if (table.format.nullValues.length === 0) return read;
  const nulls = new Set(table.format.nullValues);
  return (text) => (nulls.has(text.trim()) ? null : read(text));
}

const subject = (text: string, name: string): string => `${show(text)} in the column ${show(name)}`;

function notA(what: string, text: string, name: string): BadCell {
  const remedy = "Read the column as a 'string' or, if this means no value, list it in the option nullValues.";
  return new BadCell(`${subject(text, name)} is not ${what}`, remedy);
}

/** What the values of a column give away or, if nothing, those of all columns of its types. `mixed` if they differ. */
function convention<T>(
  table: Table,
  index: number,
  types: readonly CsvType[],
  shownBy: (text: string) => T | undefined,
): T | 'mixed' | undefined {
  const shownIn = (column: number): T[] =>
    once(table, `${types} shown in ${column}`, () => {
      const found = new Set<T | undefined>();
      for (const text of new Set(table.sample(column))) found.add(shownBy(text));
      return [...found].filter((each) => each !== undefined);
    })();
  let shown = new Set(shownIn(index));
  if (shown.size === 0)
    shown = new Set(table.columns.flatMap(({ type }, i) => (types.includes(type) ? shownIn(i) : [])));
  return shown.size > 1 ? 'mixed' : [...shown][0];
}

/**
 * Whether a column that is read as strings holds only numbers, with decimal commas. It may hold lists, so it settles
 * nothing.
 */
function hintsAtComma(table: Table): boolean {
  return table.columns.some(({ type }, i) => {
    if (type !== 'string') return false;
    const values = table.sample(i);
    return (
      values.every((text) => text.trim() === '' || numberText(text, ',') !== undefined) &&
      values.some((text) => markShownBy(text) === ',')
    );
  });
}

function once<T>({ conclusions }: Table, question: string, find: () => T): () => T {
  return () => {
    if (!conclusions.has(question)) conclusions.set(question, find());
    return conclusions.get(question) as T;
  };
}

function numberReader(table: Table, index: number, marks: DecimalMarks): CellReader {
  const { name, type } = table.columns[index];
  const { decimal } = table.format;
  const shownMark = once(table, `mark ${index}`, () => convention(table, index, ['number', 'bigint'], markShownBy));
  const isCommaHinted = once(table, 'comma', () => hintsAtComma(table));
  const doubtful = once(table, `doubtful ${index}`, () => table.find(index, hasTwoReadings));
  // The fast paths follow what the slow one finds. That changes no result.
  let markCode = -1;
  const first =
    decimal ??
    once(table, `first mark ${index}`, () => markShownBy(table.firstValues(index).find(markShownBy) ?? ''))();
  if (first !== undefined) allow(first);
  if (decimal !== undefined) marks.settle(decimal);

  function allow(mark: DecimalMark): void {
    marks.allow(mark);
    markCode = marks.settled || mark.charCodeAt(0);
  }

  /** The mark of a value that can be read in both ways, unless that is in doubt. */
  function assumedMark(text: string): DecimalMark | undefined {
    const shown = shownMark();
    if (shown !== undefined) return shown === 'mixed' ? undefined : shown;
    // Where decimals have a comma, spreadsheets separate with semicolons.
    return table.delimiter !== ';' && text.includes('.') && !isCommaHinted() ? '.' : undefined;
  }

  function settle(text: string): DecimalMark {
    const mark = assumedMark(text);
    if (mark === undefined) {
      const problem = `${subject(text, name)} may be ${numberText(text, '.')} or ${numberText(text, ',')}`;
      throw new BadCell(problem, "Say which, with { decimal: '.' } or { decimal: ',' }.", true);
    }
    marks.settle(mark);
    allow(mark);
    return mark;
  }

  /** A mark that contradicts the sample does harm only if the column has a value that can be read in both ways. */
  function check(text: string, mark: DecimalMark): void {
    if (!marks.allows(mark) && !table.isAllSampled && shownMark() !== mark) {
      const other = doubtful();
      if (other !== undefined && (assumedMark(other) ?? mark) !== mark) {
        throw new BadCell(
          `${subject(text, name)} has another decimal mark than the start of the file, so ${show(other)} may be ` +
            `${numberText(other, '.')} or ${numberText(other, ',')}`,
          "If exports were joined, read them apart. Otherwise say which is right, with { decimal: '.' } or { decimal: ',' }.",
          true,
        );
      }
    }
    allow(mark);
  }

  function spell(text: string): string | undefined {
    if (decimal !== undefined) return numberText(text, decimal);
    const withPoint = numberText(text, '.');
    if (!/[.,]/.test(text)) return withPoint;
    const withComma = numberText(text, ',');
    if (withPoint !== undefined && withComma !== undefined) return settle(text) === '.' ? withPoint : withComma;
    const spelled = withPoint ?? withComma;
    if (spelled !== undefined) check(text, withPoint === undefined ? ',' : '.');
    return spelled;
  }

  function readSlowly(text: string): number | bigint | null {
    if (text.trim() === '') return null;
    const spelled = spell(text);
    if (type === 'bigint') {
      if (spelled === undefined || !/^-?\d+(\.0*)?$/.test(spelled)) throw notA('a whole number', text, name);
      return BigInt(spelled.split('.')[0]);
    }
    if (spelled === undefined)
      throw notA(decimal ? `a number with the decimal mark '${decimal}'` : 'a number', text, name);
    const value = Number(spelled);
    if (isFaithful(spelled, value)) return value;
    // A whole double may print as the very digits that it differs from.
    const changed = Number.isInteger(value) ? BigInt(value) : value;
    throw new BadCell(`${subject(text, name)} would change to ${changed}`, "Read the column as 'bigint' or 'string'.");
  }

  if (type === 'bigint') return (text) => (/^-?\d{1,40}$/.test(text) ? BigInt(text) : readSlowly(text));
  return (text) => {
    const value = plainNumber(text, markCode, marks.settled !== 0);
    if (!Number.isNaN(value)) return value;
    if (text === '') return null;
    // What programs write for a double: too many digits for the above, and too many decimals to be thousands.
    return marks.allows('.') && /^-?\d{1,15}\.\d{4,30}$/.test(text) ? Number(text) : readSlowly(text);
  };
}

/** It is never skipped, since the dates around it that can be read in both ways would be swapped. */
function contradiction(what: string, order: 'dmy' | 'mdy'): BadCell {
  const [expected, found] = order === 'dmy' ? ['day', 'month'] : ['month', 'day'];
  return new BadCell(
    `${what} has its ${found} first, but the start of the file was read with the ${expected} first`,
    "If exports were joined, read them apart. Otherwise say which is right, with { dateOrder: 'dmy' } or { dateOrder: 'mdy' }.",
    true,
  );
}

function dateReader(table: Table, index: number): CellReader {
  const { name } = table.columns[index];
  const { dateOrder } = table.format;
  const shownOrder = once(table, `order ${index}`, () => convention(table, index, ['date'], orderShownBy));
  const isYearInDoubt = once(table, `year ${index}`, () => mayStartWithYear(table.sample(index)));

  function timeIn(text: string): number {
    if (dateOrder !== undefined) return timeOf(text, dateOrder);
    const dayFirst = timeOf(text, 'dmy');
    if (!/^\D*\d\d?[-/.] ?\d/.test(text.normalize('NFKC'))) return dayFirst;
    if (SHORT_YEAR_FIRST.test(text) && isYearInDoubt()) {
      const problem = `${subject(text, name)} may have its day or its year first`;
      throw new BadCell(problem, "Say which, with { dateOrder: 'dmy' } or { dateOrder: 'ymd' }.", true);
    }
    const monthFirst = timeOf(text, 'mdy');
    if (Object.is(dayFirst, monthFirst)) return dayFirst;
    // Where dates have dots, the day comes first.
    const order = shownOrder() ?? (/^\D*\d+\./.test(text) ? 'dmy' : undefined);
    if (order === 'dmy' || order === 'mdy') {
      const time = order === 'dmy' ? dayFirst : monthFirst;
      if (!Number.isNaN(time)) return time;
      throw contradiction(subject(text, name), order);
    }
    if (Number.isNaN(dayFirst) || Number.isNaN(monthFirst)) return Number.isNaN(dayFirst) ? monthFirst : dayFirst;
    const problem = `${subject(text, name)} may have its day or its month first`;
    throw new BadCell(problem, "Say which, with { dateOrder: 'dmy' } or { dateOrder: 'mdy' }.", true);
  }

  // Rows often have the same dates.
  const times = new Map<string, number>();
  let lastText = '';
  let lastTime = Number.NaN;

  function remember(text: string, time: number): number {
    if (times.size === KNOWN_DATES) times.clear();
    if (text.length <= MAX_KNOWN_DATE_CHARS) times.set(text, time);
    return time;
  }

  return (text) => {
    let time = isoTime(text);
    if (Number.isNaN(time)) {
      if (text.trim() === '') return null;
      time = text === lastText ? lastTime : (times.get(text) ?? remember(text, timeIn(text)));
      lastText = text;
      lastTime = time;
    }
    if (!Number.isNaN(time)) return new Date(time);
    if (!/^\s*\d{5}([.,]\d+)?\s*$/.test(text))
      throw notA(dateOrder ? `a date in the order '${dateOrder}'` : 'a date', text, name);
    throw new BadCell(
      `${subject(text, name)} is not a date, but may be a spreadsheet's serial number for one`,
      "Format the column as dates before saving it, or read it as a 'number' n and take new Date((n - 25569) * 864e5).",
    );
  };
}

function booleanReader(name: string): CellReader {
  return (text) => {
    if (text === 'true' || text === 'false') return text === 'true';
    const word = text.trim().toLowerCase();
    const value = word === '' ? null : BOOLEANS.get(word);
    if (value === undefined) throw notA('true or false', text, name);
    return value;
  };
}
