import { BoundedCache } from '#base/bounded-cache.js';
import type { Batch } from '#columns/batches/column.js';
import type { CsvFormat } from '#core/plan/file-formats.js';
import type { FileSplit } from '#core/plan/ops.js';
import type { Projection } from '#core/plan/projection.js';
import type { SplitReader } from '../io/format.js';
import { quoted, type ReadReport } from '../io/read-report.js';
import { type LineRange, TextInput } from '../text/input.js';
import { withoutFirstLines } from '../text/lines.js';
import { BatchBuilder } from './batch-builder.js';
import { RowBoundaries } from './boundaries.js';
import type { Table } from './cells.js';
import { ChunkReader } from './chunk-reader.js';
import { columnsOf } from './columns.js';
import { findLayout, type Layout, unitsRow } from './layout.js';
import { CsvParser } from './parser.js';
import { RowReader } from './rows.js';

/** How much of a file is searched for a value that settles the decimal mark or the order of dates. */
const SAMPLE_CHARS = 1 << 20;

/** What the splits that a thread has read of a file have found out. */
interface Findings {
  readonly conclusions: Map<string, unknown>;
  /** A row starts here, so the search for a later one need look no further back. */
  rowStart: number;
}

/** By file version and options. */
const findings = new BoundedCache<string, Findings>(64);

/** Unless it `scans`, the parser reads every record. The scanner is tested against that. */
export function csvReader(format: CsvFormat, projection: Projection, scans = true): SplitReader {
  return (file, split, report) => {
    const input = new TextInput(file, format, report);
    const layout = findLayout(input, format);
    return layout ? new CsvSplit(input, layout, format, report).batches(split, projection, scans) : [];
  };
}

function warnOfGuesses(layout: Layout, format: CsvFormat, path: string, report: ReadReport): void {
  const { first, title, rival } = layout;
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
  if (rival) {
    report.warn(
      'ONE_COLUMN',
      `read ${path} as one column. Confirm that with { delimiter: ',' } or, if \`${quoted(rival.first.text)}\` is ` +
        `its header, pass { skipLines: ${rival.first.line} }.`,
    );
  }
}

/** Reads the rows that start in one split. */
class CsvSplit {
  readonly #input: TextInput;
  readonly #layout: Layout;
  readonly #report: ReadReport;
  readonly #table: Table;
  readonly #findings: Findings;
  readonly #boundaries: RowBoundaries;
  /** The number of lines before the first row. */
  readonly #headLines: number;
  readonly #samples = new Map<number, string[]>();

  constructor(input: TextInput, layout: Layout, format: CsvFormat, report: ReadReport) {
    const { path, version } = input.file;
    const { first, dialect } = layout;
    this.#input = input;
    this.#layout = layout;
    this.#report = report;
    this.#findings = findings.get(JSON.stringify([version, format]), () => ({ conclusions: new Map(), rowStart: 0 }));
    this.#boundaries = new RowBoundaries(input, dialect, format.maxLineBytes);
    if (format.header === true) this.#headLines = first.line + first.lineCount;
    else this.#headLines = format.keepsEmptyRows ? layout.skippedLines : first.line;
    this.#table = {
      format,
      columns: columnsOf(layout, format, path, report),
      delimiter: dialect.delimiter,
      sample: (index) => this.#samples.get(index) ?? this.#readSample(index),
      isAllSampled: input.isSplittable && input.file.size <= SAMPLE_CHARS,
      firstValues: (index) =>
        layout.rows.flatMap(({ fields }) => (fields.length >= this.#table.columns.length ? [fields[index]] : [])),
      find: (index, test) => this.#find(index, test),
      conclusions: this.#findings.conclusions,
    };
    warnOfGuesses(layout, format, path, report);
  }

  *batches(split: FileSplit, projection: Projection, scans: boolean): Generator<Batch> {
    const input = this.#input;
    const range = this.#rangeOf(split);
    if (range === undefined) return;
    const lines = input.isSplittable ? 0 : this.#headLines;
    const rows = new RowReader(input, this.#layout, this.#table, this.#report, { offset: range.from, lines });
    const reader = new ChunkReader(rows, scans ? this.#builder(projection) : undefined, lines);
    for (const chunk of input.chunks(range, reader)) yield* reader.batchesOf(chunk);
    let end = range.to;
    if (rows.parser.waitingBytes > 0 && end < input.file.size) {
      end = this.#boundaries.endOfRow(range.to);
      for (const chunk of input.chunks({ from: range.to, to: end }, reader)) yield* reader.batchesOf(chunk);
    }
    yield* reader.end();
    if (end < input.file.size) this.#findings.rowStart = end;
    else rows.noteTotals(reader.lastRow() ?? {});
  }

  /** It ends at a line start, and the last row may go on beyond that. */
  #rangeOf(split: FileSplit): LineRange | undefined {
    const input = this.#input;
    const lines = input.rangeOf(split);
    if (lines === undefined || !input.isSplittable) return lines;
    let firstRow = input.firstByte;
    for (let line = 0; line < this.#headLines; line++) firstRow = input.lineStartAfter(firstRow);
    const { rowStart } = this.#findings;
    const known = rowStart <= lines.from ? Math.max(rowStart, firstRow) : firstRow;
    const from = this.#boundaries.rowStartFrom(lines.from, known);
    return { from, to: Math.max(from, lines.to) };
  }

  #builder(projection: Projection): BatchBuilder {
    const { format, columns } = this.#table;
    const { dialect, first } = this.#layout;
    const width = columns.length;
    const header = format.header === true && width > 1 ? first.text : undefined;
    const { padRows, keepsEmptyRows } = format;
    const rules = { dialect, width, header, padRows, keepsEmptyRows, maxRowBytes: format.maxLineBytes };
    // A job may read thousands of small files.
    const mostRows = this.#input.isSplittable ? Math.ceil(this.#input.file.size / width) : Infinity;
    return new BatchBuilder(this.#table, rules, projection, mostRows);
  }

  /** Reads either the typed columns or the others, which are seldom asked for. */
  #readSample(index: number): string[] {
    const { columns } = this.#table;
    const isString = columns[index].type === 'string';
    const indexes = [...columns.keys()].filter((each) => (columns[each].type === 'string') === isString);
    const values = indexes.map((): string[] => []);
    for (const { fields, count } of this.#records(SAMPLE_CHARS))
      for (let i = 0; i < indexes.length; i++) values[i].push(indexes[i] < count ? fields[indexes[i]] : '');
    for (const [i, each] of indexes.entries()) this.#samples.set(each, values[i]);
    return values[indexes.indexOf(index)];
  }

  #find(index: number, test: (text: string) => boolean): string | undefined {
    for (const { fields, count } of this.#records(Infinity))
      if (index < count && test(fields[index])) return fields[index];
    return undefined;
  }

  /** Gives the parser at each record that has enough fields, from the first row of the file on. */
  *#records(mostChars: number): Generator<CsvParser> {
    const { columns, format } = this.#table;
    const parser = new CsvParser(this.#layout.dialect);
    let chars = 0;
    function* parsed(): Generator<CsvParser> {
      while (parser.next()) if (parser.count >= columns.length || format.padRows) yield parser;
    }
    for (const text of withoutFirstLines(this.#input.all(), this.#headLines)) {
      parser.feed(text);
      yield* parsed();
      if ((chars += text.length) > mostChars || parser.waitingBytes > format.maxLineBytes) return;
    }
    parser.end();
    yield* parsed();
  }
}
