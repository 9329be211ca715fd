// The content of a combine table while its rows come in columns. Keys are numbered a stretch at a time and stay in
// typed arrays. So do the combiners, for as long as their functions are compiled and they keep a flat shape.
import { compileOnce } from '#base/compile.js';
import { ArrayColumn, BATCH_ROWS, type Column, PairColumn, ReorderedColumn } from '#columns/batches/column.js';
import { SelectedColumn } from '#columns/batches/views.js';
import { STRETCH_ITEMS } from '#columns/memory/scratch.js';
import { sizeOf } from '#columns/memory/size.js';
import type { CombinerKernel, CompiledCombiner } from '#compiler/kernels/combiner.js';
import type { TableSink } from '#compiler/loops/sink.js';
import type { ColumnKeyIndex } from '../keys/key-index.js';
import { FlatCombiners } from './flat-combiners.js';

type Owner = Pick<TableSink, 'create' | 'merge' | 'combiners' | 'keep'>;

type MergeBoxed = (values: Column, ids: Int32Array, first: number, from: number, to: number, owner: Owner) => void;

const MERGE_BOXED = `return (values, ids, first, from, to, owner) => {
  const { combiners } = owner, create = owner.create.call, merge = owner.merge.call;
  for (let i = from; i < to; i++) {
    const id = ids[i - first], value = values.at(i);
    if (id === combiners.length) combiners.push(create(owner.keep(value)));
    else {
      const result = merge(combiners[id], value);
      combiners[id] = typeof result === 'object' && result === value ? owner.keep(result) : result;
    }
  }
};`;

/** A slow row builds a combiner and takes it apart again. Past this share of them, real combiners cost less. */
const MAX_SLOW_SHARE = 1 / 16;
const FREE_SLOW_ROWS = 256;

export class ColumnarTable {
  readonly #index: ColumnKeyIndex;
  readonly #owner: Owner;
  readonly #ids = new Int32Array(BATCH_ROWS);
  /** It is dropped once the combiners have become real values for good. */
  #compiled: CompiledCombiner | undefined;
  #flat: FlatCombiners | undefined;
  #values: Column | undefined;
  #kernel: CombinerKernel | undefined;
  #boxedKernel: MergeBoxed | undefined;
  #rows = 0;
  #slowRows = 0;
  /** The ID of the last row's key, or -1 if that key was new. */
  lastId = -1;

  /** Real combiners are kept in the owner's array. `index` must have the key of each that is there. */
  constructor(index: ColumnKeyIndex, owner: Owner, compiled: CompiledCombiner | undefined) {
    this.#index = index;
    this.#owner = owner;
    this.#compiled = compiled;
  }

  get size(): number {
    return this.#index.size;
  }

  keyAt(id: number): unknown {
    return this.#index.keys.at(id);
  }

  combinerAt(id: number): unknown {
    return this.#flat ? this.#flat.get(id) : this.#owner.combiners[id];
  }

  combinerBytesAt(id: number): number {
    return this.#flat?.bytesAt(id) ?? sizeOf(this.#owner.combiners[id]);
  }

  /** Call it before `addRows`, for each batch. */
  startBatch(values: Column): void {
    this.#values = values;
    this.#kernel = this.#compiled?.kernelFor(values);
    const shape = this.#kernel?.shape;
    if (shape === undefined || (this.#flat && !this.#flat.hasShape(shape))) this.box();
    else if (this.#flat === undefined) {
      const flat = new FlatCombiners(shape);
      if (this.#owner.combiners.every((combiner, id) => flat.trySet(id, combiner))) {
        this.#flat = flat;
        this.#owner.combiners.length = 0;
      } else this.box();
    }
  }

  /** Takes up to `BATCH_ROWS` rows. Gives the first whose key does not fit the index, or `to`. */
  addRows(keys: Column, from: number, to: number): number {
    const [ids, values, sizeBefore] = [this.#ids, this.#values as Column, this.size];
    const end = this.#index.identify(keys, from, to, ids);
    this.#flat?.reserve(this.size);
    this.#rows += end - from;
    for (let row = from; row < end; ) {
      const stop = Math.min(end, row + STRETCH_ITEMS);
      this.#flat?.prefetch(ids, row - from, stop - from);
      if (this.#flat && this.#kernel) row = this.#kernel.merge(ids, from, row, stop, this.#flat);
      else {
        this.#mergeBoxed()(values, ids, from, row, stop, this.#owner);
        row = stop;
      }
      if (row < stop) this.#mergeSlowly(ids[row - from], values.at(row++));
    }
    const last = ids[end - from - 1];
    this.lastId = last >= sizeBefore && ids.indexOf(last) === end - from - 1 ? -1 : last;
    return end;
  }

  #mergeBoxed(): MergeBoxed {
    const { create, merge } = this.#owner;
    return (this.#boxedKernel ??= compileOnce<MergeBoxed>(`merge ${create.code} ${merge.code}`, {}, () => MERGE_BOXED));
  }

  /** Takes one row. Gives false, and does nothing, if its key does not fit the index. */
  tryAdd(key: unknown, value: unknown): boolean {
    const { size } = this;
    const id = this.#index.idOf(key);
    if (id < 0) return false;
    this.lastId = id === size ? -1 : id;
    this.#mergeSlowly(id, value);
    return true;
  }

  #mergeSlowly(id: number, value: unknown): void {
    const owner = this.#owner;
    const [create, merge] = [owner.create.call, owner.merge.call];
    const isNew = id === (this.#flat?.size ?? owner.combiners.length);
    const result = isNew ? create(owner.keep(value)) : merge(this.combinerAt(id), value);
    this.#slowRows++;
    if (!this.isMostlySlow && this.#flat?.trySet(id, result)) return;
    this.box();
    owner.combiners[id] = !isNew && typeof result === 'object' && result === value ? owner.keep(result) : result;
  }

  get isMostlySlow(): boolean {
    return this.#slowRows > FREE_SLOW_ROWS + this.#rows * MAX_SLOW_SHARE;
  }

  /** Makes the combiners real values in the owner's array, for good. */
  box(): void {
    const flat = this.#flat;
    this.#flat = this.#compiled = undefined;
    if (flat === undefined) return;
    const column = flat.toColumn(undefined);
    for (let id = 0; id < flat.size; id++) this.#owner.combiners.push(column.at(id));
  }

  /** The keys with their combiners, in hash order if `ordered`. */
  entries(ordered: boolean): PairColumn {
    const { keys } = this.#index;
    const { combiners } = this.#owner;
    const order = ordered ? this.#index.idsByHash() : undefined;
    const values =
      this.#flat?.toColumn(order) ?? (order ? new ReorderedColumn(combiners, order) : new ArrayColumn(combiners));
    return new PairColumn(order ? new SelectedColumn(keys, order) : keys, values);
  }

  clear(): void {
    this.#index.clear();
    this.#flat?.clear();
  }
}
