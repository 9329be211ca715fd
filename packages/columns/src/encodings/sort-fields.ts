import { type Column, RepeatedColumn } from '../batches/column.js';
import { fieldsOf } from '../batches/nested.js';
import { BigIntColumn, BooleanColumn, DateColumn, isOfNumbers } from '../batches/numbers.js';
import { NullableColumn, RowState } from '../batches/views.js';
import type { SortField } from './lane.js';
import { StringColumn } from './strings.js';

/** The fields that a decoded column sorts by in the default order, most significant first, if it has one type. */
export function sortFieldsOf(column: Column): SortField[] | undefined {
  if (isOfNumbers(column)) return [column.values];
  if (column instanceof StringColumn) return [{ units: column.units, offsets: column.offsets }];
  if (column instanceof DateColumn) return sortFieldsOf(column.times);
  if (column instanceof BigIntColumn) return sortFieldsOf(column.numbers);
  if (column instanceof BooleanColumn) return [new Int32Array(column.values)];
  if (column instanceof RepeatedColumn) return column.value === null || column.value === undefined ? [] : undefined;
  if (column instanceof NullableColumn) return nullsFirst(column);
  const nested = fieldsOf(column)?.map(sortFieldsOf);
  return nested?.every((fields) => fields !== undefined) ? nested.flat() : undefined;
}

/** Rows that are null or undefined all tie. `spread` has left their strings empty, and their numbers are cleared here. */
function nullsFirst({ values, states }: NullableColumn): SortField[] | undefined {
  const hasValue = new Int32Array(states).map((state) => (state === RowState.value ? 1 : 0));
  const fields = sortFieldsOf(values)?.map((field) =>
    'units' in field ? field : field.map((number, row) => (hasValue[row] === 1 ? number : 0)),
  );
  return fields && [hasValue, ...fields];
}
