import { type Column, PairColumn, RepeatedColumn } from '../batches/column.js';
import { ListColumn, RecordColumn, TupleColumn } from '../batches/nested.js';
import { BigIntColumn, BooleanColumn, DateColumn, isOfNumbers, type NumberColumn } from '../batches/numbers.js';
import { NullableColumn, SelectedColumn } from '../batches/views.js';
import { numberColumn, picked } from './numbers.js';
import { StringColumn } from './strings.js';

/**
 * A column with gaps between its rows, which hold anything. `before` counts the rows that come before each position,
 * and ends with the number of all, which is at least one.
 */
export function spread(column: Column, before: Int32Array): Column {
  const rows = before[before.length - 1];
  if (rows === before.length - 1) return column;
  const nearest = before.slice(0, -1);
  nearest.fill(rows - 1, before.indexOf(rows));
  const bytesOf = (bytes: Uint8Array): Uint8Array => {
    const chosen = new Uint8Array(nearest.length);
    for (let i = 0; i < chosen.length; i++) chosen[i] = bytes[nearest[i]];
    return chosen;
  };
  const withGaps = (part: Column): Column => {
    if (isOfNumbers(part)) return numberColumn(picked(part.values, nearest));
    if (part instanceof StringColumn) return new StringColumn(picked(part.offsets, before) as Int32Array, part.units);
    if (part instanceof ListColumn) return new ListColumn(picked(part.offsets, before) as Int32Array, part.items);
    if (part instanceof DateColumn) return new DateColumn(withGaps(part.times));
    if (part instanceof BigIntColumn) return new BigIntColumn(withGaps(part.numbers) as NumberColumn);
    if (part instanceof BooleanColumn) return new BooleanColumn(bytesOf(part.values));
    if (part instanceof PairColumn) return new PairColumn(withGaps(part.keys), withGaps(part.values));
    if (part instanceof TupleColumn) return new TupleColumn(part.fields.map(withGaps));
    if (part instanceof RecordColumn) return new RecordColumn(part.names, part.fields.map(withGaps), part.prototype);
    if (part instanceof NullableColumn && part.others === undefined)
      return new NullableColumn(withGaps(part.values), bytesOf(part.states));
    return part instanceof RepeatedColumn ? part : new SelectedColumn(part, nearest);
  };
  return withGaps(column);
}
