import { BATCH_ROWS, type Batch } from '#columns/batches/column.js';
import { RecordColumn } from '#columns/batches/nested.js';
import type { Projection } from '#core/plan/projection.js';
import type { TextChunk } from '../text/chunk.js';
import { BatchText } from './batch-text.js';
import type { Table } from './cells.js';
import { type Field, StringField, TypedField } from './fields.js';
import { RECORD_LINES, RECORD_STARTS, type RecordRules, RecordScanner } from './scanner.js';

/** A table of many columns has batches of fewer rows. */
const MAX_BATCH_CELLS = 1 << 17;

/** Fills the columns of a batch: from bytes where records are ordinary, and with the parser's rows between them. */
export class BatchBuilder {
  /** How many lines and rows the last call of `addRecords` passed, and where the last of its rows starts. */
  readonly passed = { lines: 0, rows: 0, lastStart: 0 };
  readonly #scanner: RecordScanner;
  readonly #text: BatchText;
  readonly #capacity: number;
  readonly #names: string[] = [];
  readonly #wanted: Field[] = [];
  /** These are the wanted fields and all typed ones, since a bad cell counts even if nobody reads it. */
  readonly #read: Field[] = [];
  /** A bad cell wastes the rest of a scan, so scans are short while there are many. */
  #run: number;
  #rows = 0;

  /** No batch needs to be longer than `mostRows`. */
  constructor(table: Table, rules: RecordRules, projection: Projection, mostRows: number) {
    this.#scanner = new RecordScanner(rules);
    this.#text = new BatchText(rules.dialect.backslashEscapes);
    this.#capacity = Math.min(BATCH_ROWS, mostRows, Math.ceil(MAX_BATCH_CELLS / rules.width));
    this.#run = this.#scanner.maxRun;
    // Slicing is faster than interning, which pays only for a string that something goes on to hash or compare.
    const interns = projection !== undefined;
    for (const [index, { name, type }] of table.columns.entries()) {
      const isWanted = projection?.has(name) ?? true;
      if (type === 'string' && !isWanted) continue;
      const field =
        type === 'string'
          ? new StringField(table, index, this.#text, this.#capacity, interns)
          : new TypedField(table, index, this.#text, this.#capacity);
      this.#read.push(field);
      if (!isWanted) continue;
      this.#names.push(name);
      this.#wanted.push(field);
    }
  }

  get isFull(): boolean {
    return this.#rows === this.#capacity;
  }

  /** From here to `finish`, no other reader may run. */
  begin(chunk: TextChunk): void {
    this.#scanner.load(chunk);
    this.#text.begin(chunk);
    this.#rows = 0;
  }

  /** Goes on until the batch is full, the chunk ends or a record is unusual. Gives the position where that is. */
  addRecords(from: number): number {
    const { passed } = this;
    const scanner = this.#scanner;
    let at = from;
    passed.lines = passed.rows = 0;
    while (!this.isFull) {
      const most = Math.min(this.#run, this.#capacity - this.#rows);
      const found = scanner.scan(at, most);
      let count = found;
      for (const field of this.#read) count = field.take(this.#rows, count);
      this.#run = count < found ? (count >> 1) + 1 : Math.min(scanner.maxRun, 2 * this.#run);
      this.#rows += count;
      passed.rows += count;
      passed.lines += RECORD_LINES[count];
      if (count > 0) passed.lastStart = RECORD_STARTS[count - 1];
      at = RECORD_STARTS[count];
      if (count < most) break;
    }
    return at;
  }

  addRow(row: object): void {
    for (const [i, field] of this.#wanted.entries()) field.set(this.#rows, Reflect.get(row, this.#names[i]));
    this.#rows++;
  }

  /** The batch, unless it is empty. */
  *finish(): Generator<Batch> {
    const rows = this.#rows;
    if (rows === 0) return;
    const chunk = this.#text.finish();
    const columns = this.#wanted.map((field) => field.columnOf(rows, chunk));
    yield { rows: new RecordColumn(this.#names, columns), from: 0, to: rows };
  }
}
