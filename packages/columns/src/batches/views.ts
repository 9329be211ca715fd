// Columns that give the rows of another column, with exceptions or in another order.
import { Column, PairColumn } from './column.js';

/** What a row of a `NullableColumn` is. */
export const RowState = { value: 0, null: 1, undefined: 2, other: 3 } as const;

/** A typed column in which some rows are null, undefined, or of another type. `values` holds anything at those rows. */
export class NullableColumn extends Column {
  declare readonly values: Column;
  /** A `RowState` for each row. */
  declare readonly states: Uint8Array;
  /** Only the rows whose state is `other` are read from this. */
  declare readonly others: Column | undefined;

  constructor(values: Column, states: Uint8Array, others?: Column) {
    super();
    this.values = values;
    this.states = states;
    this.others = others;
  }

  at(row: number): unknown {
    const state = this.states[row];
    if (state === RowState.value) return this.values.at(row);
    if (state === RowState.other) return (this.others as Column).at(row);
    return state === RowState.null ? null : undefined;
  }
}

/** The rows of `source` at the positions in `rows`. */
export class SelectedColumn extends Column {
  declare readonly source: Column;
  declare readonly rows: Int32Array;

  constructor(source: Column, rows: Int32Array) {
    super();
    this.source = source;
    this.rows = rows;
  }

  at(row: number): unknown {
    return this.source.at(this.rows[row]);
  }
}

/** The rows as a column of keys and one of values, if they are held so. */
export function pairsOf(column: Column): PairColumn | undefined {
  if (!(column instanceof SelectedColumn)) return column instanceof PairColumn ? column : undefined;
  const pairs = pairsOf(column.source);
  if (pairs === undefined) return undefined;
  const keys = new SelectedColumn(pairs.keys, column.rows);
  return new PairColumn(keys, pairs.values === pairs.keys ? keys : new SelectedColumn(pairs.values, column.rows));
}
