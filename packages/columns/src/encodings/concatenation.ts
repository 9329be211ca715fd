// Stretches of several columns, taken as one list of rows.

import { type Batch, type Column, PairColumn } from '../batches/column.js';
import { TupleColumn } from '../batches/nested.js';
import { DateColumn, Float64Column, Int32Column } from '../batches/numbers.js';
import { InterleavedColumn } from './decode.js';
import type { SortField, Texts } from './lane.js';
import { counting, gathered, joined, type Numbers } from './numbers.js';
import { StringColumn } from './strings.js';

export const rowsInBatches = (batches: readonly Batch[]): number =>
  batches.reduce((sum, { from, to }) => sum + to - from, 0);

/** The same stretches of a column that lies within each of these. */
function within<Outer extends Column>(batches: readonly Batch[], inner: (outer: Outer) => Column): Batch[] {
  return batches.map(({ rows, from, to }) => ({ rows: inner(rows as Outer), from, to }));
}

export const keysOf = (pairs: readonly Batch[]): Batch[] => within<PairColumn>(pairs, ({ keys }) => keys);
export const valuesOf = (pairs: readonly Batch[]): Batch[] => within<PairColumn>(pairs, ({ values }) => values);

/** A copy of the rows, if all are numbers. */
export function numbersIn(batches: readonly Batch[]): Numbers | undefined {
  if (!batches.every(({ rows }) => rows instanceof Int32Column || rows instanceof Float64Column)) return undefined;
  return joined(batches.map(({ rows, from, to }) => (rows as Int32Column).values.subarray(from, to)));
}

/** The rows at the positions in `order`. Numbers are copied, and anything else is pointed at. */
export function reordered(batches: readonly Batch[], order: Int32Array): Column {
  const numbers = numbersIn(batches);
  if (numbers instanceof Int32Array) return new Int32Column(gathered(numbers, order, numbers));
  if (numbers !== undefined) return new Float64Column(gathered(numbers, order, numbers));
  const columnOf = new Int32Array(order.length);
  let at = 0;
  batches.forEach(({ from, to }, column) => {
    columnOf.fill(column, at, (at += to - from));
  });
  const rowOf = joined(batches.map(({ from, to }) => counting(to - from, from))) as Int32Array;
  return new InterleavedColumn(
    batches.map(({ rows }) => rows),
    gathered(columnOf, order, columnOf),
    gathered(rowOf, order, rowOf),
  );
}

const fieldsOf = (column: Column): readonly Column[] =>
  column instanceof PairColumn ? [column.keys, column.values] : column instanceof TupleColumn ? column.fields : [];

/** The fields that the rows sort by in the default order, most significant first, if all rows are of one type. */
export function sortFieldsIn(batches: readonly Batch[]): SortField[] | undefined {
  const numbers = numbersIn(batches);
  if (numbers !== undefined) return [numbers];
  if (batches.every(({ rows }) => rows instanceof StringColumn)) return [textsIn(batches)];
  if (batches.every(({ rows }) => rows instanceof DateColumn))
    return sortFieldsIn(within<DateColumn>(batches, ({ times }) => times));
  const first = fieldsOf(batches[0].rows);
  if (first.length === 0 || batches.some(({ rows }) => fieldsOf(rows).length !== first.length)) return undefined;
  const nested = first.map((_, field) => sortFieldsIn(within(batches, (tuples) => fieldsOf(tuples)[field])));
  return nested.every((fields) => fields !== undefined) ? nested.flat() : undefined;
}

function textsIn(batches: readonly Batch[]): Texts {
  const offsets = new Int32Array(rowsInBatches(batches) + 1);
  let row = 0;
  const parts = batches.map(({ rows, from, to }) => {
    const { units, offsets: own } = rows as StringColumn;
    const shift = offsets[row] - own[from];
    for (let i = from; i < to; i++) offsets[++row] = own[i + 1] + shift;
    return { at: own[from] + shift, units: units.subarray(own[from], own[to]) };
  });
  const isWide = parts.some(({ units }) => units instanceof Uint16Array);
  const units = isWide ? new Uint16Array(offsets[row]) : new Uint8Array(offsets[row]);
  for (const part of parts) units.set(part.units, part.at);
  return { units, offsets };
}
