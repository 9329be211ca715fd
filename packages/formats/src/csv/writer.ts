import { show } from '#base/errors.js';
import type { Batch } from '#columns/batches/column.js';
import { RowState } from '#columns/batches/views.js';
import type { Field, FieldType } from '#core/plan/file-formats.js';
import type { PartReport, PartWriter } from '../io/format.js';
import type { PartFile } from '../io/part-file.js';
import { FieldNames, misfit } from '../tables/rows.js';
import { cellOf, kindOf, nounFor, UNKNOWN } from '../tables/schema.js';
import { type Shredded, Shredder } from '../tables/shredder.js';
import { Vector } from '../tables/vector.js';
import { type CsvWriteFormat, type Formulas, LineWriter } from './line-writer.js';

export interface CsvLayout {
  /** Where the rows start. Each has the columns that were known when it was written. */
  readonly headerBytes: number;
  readonly formulas: Formulas;
}

/** Without columns, it takes those of the first row for the header, and adds others at the end of later rows. */
export class CsvWriter implements PartWriter {
  readonly #part: PartFile;
  readonly #lines: LineWriter;
  readonly #fields: FieldNames;
  readonly #isInferred: boolean;
  /** Set if the user gave types. */
  readonly #kinds: readonly FieldType['kind'][] | undefined;
  readonly #shredder = new Shredder();
  /** The number of columns, or -1 until the header is written. */
  #width = -1;
  #headerBytes = 0;
  #isComplete = true;

  constructor(part: PartFile, format: CsvWriteFormat) {
    const { columns } = format;
    const kinds = columns?.map(([, { kind }]) => kind);
    this.#part = part;
    this.#lines = new LineWriter(part, format);
    this.#fields = new FieldNames(columns?.map(([name]) => name));
    this.#isInferred = columns === undefined;
    this.#kinds = kinds?.some((kind) => kind !== 'unknown') ? kinds : undefined;
    if (columns !== undefined) this.#noteColumns();
  }

  get maxBatchRows(): number {
    return this.#width < 0 ? 1 : Infinity;
  }

  write(row: unknown): void {
    const lines = this.#lines;
    const { names } = this.#fields;
    const values = this.#fields.valuesOf(row);
    if (names.length !== this.#width) this.#noteColumns();
    for (let i = 0; i < values.length; i++) {
      const value = this.#kinds === undefined ? values[i] : cellOf(values[i], this.#kinds[i], row);
      if (i > 0) lines.appendDelimiter();
      if (value === null || value === undefined) continue;
      if (this.#kinds !== undefined && kindOf(value) !== this.#kinds[i]) {
        const problem = `the column ${show(names[i])} holds ${show(value)}, not ${nounFor(this.#kinds[i])}.`;
        throw misfit(row, `${problem} Convert it first.`);
      }
      lines.appendValue(value, names[i], row);
    }
    lines.endLine(values.length);
  }

  tryWriteBatch(batch: Batch): boolean {
    const shredded = this.#shredder.tryShred(batch);
    if (shredded === undefined || shredded instanceof Vector) return false;
    const vectors = this.#fields.tryArrange(shredded);
    if (!vectors?.every((field, i) => this.#takes(field, i))) return false;
    for (let row = 0; row < batch.to - batch.from; row++) this.#writeRowOf(vectors, row);
    return true;
  }

  finish(): PartReport {
    if (this.#width < 0) this.#writeHeader();
    const { names } = this.#fields;
    const { formulas } = this.#lines;
    const warnings = this.#lines.warnings(names, formulas);
    if (!this.#isInferred) return { warnings };
    const columns = names.map((name): Field => [name, UNKNOWN]);
    const layout: CsvLayout = { headerBytes: this.#headerBytes, formulas };
    return { warnings, inference: { columns, isComplete: this.#isComplete, layout } };
  }

  #takes(field: Shredded | undefined, column: number): field is Vector | undefined {
    if (!(field instanceof Vector)) return field === undefined;
    return (
      field.kind === 'unknown' || (this.#lines.takes(field) && field.kind === (this.#kinds?.[column] ?? field.kind))
    );
  }

  #writeRowOf(vectors: readonly (Vector | undefined)[], row: number): void {
    const lines = this.#lines;
    const { names } = this.#fields;
    for (let i = 0; i < vectors.length; i++) {
      const vector = vectors[i];
      if (i > 0) lines.appendDelimiter();
      if (vector !== undefined && vector.states[row] === RowState.value) lines.appendNext(vector, names[i]);
    }
    lines.endLine(vectors.length);
  }

  #noteColumns(): void {
    const { length } = this.#fields.names;
    if (this.#width >= 0 || length === 0) this.#isComplete = false;
    if (this.#width < 0) this.#writeHeader();
    else if (this.#width <= 1) this.#lines.quoteAnyDelimiter(length === 1);
    this.#width = length;
  }

  #writeHeader(): void {
    this.#lines.writeHeader(this.#fields.names);
    this.#headerBytes = this.#part.position;
  }
}
