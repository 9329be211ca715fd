// Chooses the kind of index for a column of keys.
import { type Column, RepeatedColumn } from '#columns/batches/column.js';
import { DictionaryColumn, Utf8Column } from '#columns/batches/utf8.js';
import { NullableColumn, RowState, SelectedColumn } from '#columns/batches/views.js';
import { MAX_TUPLE_LENGTH } from '#columns/encodings/arrays.js';
import { StringColumn } from '#columns/encodings/strings.js';
import type { ColumnKeyIndex } from './column-key-index.js';
import { NUMBER_KINDS, NumberIndex } from './number-index.js';
import { fieldsOfTuples } from './selection.js';
import { StringIndex } from './string-index.js';
import { TupleIndex } from './tuple-index.js';

export type { ColumnKeyIndex };

const MAX_DEPTH = 3;

/** An empty index for keys like those of the column or, if its class does not tell, like the one at `row`. */
export function keyIndexFor(column: Column, row: number): ColumnKeyIndex | undefined {
  try {
    return indexFor(column, row, 0);
  } catch {
    // The caller meets the error again, when it takes this row in the ordinary way.
    return undefined;
  }
}

/** A row of -1 has no value to look at. */
function indexFor(column: Column, row: number, depth: number): ColumnKeyIndex | undefined {
  if (column instanceof Utf8Column || column instanceof DictionaryColumn || column instanceof StringColumn)
    return new StringIndex();
  if (column instanceof SelectedColumn) return indexFor(column.source, row < 0 ? row : column.rows[row], depth);
  if (column instanceof NullableColumn)
    return indexFor(column.values, row >= 0 && column.states[row] === RowState.value ? row : -1, depth);
  const kind = NUMBER_KINDS.find((each) => each.numbersIn(column) !== undefined);
  if (kind !== undefined) return new NumberIndex(kind, depth > 0);
  const fields = fieldsOfTuples(column);
  if (fields !== undefined) return indexForTuples(fields, row, depth);
  return indexForValue(row < 0 && !(column instanceof RepeatedColumn) ? null : column.at(row), depth);
}

function indexForValue(key: unknown, depth: number): ColumnKeyIndex | undefined {
  // Keys that may be missing are most often strings.
  if (typeof key === 'string' || key === null || key === undefined) return new StringIndex();
  if (Array.isArray(key)) {
    const fields = Array.from(key.slice(0, MAX_TUPLE_LENGTH + 1), (field) => new RepeatedColumn(field));
    return indexForTuples(fields, 0, depth);
  }
  const kind = NUMBER_KINDS.find((each) => each.numberOf(key) !== undefined);
  return kind && new NumberIndex(kind, depth > 0);
}

function indexForTuples(fields: readonly Column[], row: number, depth: number): ColumnKeyIndex | undefined {
  if (fields.length < 2 || fields.length > MAX_TUPLE_LENGTH || depth === MAX_DEPTH) return undefined;
  const indexes = fields.map((field) => indexFor(field, row, depth + 1));
  return indexes.every((index) => index !== undefined) ? new TupleIndex(indexes) : undefined;
}
