// Kernels loop over consecutive rows, so the rows that a view selects are gathered first.
import { type Column, RepeatedColumn } from '#columns/batches/column.js';
import { fieldsOf, tuplesOf } from '#columns/batches/nested.js';
import { BigIntColumn, BooleanColumn, DateColumn, type Int32Column, isOfNumbers } from '#columns/batches/numbers.js';
import { DictionaryColumn, Utf8Column } from '#columns/batches/utf8.js';
import { NullableColumn, SelectedColumn } from '#columns/batches/views.js';
import { numberColumn, picked } from '#columns/encodings/numbers.js';
import { StringColumn, utf8Of } from '#columns/encodings/strings.js';

/** The column as spans of UTF-8, if it has them. */
export function spansOf(column: Column): Utf8Column | undefined {
  if (column instanceof StringColumn) return utf8Of(column);
  return column instanceof Utf8Column ? column : undefined;
}

export const wordsAt = (values: Int32Array, rows: Int32Array): Int32Array => picked(values, rows) as Int32Array;

function bytesAt(values: Uint8Array, rows: Int32Array): Uint8Array {
  const bytes = new Uint8Array(rows.length);
  for (let i = 0; i < rows.length; i++) bytes[i] = values[rows[i]];
  return bytes;
}

/** Those rows of a column, from row 0 on. Only the rows of an opaque column stay behind a `SelectedColumn`. */
export function select(column: Column, rows: Int32Array): Column {
  if (isOfNumbers(column)) return numberColumn(picked(column.values, rows));
  if (column instanceof DictionaryColumn) return new DictionaryColumn(wordsAt(column.codes, rows), column.dictionary);
  if (column instanceof BigIntColumn) return new BigIntColumn(select(column.numbers, rows) as Int32Column);
  if (column instanceof DateColumn) return new DateColumn(select(column.times, rows));
  if (column instanceof BooleanColumn) return new BooleanColumn(bytesAt(column.values, rows));
  if (column instanceof SelectedColumn) return select(column.source, wordsAt(column.rows, rows));
  if (column instanceof RepeatedColumn) return column;
  if (column instanceof NullableColumn) {
    const { values, states, others } = column;
    return new NullableColumn(select(values, rows), bytesAt(states, rows), others && new SelectedColumn(others, rows));
  }
  const spans = spansOf(column);
  if (spans) return new Utf8Column(spans.chunk, wordsAt(spans.starts, rows), wordsAt(spans.ends, rows), spans.interner);
  const fields = fieldsOf(column);
  return fields ? tuplesOf(fields.map((field) => select(field, rows))) : new SelectedColumn(column, rows);
}

/** A stretch of a view as a typed column, from row 0 on, unless the view's source is opaque. */
export function resolved({ source, rows }: SelectedColumn, from: number, to: number): Column | undefined {
  const column = select(source, rows.subarray(from, to));
  return column instanceof SelectedColumn ? undefined : column;
}
