// Gives the rows of a file the columns that its folders hold.
import { KindlingError, show } from '#base/errors.js';
import { ArrayColumn, type Batch, type Column, RepeatedColumn } from '#columns/batches/column.js';
import { RecordColumn } from '#columns/batches/nested.js';
import { DateColumn, Float64Column } from '#columns/batches/numbers.js';
import { batchFrom } from '#columns/batches/row-batches.js';
import { NullableColumn, RowState } from '#columns/batches/views.js';
import { isRecord } from '#core/files/arguments.js';
import type { ReadFormat } from '#core/plan/file-formats.js';
import type { FolderColumn, FolderValue } from '#core/plan/ops.js';
import type { Projection } from '#core/plan/projection.js';

/** The format with only those of its columns that are to be looked for in the files. */
export function keepingColumns(format: ReadFormat, isInFile: (name: string) => boolean): ReadFormat {
  if (format.type === 'csv') return { ...format, columns: format.columns.filter(([name]) => isInFile(name)) };
  return format.type === 'parquet' ? { ...format, columns: format.columns?.filter(isInFile) } : format;
}

/** A folder's value takes the place of a field with the same name, as in Spark and DuckDB. */
export class FolderFields {
  readonly #path: string;
  readonly #columns: readonly FolderColumn[];
  /** The order of all fields, if the user chose one. */
  readonly #order: readonly string[] | undefined;

  constructor(path: string, columns: readonly FolderColumn[], format: ReadFormat, projection: Projection) {
    this.#path = path;
    this.#columns = columns.filter(([name]) => projection?.has(name) ?? true);
    this.#order = format.type === 'parquet' ? format.columns : undefined;
  }

  *addTo(batches: Iterable<Batch>): Generator<Batch> {
    for (const { rows, from, to } of batches) {
      const typed = this.#tryExtend(rows, from, to);
      if (typed !== undefined) yield { rows: typed, from, to };
      else {
        yield* batchFrom((extended) => {
          for (let row = from; row < to; row++) extended.push(this.#extendRow(rows.at(row)));
        });
      }
    }
  }

  #tryExtend(rows: Column, from: number, to: number): Column | undefined {
    if (rows instanceof RecordColumn) {
      const fields = new Map(rows.names.map((name, i) => [name, rows.fields[i]]));
      for (const [name, value] of this.#columns) fields.set(name, repeated(value, to));
      const names = this.#order?.filter((name) => fields.has(name)) ?? [...fields.keys()];
      return new RecordColumn(
        names,
        names.map((name) => fields.get(name) as Column),
      );
    }
    if (!(rows instanceof NullableColumn && rows.values instanceof RecordColumn)) return undefined;
    const others: unknown[] = new Array(to);
    for (let row = from; row < to; row++) {
      if (rows.states[row] === RowState.value) continue;
      const other = rows.at(row);
      if (!isRecord(other)) return undefined;
      others[row] = this.#extendRow(other);
    }
    return new NullableColumn(this.#tryExtend(rows.values, from, to) as Column, rows.states, new ArrayColumn(others));
  }

  /** The row is a reader's own, so it may be changed. */
  #extendRow(row: unknown): unknown {
    if (!isRecord(row)) {
      const message =
        `Cannot read ${this.#path}: the row ${show(row)} is no object, so it cannot take the columns of its folders. ` +
        "Read the files with a pattern that ends in '/**', and { withPath: true }.";
      throw new KindlingError('BAD_INPUT', message);
    }
    for (const [name, given] of this.#columns) {
      const value = given instanceof Date ? new Date(given) : given;
      if (name !== '__proto__') row[name] = value;
      else Object.defineProperty(row, name, { value, writable: true, enumerable: true, configurable: true });
    }
    return row;
  }
}

/** Each row gets a Date of its own, which a function may change. */
function repeated(value: FolderValue, length: number): Column {
  if (!(value instanceof Date)) return new RepeatedColumn(value);
  return new DateColumn(new Float64Column(new Float64Array(length).fill(value.getTime())));
}
