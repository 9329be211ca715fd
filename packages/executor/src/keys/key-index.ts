// Chooses the kind of index for a column of keys.
import { type Column, RepeatedColumn } from '#columns/batches/column.js';
import { fieldsOf } from '#columns/batches/nested.js';
import { DictionaryColumn, Utf8Column } from '#columns/batches/utf8.js';
import { NullableColumn, RowState, SelectedColumn } from '#columns/batches/views.js';
import { MAX_TUPLE_LENGTH } from '#columns/encodings/arrays.js';
import { StringColumn } from '#columns/encodings/strings.js';
import type { ColumnKeyIndex } from './column-key-index.js';
import { NUMBER_KINDS, NumberIndex } from './number-index.js';
import { StringIndex } from './string-index.js';
import { TupleIndex } from './tuple-index.js';

export type { ColumnKeyIndex };

const MAX_DEPTH = 3;

interface Place {
  /** How many tuples the keys lie in. */
  readonly depth: number;
  readonly takesMinusZero: boolean;
}

/**
 * An empty index for keys like those of the column or, if its class does not tell, like the one at `row`. Unless it
 * `takesMinusZero`, equal keys that fit are the same in every way, so it does not matter which came first.
 */
export function keyIndexFor(column: Column, row: number, takesMinusZero = true): ColumnKeyIndex | undefined {
  try {
    return indexFor(column, row, { depth: 0, takesMinusZero });
  } catch {
    // The caller meets the error again, when it takes this row in the ordinary way.
    return undefined;
  }
}

/** A row of -1 has no value to look at. */
function indexFor(column: Column, row: number, place: Place): ColumnKeyIndex | undefined {
  if (column instanceof Utf8Column || column instanceof DictionaryColumn || column instanceof StringColumn)
    return new StringIndex();
  if (column instanceof SelectedColumn) return indexFor(column.source, row < 0 ? row : column.rows[row], place);
  if (column instanceof NullableColumn)
    return indexFor(column.values, row >= 0 && column.states[row] === RowState.value ? row : -1, place);
  const kind = NUMBER_KINDS.find((each) => each.numbersIn(column) !== undefined);
  if (kind !== undefined) return new NumberIndex(kind, place.takesMinusZero);
  const fields = fieldsOf(column);
  if (fields !== undefined) return indexForTuples(fields, row, place);
  return indexForValue(row < 0 && !(column instanceof RepeatedColumn) ? null : column.at(row), place);
}

function indexForValue(key: unknown, place: Place): ColumnKeyIndex | undefined {
  // Keys that may be missing are most often strings.
  if (typeof key === 'string' || key === null || key === undefined) return new StringIndex();
  if (Array.isArray(key)) {
    const fields = Array.from(key.slice(0, MAX_TUPLE_LENGTH + 1), (field) => new RepeatedColumn(field));
    return indexForTuples(fields, 0, place);
  }
  const kind = NUMBER_KINDS.find((each) => each.numberOf(key) !== undefined);
  return kind && new NumberIndex(kind, place.takesMinusZero);
}

function indexForTuples(fields: readonly Column[], row: number, place: Place): ColumnKeyIndex | undefined {
  if (fields.length < 2 || fields.length > MAX_TUPLE_LENGTH || place.depth === MAX_DEPTH) return undefined;
  // A field may be 0 in one key and -0 in the next, and its index has one place for both.
  const indexes = fields.map((field) => indexFor(field, row, { depth: place.depth + 1, takesMinusZero: false }));
  return indexes.every((index) => index !== undefined) ? new TupleIndex(indexes) : undefined;
}
