// Makes rows of the parser's records, one at a time. All that is refused or warned of in a record is decided here.
import { KindlingError, show } from '#base/errors.js';
import { objectMaker } from '#columns/batches/object-maker.js';
import type { CsvFormat } from '#core/plan/file-formats.js';
import { type BadRow, quoted, type ReadReport, unsettledRow } from '../io/read-report.js';
import { DAMAGE, damageIn } from '../text/damage.js';
import type { TextInput } from '../text/input.js';
import { BadCell, cellReader, type Table } from './cells.js';
import { hasUnnamedIndex, type Layout } from './layout.js';
import { CsvParser } from './parser.js';

const TOTALS = /^\s*(grand |sub)?(totals?|sum|summe|gesamt)\b/i;

/** Where a parser starts: so many lines after an offset. */
export interface Origin {
  readonly offset: number;
  readonly lines: number;
}

/** The row does not say whether its first field or a later one lacks a name, so the user must. */
function indexAdvice({ first, dialect }: Layout, { columns }: Table): string {
  const names = columns.map(({ name }) => name);
  const header = [names.includes('index') ? '_c0' : 'index', ...names].map((name) => show(name)).join(', ');
  return (
    'So have the other rows. If the first column is an index or row names, which R writes without a name, pass ' +
    `{ header: [${header}], skipLines: ${first.line + first.lineCount} }. ` +
    `Otherwise a value with ${show(dialect.delimiter)} in it needs quotes.`
  );
}

export class RowReader {
  readonly parser: CsvParser;
  /** It stays on once a chunk was damaged, since a record may go on into later chunks. */
  looksForDamage = false;
  readonly #input: TextInput;
  readonly #layout: Layout;
  readonly #format: CsvFormat;
  readonly #report: ReadReport;
  readonly #origin: Origin;
  readonly #width: number;
  readonly #makeRow: (fields: readonly string[]) => object;
  /** A repeat of the header is told by this, since the first name may follow a byte-order mark. */
  readonly #lastName: string | undefined;
  readonly #indexAdvice: string | undefined;
  /** In the current chunk. */
  #hasNotedHeader = false;

  constructor(input: TextInput, layout: Layout, table: Table, report: ReadReport, origin: Origin) {
    const { columns, format } = table;
    this.parser = new CsvParser(layout.dialect);
    this.#input = input;
    this.#layout = layout;
    this.#format = format;
    this.#report = report;
    this.#origin = origin;
    this.#width = columns.length;
    this.#makeRow = objectMaker(
      columns.map(({ name }) => name),
      columns.map((_, index) => cellReader(table, index)),
    );
    this.#lastName = format.header === true && this.#width > 1 ? layout.first.fields[this.#width - 1] : undefined;
    this.#indexAdvice = format.header === true && hasUnnamedIndex(layout) ? indexAdvice(layout, table) : undefined;
  }

  /** The row of the parser's record, unless that is blank or skipped. */
  row(): object | undefined {
    const { parser } = this;
    const width = this.#width;
    if (parser.isBlank() && !this.#keepsBlank()) return undefined;
    if (this.#lastName !== undefined && parser.fields[width - 1] === this.#lastName) this.#noteRepeatedHeader();
    // A character takes at most three bytes.
    if (parser.length * 3 > this.#format.maxLineBytes)
      this.#checkSize(Buffer.byteLength(parser.text), 0, () => parser.text);
    if ((parser.count !== width || parser.fault !== undefined) && !this.#mend()) return undefined;
    if (this.looksForDamage && parser.text.includes(DAMAGE)) {
      this.#report.reject({ ...this.#badRow('', ''), ...damageIn(parser.text) });
      return undefined;
    }
    try {
      return this.#makeRow(parser.fields);
    } catch (thrown) {
      if (!(thrown instanceof BadCell)) throw thrown;
      const row = this.#badRow(thrown.problem, thrown.remedy);
      if (thrown.isAmbiguous) throw unsettledRow(row);
      this.#report.reject(row);
      return undefined;
    }
  }

  /** The row of the first record in `text`, which is known to be good. */
  rowOf(text: string): object {
    const parser = new CsvParser(this.#layout.dialect);
    parser.feed(text);
    parser.next();
    return this.#makeRow(Array.from({ length: this.#width }, (_, i) => parser.fields[i] ?? ''));
  }

  /** Checks the size of a record whose quotes are still open. */
  endChunk(): void {
    const { parser } = this;
    this.#hasNotedHeader = false;
    this.#checkSize(parser.waitingBytes, parser.lineCount, () => parser.rest);
  }

  /** A blank line is a row of empty fields only where there is one column. */
  #keepsBlank(): boolean {
    const { count, fields } = this.parser;
    return this.#format.keepsEmptyRows && (count > 1 || (this.#width === 1 && fields[0] !== '\x1a'));
  }

  /** Whether an unusual record can be made into a row. Otherwise it is rejected. */
  #mend(): boolean {
    const { fields, count, fault, lineCount } = this.parser;
    const width = this.#width;
    if (fault === 'unclosed') {
      const remedy = 'Close it or, if the file does not use quoting, pass { quote: false }.';
      this.#report.reject(this.#badRow('a quote opens a field and does not close it', remedy), lineCount);
      return false;
    }
    if (fault === 'backslash') {
      this.#report.reject(this.#badRow('a quote has a backslash before it', "Pass { escape: '\\\\' }."));
      return false;
    }
    if (count >= width ? fields.slice(width, count).every((field) => field.trim() === '') : this.#format.padRows) {
      for (let i = count; i < width; i++) fields[i] = '';
      return true;
    }
    const { first, dialect } = this.#layout;
    const expected = this.#format.header === true ? `the header on line ${first.line + 1} has` : 'there should be';
    const problem = `it has ${count} field${count === 1 ? '' : 's'}, but ${expected} ${width}`;
    if (count === width + 1 && this.#indexAdvice !== undefined) {
      const row = this.#badRow(problem, this.#indexAdvice);
      // To skip such rows is no way out, since it leaves none.
      if (!this.#format.skipsBadRows) throw unsettledRow(row);
      this.#report.reject(row);
      return false;
    }
    const remedy =
      count < width
        ? 'If the missing fields are empty, pass { padRows: true }.'
        : `A value with ${show(dialect.delimiter)} in it needs quotes. If the header was misread, pass skipLines or delimiter.`;
    this.#report.reject(this.#badRow(problem, remedy));
    return false;
  }

  #badRow(problem: string, remedy: string): BadRow {
    const { text, line } = this.parser;
    return { path: this.#input.file.path, place: (cheaply) => this.#placeOf(line, cheaply), text, problem, remedy };
  }

  #placeOf(line: number, cheaply: boolean): string {
    return this.#input.placeOf(this.#origin.offset, this.#origin.lines + line, cheaply);
  }

  /** Never skipped, since later splits rely on the limit to tell where their rows start. */
  #checkSize(bytes: number, linesAhead: number, textOf: () => string): void {
    const { maxLineBytes } = this.#format;
    if (bytes <= maxLineBytes) return;
    throw new KindlingError(
      'TOO_LARGE',
      `Cannot read ${this.#input.file.path}, ${this.#placeOf(this.parser.line + linesAhead, false)}: the row is ` +
        `longer than ${maxLineBytes} bytes, most likely because a quote is never closed. It starts with ` +
        `\`${quoted(textOf())}\`. Close the quote, pass { quote: false }, or raise the option maxLineBytes.`,
    );
  }

  /** Files that were joined end to end have their headers within. */
  #noteRepeatedHeader(): void {
    const { text } = this.parser;
    if (this.#hasNotedHeader || text.trim() !== this.#layout.first.text.trim()) return;
    this.#hasNotedHeader = true;
    const message = `read a repeat of the header of ${this.#input.file.path}, \`${quoted(text)}\`, as data. If files were joined, read them apart, or filter it out.`;
    this.#report.warn('REPEATED_HEADER', message);
  }

  noteTotals(lastRow: object): void {
    const values = Object.values(lastRow);
    const label = values.find((value) => value !== '' && value !== null);
    if (typeof label !== 'string' || !TOTALS.test(label) || values.length < 2) return;
    const message = `read the last row of ${this.#input.file.path}, ${show(label)}, as data. If it holds totals, filter it out.`;
    this.#report.warn('TOTALS_ROW', message);
  }
}
