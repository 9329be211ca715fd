import { type Column, RepeatedColumn } from '#columns/batches/column.js';
import { NullableColumn, RowState, SelectedColumn } from '#columns/batches/views.js';
import { rowsBetween, rowsWithValues } from '#columns/encodings/selection.js';
import { orderByHash } from './hash-order.js';
import { resolved, select } from './selection.js';
import { ABSENT } from './stretches.js';

/** Stands for the ID of a key that the index cannot hold. */
export const UNFIT = -2;
/** Stands for the row that a kernel got to, if it does not know the column's class. */
export const UNKNOWN_COLUMN = -1;

/** Where IDs go: that of a row is written to `ids[row + offset]`. Unless it `adds`, a new key gets `ABSENT`. */
export interface Lookup {
  readonly ids: Int32Array;
  readonly offset: number;
  readonly adds: boolean;
}

/**
 * Numbers distinct keys of one kind 0, 1, 2 and so on, by first appearance, and keeps them in typed arrays. `null` and
 * `undefined` fit every kind. A key that does not fit may still equal one that does, as a Date with a property does, so
 * whoever meets one moves all keys to a `KeyTable`.
 */
export abstract class ColumnKeyIndex {
  #nullId = ABSENT;
  #undefinedId = ABSENT;
  #keys: Column | undefined;
  #sizeOfKeys = 0;

  abstract get size(): number;
  /** The memory that it holds, which `clear` does not give back. */
  abstract get bytes(): number;

  /** The ID of a key other than `null` and `undefined`. */
  protected abstract idOfValue(key: unknown, adds: boolean): number;
  /** Looks up rows without making their values, and gives the first that it leaves to `idOfValue`. */
  protected abstract lookUpTyped(keys: Column, from: number, to: number, lookup: Lookup): number;
  /** Gives the next ID to no key. */
  protected abstract skipId(): number;
  protected abstract typedKeys(): Column;
  protected abstract clearKeys(): void;

  /** By ID. It is valid until the next change. */
  get keys(): Column {
    if (this.#keys === undefined || this.#sizeOfKeys !== this.size) {
      this.#keys = this.#withMissing(this.typedKeys());
      this.#sizeOfKeys = this.size;
    }
    return this.#keys;
  }

  #withMissing(values: Column): Column {
    if (this.#nullId === ABSENT && this.#undefinedId === ABSENT) return values;
    const states = new Uint8Array(this.size);
    if (this.#nullId !== ABSENT) states[this.#nullId] = RowState.null;
    if (this.#undefinedId !== ABSENT) states[this.#undefinedId] = RowState.undefined;
    return new NullableColumn(values, states);
  }

  /** Writes each key's ID to `ids[row - from]`. Gives the first row that does not fit, where it stopped, or `to`. */
  identify(keys: Column, from: number, to: number, ids: Int32Array): number {
    return this.lookUp(keys, from, to, { ids, offset: 0 - from, adds: true });
  }

  /** As `identify`, but it adds no key and writes -1 for a new one. */
  find(keys: Column, from: number, to: number, ids: Int32Array): number {
    return this.lookUp(keys, from, to, { ids, offset: 0 - from, adds: false });
  }

  /** The ID of a key, which is added if it is new, or -1 if it does not fit. */
  idOf(key: unknown): number {
    try {
      return Math.max(-1, this.lookUpKey(key, true));
    } catch {
      return -1;
    }
  }

  /** The IDs in the order in which by-key operations give their keys. */
  idsByHash(): Int32Array {
    return orderByHash(this.keys, this.size);
  }

  clear(): void {
    this.#nullId = this.#undefinedId = ABSENT;
    this.#keys = undefined;
    this.clearKeys();
  }

  /** An ID, `ABSENT` or `UNFIT`. */
  lookUpKey(key: unknown, adds: boolean): number {
    if (key !== null && key !== undefined) return this.idOfValue(key, adds);
    if (key === null) return adds && this.#nullId === ABSENT ? (this.#nullId = this.skipId()) : this.#nullId;
    return adds && this.#undefinedId === ABSENT ? (this.#undefinedId = this.skipId()) : this.#undefinedId;
  }

  /** Gives the first row that does not fit, or `to`. */
  lookUp(keys: Column, from: number, to: number, lookup: Lookup): number {
    if (from === to) return to;
    if (keys instanceof NullableColumn) return this.#lookUpNullables(keys, from, to, lookup);
    if (keys instanceof RepeatedColumn) {
      const { ids, offset } = lookup;
      if (this.#lookUpEach(keys, from, from + 1, lookup) === from) return from;
      ids.fill(ids[from + offset], from + offset, to + offset);
      return to;
    }
    const selected = keys instanceof SelectedColumn ? resolved(keys, from, to) : undefined;
    if (selected) return from + this.lookUp(selected, 0, to - from, { ...lookup, offset: lookup.offset + from });
    for (let row = from; row < to; row++) {
      const reached = this.lookUpTyped(keys, row, to, lookup);
      if (reached === UNKNOWN_COLUMN) return this.#lookUpEach(keys, row, to, lookup);
      row = reached;
      if (row < to && this.#lookUpEach(keys, row, row + 1, lookup) === row) return row;
    }
    return to;
  }

  #lookUpEach(keys: Column, from: number, to: number, { ids, offset, adds }: Lookup): number {
    let row = from;
    try {
      for (; row < to; row++) {
        const id = this.lookUpKey(keys.at(row), adds);
        if (id === UNFIT) break;
        ids[row + offset] = id;
      }
    } catch {
      // The caller meets the error again, when it takes this row in the ordinary way.
    }
    return row;
  }

  #lookUpNullables(keys: NullableColumn, from: number, to: number, lookup: Lookup): number {
    for (let row = from; row < to; row++) {
      const end = this.#firstUnusual(keys.states, row, to, lookup.adds);
      row = this.#lookUpAmongMissing(keys, row, end, lookup);
      if (row < end || (row < to && this.#lookUpEach(keys, row, row + 1, lookup) === row)) return row;
    }
    return to;
  }

  /** The first row that has no typed value and may need a new ID. */
  #firstUnusual(states: Uint8Array, from: number, to: number, adds: boolean): number {
    let unusual = 1 << RowState.other;
    if (adds && this.#nullId === ABSENT) unusual |= 1 << RowState.null;
    if (adds && this.#undefinedId === ABSENT) unusual |= 1 << RowState.undefined;
    let row = from;
    while (row < to && ((unusual >> states[row]) & 1) === 0) row++;
    return row;
  }

  #lookUpAmongMissing({ values, states }: NullableColumn, from: number, to: number, lookup: Lookup): number {
    const rows = rowsWithValues(states, rowsBetween(from, to));
    if (rows.length === to - from) return this.lookUp(values, from, to, lookup);
    const { ids, offset, adds } = lookup;
    let fitting = this.lookUp(select(values, rows), 0, rows.length, { ids, offset: offset + from, adds });
    const end = fitting < rows.length ? rows[fitting] : to;
    // Backwards, so that no ID is overwritten before it has moved to its row.
    for (let row = end - 1; row >= from; row--) {
      const state = states[row];
      if (state === RowState.value) ids[row + offset] = ids[offset + from + --fitting];
      else ids[row + offset] = state === RowState.null ? this.#nullId : this.#undefinedId;
    }
    return end;
  }
}

/** Copies the IDs of a stretch to where those of the rows from `from` on go. */
export function deliver(staged: Int32Array, from: number, count: number, { ids, offset }: Lookup): void {
  ids.set(count === staged.length ? staged : staged.subarray(0, count), from + offset);
}
