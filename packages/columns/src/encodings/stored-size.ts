// Whether rows of a column can be added to a buffer column by column, and how much they would fill it.
import { MAX_TREE_DEPTH } from '#closures/values/snapshot.js';
import { ArrayColumn, type Column, RangeColumn, ReorderedColumn, RepeatedColumn } from '../batches/column.js';
import { fieldsOf, ListColumn, RecordColumn } from '../batches/nested.js';
import { BigIntColumn, BooleanColumn, DateColumn, Float64Column, Int32Column } from '../batches/numbers.js';
import { DictionaryColumn, Utf8Column } from '../batches/utf8.js';
import { NullableColumn, RowState, SelectedColumn } from '../batches/views.js';
import type { LaneContext } from './lane.js';
import { MAX_RECORD_WIDTH, MAX_SHAPES } from './records.js';
import { isSafeBigInt } from './scalars.js';
import { itemsIn, lengthBetween, rowsWithValues, totalLength, valuesAt } from './selection.js';
import { StringColumn } from './strings.js';

/** The row numbers of more items would take too much memory. */
const MAX_LISTED_ITEMS = 1 << 20;
const REFUSED = Number.NaN;
const FIXED_SIZE = [Int32Column, Float64Column, BigIntColumn, BooleanColumn, RangeColumn];

/**
 * At least what the rows would add to `context.bytes`. It is NaN if they must be added one by one, because one of them
 * might have to be packed whole.
 */
export function storedBytes(context: LaneContext, root: Column, chosen: Int32Array): number {
  let shapes = context.mostShapes;
  const sumOf = (fields: readonly Column[], rows: Int32Array, depth: number): number =>
    fields.reduce((sum, field) => sum + 8 * rows.length + bytesOf(field, rows, depth + 1), 0);
  const bytesOf = (column: Column, rows: Int32Array, depth: number): number => {
    if (rows.length === 0 || FIXED_SIZE.some((kind) => column instanceof kind)) return 0;
    if (column instanceof StringColumn) return lengthBetween(column.offsets, rows);
    if (column instanceof Utf8Column) return totalLength(column.starts, column.ends, rows);
    if (column instanceof DictionaryColumn)
      return bytesOf(column.dictionary.entries, valuesAt(column.codes, rows), depth);
    if (column instanceof SelectedColumn) return bytesOf(column.source, valuesAt(column.rows, rows), depth);
    if (column instanceof RepeatedColumn) return rows.length * bytesOfScalar(column.value);
    if (column instanceof ArrayColumn || column instanceof ReorderedColumn) return bytesOfScalars(column, rows);
    if (column instanceof NullableColumn)
      return hasOthers(column, rows) ? REFUSED : bytesOf(column.values, rowsWithValues(column.states, rows), depth);
    if (depth > MAX_TREE_DEPTH) return REFUSED;
    if (column instanceof DateColumn) return bytesOf(column.times, rows, depth);
    if (column instanceof ListColumn) {
      const items = lengthBetween(column.offsets, rows);
      if (items > MAX_LISTED_ITEMS) return REFUSED;
      return 8 * items + bytesOf(column.items, itemsIn(column.offsets, rows), depth + 1);
    }
    if (column instanceof RecordColumn)
      return ++shapes <= MAX_SHAPES && hasLane(context, column) ? sumOf(column.fields, rows, depth) : REFUSED;
    const fields = fieldsOf(column);
    return fields === undefined ? REFUSED : sumOf(fields, rows, depth);
  };
  return bytesOf(root, chosen, 0);
}

const KNOWN_LEAVES = [
  ...FIXED_SIZE,
  StringColumn,
  Utf8Column,
  DictionaryColumn,
  RepeatedColumn,
  ArrayColumn,
  ReorderedColumn,
];

/** Whether a column is made only of the classes that are known here. */
export function isKnown(column: Column): boolean {
  if (KNOWN_LEAVES.some((kind) => column instanceof kind)) return true;
  if (column instanceof SelectedColumn) return isKnown(column.source);
  if (column instanceof NullableColumn) return [column.values, column.others ?? column.values].every(isKnown);
  if (column instanceof DateColumn) return isKnown(column.times);
  if (column instanceof ListColumn) return isKnown(column.items);
  return (column instanceof RecordColumn ? column.fields : fieldsOf(column))?.every(isKnown) ?? false;
}

function bytesOfScalar(value: unknown): number {
  if (typeof value === 'string') return value.length;
  if (typeof value === 'bigint') return isSafeBigInt(value) ? 0 : REFUSED;
  return typeof value === 'number' || typeof value === 'boolean' || value === null || value === undefined ? 0 : REFUSED;
}

function bytesOfScalars(column: Column, rows: Int32Array): number {
  let bytes = 0;
  for (let i = 0; i < rows.length && !Number.isNaN(bytes); i++) bytes += bytesOfScalar(column.at(rows[i]));
  return bytes;
}

function hasOthers({ states, others }: NullableColumn, rows: Int32Array): boolean {
  if (others !== undefined) for (let i = 0; i < rows.length; i++) if (states[rows[i]] === RowState.other) return true;
  return false;
}

function hasLane({ classRegistry }: LaneContext, { names, prototype }: RecordColumn): boolean {
  if (names.length > MAX_RECORD_WIDTH || (prototype !== undefined && !classRegistry.isPlainClass(prototype)))
    return false;
  // An instance without fields goes through the codec, as it does row by row.
  if (names.length === 0 && prototype !== undefined) return false;
  // An object has each key once, and those that are integers first.
  if (!names.some((name) => /^\d/.test(name))) return new Set(names).size === names.length;
  const keys = Object.keys(Object.fromEntries(names.map((name) => [name, 0])));
  return names.every((name, i) => name === keys[i]);
}
