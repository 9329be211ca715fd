import { KindlingError, show } from '#base/errors.js';
import type { Batch } from '#columns/batches/column.js';
import { objectMaker } from '#columns/batches/object-maker.js';
import { batchFrom } from '#columns/batches/row-batches.js';
import type { CsvFormat } from '#core/plan/file-formats.js';
import type { FileSplit } from '#core/plan/ops.js';
import type { SplitReader } from '../io/format.js';
import { type BadRow, quoted, type ReadReport, unsettledRow } from '../io/read-report.js';
import { type LineRange, TextInput } from '../text/input.js';
import { withoutFirstLines } from '../text/lines.js';
import { RowBoundaries } from './boundaries.js';
import { BadCell, cellReader } from './cells.js';
import { columnsOf } from './columns.js';
import { findLayout, type Layout, unitsRow } from './layout.js';
import { CsvParser } from './parser.js';

/** How much of a file is searched for a value that settles the decimal mark or the order of dates. */
const SAMPLE_CHARS = 1 << 20;

const TOTALS = /^\s*(grand |sub)?(totals?|sum|summe|gesamt)\b/i;

export function csvReader(format: CsvFormat): SplitReader {
  return (file, split, report) => {
    const input = new TextInput(file, format, report);
    const layout = findLayout(input, format);
    return layout ? new CsvSplit(input, layout, format, report).batches(split) : [];
  };
}

/** Reads the rows that start in one split. */
class CsvSplit {
  readonly #input: TextInput;
  readonly #layout: Layout;
  readonly #format: CsvFormat;
  readonly #report: ReadReport;
  readonly #parser: CsvParser;
  readonly #width: number;
  readonly #makeRow: (fields: readonly string[]) => object;
  /** The number of lines before the first row. */
  readonly #headLines: number;
  #sample: string[][] | undefined;
  /** Where the parser started: so many lines after an offset. */
  #origin = { offset: 0, lines: 0 };
  #lastRow: object | undefined;

  constructor(input: TextInput, layout: Layout, format: CsvFormat, report: ReadReport) {
    const { path } = input.file;
    const { first, title, dialect } = layout;
    this.#input = input;
    this.#layout = layout;
    this.#format = format;
    this.#report = report;
    this.#parser = new CsvParser(dialect);
    this.#headLines = first.line + (format.header === true ? first.lineCount : 0);
    const columns = columnsOf(layout, format, path, report);
    const table = {
      format,
      columns,
      delimiter: dialect.delimiter,
      sample: () => (this.#sample ??= this.#readSample()),
    };
    this.#width = columns.length;
    this.#makeRow = objectMaker(
      columns.map(({ name }) => name),
      columns.map((_, index) => cellReader(table, index)),
    );
    const units = format.header === true && format.columns.length === 0 ? unitsRow(layout) : undefined;
    if (units) {
      const row = `line ${units.line + 1} of ${path}, \`${quoted(units.text)}\``;
      report.warn(
        'UNITS_ROW',
        `read ${row}, as data. If it holds units, filter it out. If it is the header, pass { skipLines: ${units.line} }.`,
      );
    }
    if (title.length > 0) {
      report.warn(
        'SKIPPED_TITLE',
        `took line ${first.line + 1} of ${path} as its header, and \`${quoted(title[0].text)}\` above it as a title. ` +
          `Confirm that with { skipLines: ${first.line} }, or correct it.`,
      );
    }
  }

  *batches(split: FileSplit): Generator<Batch> {
    const input = this.#input;
    const range = this.#rangeOf(split);
    if (range === undefined) return;
    const lines = input.isSplittable ? 0 : this.#headLines;
    this.#origin = { offset: range.from, lines };
    const parser = this.#parser;
    for (const text of withoutFirstLines(input.read(range), lines)) {
      parser.feed(text);
      yield* batchFrom((rows) => this.#parseInto(rows));
      this.#checkSize(parser.waitingBytes, parser.lineCount, () => parser.rest);
    }
    parser.end();
    yield* batchFrom((rows) => this.#parseInto(rows));
    if (range.to >= input.file.size) this.#noteTotals();
  }

  #rangeOf(split: FileSplit): LineRange | undefined {
    const input = this.#input;
    const lines = input.rangeOf(split);
    if (lines === undefined || !input.isSplittable) return lines;
    let firstRow = input.firstByte;
    for (let line = 0; line < this.#headLines; line++) firstRow = input.lineStartAfter(firstRow);
    const boundaries = new RowBoundaries(input, this.#layout.dialect, this.#format.maxLineBytes);
    const from = boundaries.rowStartFrom(lines.from, firstRow);
    return { from, to: lines.to === Infinity ? Infinity : boundaries.rowStartFrom(lines.to, from) };
  }

  #parseInto(rows: unknown[]): void {
    const parser = this.#parser;
    const width = this.#width;
    const makeRow = this.#makeRow;
    // The last name is compared, since the first may follow a byte-order mark.
    let lastName = this.#format.header === true && width > 1 ? this.#layout.first.fields[width - 1] : undefined;
    while (parser.next()) {
      if (parser.isBlank()) continue;
      if (parser.fields[width - 1] === lastName && this.#noteRepeatedHeader()) lastName = undefined;
      // A character takes at most three bytes.
      if (parser.length * 3 > this.#format.maxLineBytes)
        this.#checkSize(Buffer.byteLength(parser.text), 0, () => parser.text);
      if ((parser.count !== width || parser.fault !== undefined) && !this.#mend()) continue;
      try {
        rows.push(makeRow(parser.fields));
      } catch (thrown) {
        if (!(thrown instanceof BadCell)) throw thrown;
        const row = this.#badRow(thrown.problem, thrown.remedy);
        if (thrown.isAmbiguous) throw unsettledRow(row);
        this.#report.reject(row);
      }
    }
    this.#lastRow = (rows.at(-1) as object | undefined) ?? this.#lastRow;
  }

  /** Whether an unusual record can be made into a row. Otherwise it is rejected. */
  #mend(): boolean {
    const { fields, count, fault, lineCount } = this.#parser;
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
    const remedy =
      count < width
        ? 'If the missing fields are empty, pass { padRows: true }.'
        : `A value with ${show(dialect.delimiter)} in it needs quotes. If the header was misread, pass skipLines or delimiter.`;
    this.#report.reject(
      this.#badRow(`it has ${count} field${count === 1 ? '' : 's'}, but ${expected} ${width}`, remedy),
    );
    return false;
  }

  #badRow(problem: string, remedy: string): BadRow {
    const { text, line } = this.#parser;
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
      `Cannot read ${this.#input.file.path}, ${this.#placeOf(this.#parser.line + linesAhead, false)}: the row is ` +
        `longer than ${maxLineBytes} bytes, most likely because a quote is never closed. It starts with ` +
        `\`${quoted(textOf())}\`. Close the quote, pass { quote: false }, or raise the option maxLineBytes.`,
    );
  }

  #readSample(): string[][] {
    const parser = new CsvParser(this.#layout.dialect);
    const sample: string[][] = [];
    let chars = 0;
    for (const text of withoutFirstLines(this.#input.all(), this.#headLines)) {
      parser.feed(text);
      while (parser.next())
        if (parser.count >= this.#width || this.#format.padRows) sample.push(parser.fields.slice(0, parser.count));
      if ((chars += text.length) > SAMPLE_CHARS) break;
    }
    return sample;
  }

  /** Files that were joined end to end have their headers within. */
  #noteRepeatedHeader(): boolean {
    const { text } = this.#parser;
    if (text.trim() !== this.#layout.first.text.trim()) return false;
    const message = `read a repeat of the header of ${this.#input.file.path}, \`${quoted(text)}\`, as data. If files were joined, read them apart, or filter it out.`;
    this.#report.warn('REPEATED_HEADER', message);
    return true;
  }

  #noteTotals(): void {
    const values = Object.values(this.#lastRow ?? {});
    const label = values.find((value) => value !== '' && value !== null);
    if (typeof label !== 'string' || !TOTALS.test(label) || values.length < 2) return;
    const message = `read the last row of ${this.#input.file.path}, ${show(label)}, as data. If it holds totals, filter it out.`;
    this.#report.warn('TOTALS_ROW', message);
  }
}
