// Columns of Sets and Maps, as lists of their keys and of their values.
import { Column } from '../batches/column.js';
import { ListLane } from './arrays.js';
import type { ByteWriter } from './bytes.js';
import { type ColumnSource, Encoding, type Lane, type LaneContext } from './lane.js';

export class SetLane implements Lane {
  readonly #items: ListLane;

  constructor(context: LaneContext) {
    this.#items = new ListLane(context);
  }

  get length(): number {
    return this.#items.length;
  }

  tryAdd(set: ReadonlySet<unknown>, depth: number): boolean {
    return this.#items.tryAdd([...set], depth);
  }

  truncate(length: number): void {
    this.#items.truncate(length);
  }

  write(out: ByteWriter, rows: Int32Array): void {
    out.word(Encoding.set);
    this.#items.write(out, rows);
  }
}

export class MapLane implements Lane {
  readonly #keys: ListLane;
  readonly #values: ListLane;

  constructor(context: LaneContext) {
    this.#keys = new ListLane(context);
    this.#values = new ListLane(context);
  }

  get length(): number {
    return this.#values.length;
  }

  tryAdd(map: ReadonlyMap<unknown, unknown>, depth: number): boolean {
    if (this.#keys.tryAdd([...map.keys()], depth) && this.#values.tryAdd([...map.values()], depth)) return true;
    this.#keys.truncate(this.length);
    return false;
  }

  truncate(length: number): void {
    this.#keys.truncate(length);
    this.#values.truncate(length);
  }

  write(out: ByteWriter, rows: Int32Array): void {
    out.word(Encoding.map);
    this.#keys.write(out, rows);
    this.#values.write(out, rows);
  }
}

class SetColumn extends Column {
  readonly #items: Column;

  constructor(items: Column) {
    super();
    this.#items = items;
  }

  at(row: number): Set<unknown> {
    return new Set(this.#items.at(row) as unknown[]);
  }
}

class MapColumn extends Column {
  readonly #keys: Column;
  readonly #values: Column;

  constructor(keys: Column, values: Column) {
    super();
    this.#keys = keys;
    this.#values = values;
  }

  at(row: number): Map<unknown, unknown> {
    const [keys, values] = [this.#keys.at(row), this.#values.at(row)] as unknown[][];
    const map = new Map<unknown, unknown>();
    for (let i = 0; i < keys.length; i++) map.set(keys[i], values[i]);
    return map;
  }
}

export const readSets = (source: ColumnSource, rows: number): Column => new SetColumn(source.column(rows));

export const readMaps = (source: ColumnSource, rows: number): Column =>
  new MapColumn(source.column(rows), source.column(rows));
