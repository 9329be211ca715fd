// Stretches of several columns, taken as one list of rows.

import { type Batch, type Column, type PairColumn, RepeatedColumn } from '../batches/column.js';
import { fieldsOf, ListColumn, RecordColumn, tuplesOf } from '../batches/nested.js';
import {
  BigIntColumn,
  BooleanColumn,
  DateColumn,
  type Int32Column,
  isOfNumbers,
  type NumberColumn,
} from '../batches/numbers.js';
import { temporaryBytes, temporaryIntegers } from '../batches/temporary.js';
import { CHUNK_SLACK_BYTES } from '../batches/utf8.js';
import { NullableColumn, RowState, SelectedColumn } from '../batches/views.js';
import { append } from './bytes.js';
import { InterleavedColumn } from './decode.js';
import { copyShifted, counting, gathered, joined, type Numbers, numberColumn } from './numbers.js';
import { spread } from './spread.js';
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
  if (!batches.every(({ rows }) => isOfNumbers(rows))) return undefined;
  return joined(batches.map(({ rows, from, to }) => (rows as Int32Column).values.subarray(from, to)));
}

/** The rows at the positions in `order`, which the result may keep. */
export const reordered = (batches: readonly Batch[], order: Int32Array): Column => inOrder(concatenate(batches), order);

/** The same for what `concatenate` gave. Numbers are moved in place, so the column is used up. */
export function inOrder(column: Column, order: Int32Array): Column {
  if (isOfNumbers(column)) return numberColumn(gathered(column.values, order, column.values));
  if (column instanceof DateColumn) return new DateColumn(inOrder(column.times, order));
  if (column instanceof BigIntColumn) return new BigIntColumn(inOrder(column.numbers, order) as NumberColumn);
  if (column instanceof RecordColumn)
    return new RecordColumn(
      column.names,
      column.fields.map((field) => inOrder(field, order)),
      column.prototype,
    );
  const fields = fieldsOf(column);
  if (fields !== undefined) return tuplesOf(fields.map((field) => inOrder(field, order)));
  return column instanceof RepeatedColumn ? column : new SelectedColumn(column, order);
}

function viewOf(batches: readonly Batch[]): InterleavedColumn {
  const columnOf = new Int32Array(rowsInBatches(batches));
  let at = 0;
  batches.forEach(({ from, to }, column) => {
    columnOf.fill(column, at, (at += to - from));
  });
  const rowOf = joined(batches.map(({ from, to }) => counting(to - from, from))) as Int32Array;
  return new InterleavedColumn(
    batches.map(({ rows }) => rows),
    columnOf,
    rowOf,
  );
}

/** V8 has no string of twice this length. */
const MAX_JOINED_UNITS = 1 << 28;

/**
 * The rows of all batches as one column, from row 0 on. What has the same type in all of them is copied into
 * temporary arrays, field by field. The rest is pointed at, so the batches must stay valid.
 */
export function concatenate(batches: readonly Batch[]): Column {
  const filled = batches.filter(({ from, to }) => from < to);
  return typedConcatenation(filled) ?? viewOf(filled);
}

function typedConcatenation(batches: readonly Batch[]): Column | undefined {
  const numbers = numbersIn(batches);
  if (numbers !== undefined) return numberColumn(numbers);
  const first = batches[0].rows;
  if (first instanceof RepeatedColumn && all(batches, RepeatedColumn, ({ value }) => Object.is(value, first.value)))
    return first;
  if (batches.some(({ rows }) => rows instanceof NullableColumn || isMissing(rows))) return nullablesIn(batches);
  if (all(batches, StringColumn))
    return rowsInBatches(itemsOf(batches)) > MAX_JOINED_UNITS ? undefined : stringsIn(batches);
  if (all(batches, DateColumn)) return new DateColumn(concatenate(within<DateColumn>(batches, ({ times }) => times)));
  if (all(batches, BigIntColumn))
    return new BigIntColumn(concatenate(within<BigIntColumn>(batches, (rows) => rows.numbers)) as NumberColumn);
  if (all(batches, BooleanColumn))
    return new BooleanColumn(
      Buffer.concat(batches.map(({ rows, from, to }) => (rows as BooleanColumn).values.subarray(from, to))),
    );
  if (all(batches, ListColumn)) return new ListColumn(offsetsIn(batches), concatenate(itemsOf(batches)));
  if (first instanceof RecordColumn && all(batches, RecordColumn, (records) => haveOneShape(records, first))) {
    const fields = first.names.map((_, i) => concatenate(within<RecordColumn>(batches, (rows) => rows.fields[i])));
    return new RecordColumn(first.names, fields, first.prototype);
  }
  const fields = fieldsOf(first);
  if (fields === undefined || batches.some(({ rows }) => fieldsOf(rows)?.length !== fields.length)) return undefined;
  return tuplesOf(fields.map((_, i) => concatenate(within(batches, (tuples) => (fieldsOf(tuples) as Column[])[i]))));
}

function all<Kind extends Column>(
  batches: readonly Batch[],
  kind: new (...parts: never[]) => Kind,
  fits: (column: Kind) => boolean = () => true,
): boolean {
  return batches.every(({ rows }) => rows instanceof kind && fits(rows));
}

const haveOneShape = (a: RecordColumn, b: RecordColumn): boolean =>
  a.prototype === b.prototype && a.names.length === b.names.length && a.names.every((name, i) => name === b.names[i]);

const isMissing = (column: Column): boolean =>
  column instanceof RepeatedColumn && (column.value === null || column.value === undefined);

function nullablesIn(batches: readonly Batch[]): Column | undefined {
  const states = new Uint8Array(rowsInBatches(batches));
  const present: Batch[] = [];
  /** How many rows of `present` come before each row. */
  const before = new Int32Array(states.length + 1);
  let at = 0;
  for (const { rows, from, to } of batches) {
    const end = at + to - from;
    if (isMissing(rows)) {
      states.fill(rows.at(from) === null ? RowState.null : RowState.undefined, at, end);
      before.fill(before[at], at, end + 1);
    } else {
      if (rows instanceof NullableColumn) states.set(rows.states.subarray(from, to), at);
      present.push({ rows: rows instanceof NullableColumn ? rows.values : rows, from, to });
      before.set(counting(to - from + 1, before[at]), at);
    }
    at = end;
  }
  if (present.length === 0 || states.includes(RowState.other)) return undefined;
  return new NullableColumn(spread(concatenate(present), before), states);
}

/** The stretches of items in stretches of lists, or of code units in stretches of strings. */
function itemsOf(batches: readonly Batch[]): Batch[] {
  return batches.map(({ rows, from, to }) => {
    const { offsets } = rows as ListColumn | StringColumn;
    return { rows: rows instanceof ListColumn ? rows.items : rows, from: offsets[from], to: offsets[to] };
  });
}

function offsetsIn(batches: readonly Batch[]): Int32Array {
  const offsets = temporaryIntegers(rowsInBatches(batches) + 1);
  let at = 0;
  for (const { rows, from, to } of batches) {
    const own = (rows as ListColumn | StringColumn).offsets;
    copyShifted(own, from + 1, to + 1, offsets, at + 1, offsets[at] - own[from]);
    at += to - from;
  }
  return offsets;
}

function stringsIn(batches: readonly Batch[]): StringColumn {
  const offsets = offsetsIn(batches);
  const parts = itemsOf(batches).map(({ rows, from, to }) => (rows as StringColumn).units.subarray(from, to));
  const length = offsets[offsets.length - 1];
  const units = parts.some((part) => part instanceof Uint16Array)
    ? new Uint16Array(length)
    : temporaryBytes(length + CHUNK_SLACK_BYTES).subarray(0, length);
  let at = 0;
  for (const part of parts) {
    append(units, part, at);
    at += part.length;
  }
  return new StringColumn(offsets, units);
}
