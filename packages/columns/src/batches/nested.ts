// Columns of arrays and objects, which are made of further columns.
import { Column, PairColumn } from './column.js';
import { recordMaker } from './record-maker.js';

export class TupleColumn extends Column {
  declare readonly fields: readonly Column[];

  constructor(fields: readonly Column[]) {
    super();
    this.fields = fields;
  }

  at(row: number): unknown[] {
    const { fields } = this;
    const tuple: unknown[] = new Array(fields.length);
    for (let i = 0; i < fields.length; i++) tuple[i] = fields[i].at(row);
    return tuple;
  }
}

export function tuplesOf(fields: readonly Column[]): Column {
  return fields.length === 2 ? new PairColumn(fields[0], fields[1]) : new TupleColumn(fields);
}

/** The columns of a tuple's elements, if the rows are tuples. */
export function fieldsOf(column: Column): readonly Column[] | undefined {
  if (column instanceof PairColumn) return [column.keys, column.values];
  return column instanceof TupleColumn ? column.fields : undefined;
}

export class ListColumn extends Column {
  declare readonly offsets: Int32Array;
  declare readonly items: Column;

  constructor(offsets: Int32Array, items: Column) {
    super();
    this.offsets = offsets;
    this.items = items;
  }

  at(row: number): unknown[] {
    return this.items.slice(this.offsets[row], this.offsets[row + 1]);
  }
}

/** Objects with the same keys in the same order. Without a `prototype` they are plain. */
export class RecordColumn extends Column {
  declare readonly names: readonly string[];
  declare readonly fields: readonly Column[];
  declare readonly prototype: object | undefined;
  /** It is compiled for the first object, as many columns are only read field by field. */
  declare make: ((row: number) => object) | undefined;

  constructor(names: readonly string[], fields: readonly Column[], prototype?: object) {
    super();
    this.names = names;
    this.fields = fields;
    this.prototype = prototype;
    this.make = undefined;
  }

  at(row: number): object {
    this.make ??= recordMaker(this.names, this.fields, this.prototype);
    return this.make(row);
  }
}
