// Columns of arrays: tuples, which share one length and have a column per position, and lists, which do not.

import type { Column } from '../batches/column.js';
import { ListColumn, tuplesOf } from '../batches/nested.js';
import type { ByteWriter } from './bytes.js';
import { type AnyLane, type ColumnSource, Encoding, type Lane, type LaneContext, type SortField } from './lane.js';
import { itemsIn, valuesAt } from './selection.js';
import { Spans } from './spans.js';

export const MAX_TUPLE_LENGTH = 8;

const isHole = (array: readonly unknown[], index: number): boolean => array[index] === undefined && !(index in array);

/** One column per field, all of the same length. */
export abstract class FieldsLane {
  length = 0;
  readonly fields: readonly AnyLane[];
  readonly #context: LaneContext;

  constructor(context: LaneContext, width: number) {
    this.#context = context;
    this.fields = Array.from({ length: width }, () => context.newColumn());
  }

  /** Ends a row whose first `added` fields went in: it counts if that is all of them, and is taken back otherwise. */
  protected endRow(added: number): boolean {
    if (added < this.fields.length) {
      this.truncate(this.length);
      return false;
    }
    this.#context.bytes += 8 * added;
    this.length++;
    return true;
  }

  /** Adds `count` rows, whose fields `add` puts in. */
  addFields(count: number, add: (field: AnyLane, index: number) => void): void {
    this.fields.forEach(add);
    this.#context.bytes += 8 * this.fields.length * count;
    this.length += count;
  }

  truncate(length: number): void {
    for (const field of this.fields) field.truncate(length);
    this.length = length;
  }

  arrange(order: Int32Array): void {
    for (const field of this.fields) field.arrange?.(order);
  }
}

export class TupleLane extends FieldsLane implements Lane {
  tryAdd(tuple: readonly unknown[], depth: number): boolean {
    const { fields } = this;
    let added = 0;
    while (added < fields.length && !isHole(tuple, added) && fields[added].tryAdd(tuple[added] as never, depth + 1))
      added++;
    return this.endRow(added);
  }

  /** Adds the first of the lists that are as long as these tuples, up to one that is not. */
  addLeadingLists({ offsets, items }: ListColumn, rows: Int32Array): void {
    let count = 0;
    while (count < rows.length && offsets[rows[count] + 1] - offsets[rows[count]] === this.fields.length) count++;
    const starts = valuesAt(offsets, rows.subarray(0, count));
    this.addFields(count, (field, index) =>
      field.addRows(
        items,
        starts.map((start) => start + index),
      ),
    );
  }

  write(out: ByteWriter, rows: Int32Array): void {
    writeTuples(out, this.fields, rows);
  }

  sortFields(): SortField[] | undefined {
    const nested = this.fields.map((field) => field.sortFields?.());
    return nested.every((fields) => fields !== undefined) ? nested.flat() : undefined;
  }
}

export function writeTuples(out: ByteWriter, fields: readonly Pick<Lane, 'write'>[], rows: Int32Array): void {
  out.word(Encoding.tuple);
  out.word(fields.length);
  for (const field of fields) field.write(out, rows);
}

export function readTuples(source: ColumnSource, rows: number): Column {
  const fields: Column[] = [];
  for (let left = source.input.word(); left > 0; left--) fields.push(source.column(rows));
  return tuplesOf(fields);
}

export class ListLane implements Lane {
  readonly #spans = new Spans();
  readonly #items: AnyLane;
  readonly #context: LaneContext;

  constructor(context: LaneContext) {
    this.#context = context;
    this.#items = context.newColumn();
  }

  get length(): number {
    return this.#spans.length;
  }

  tryAdd(list: readonly unknown[], depth: number): boolean {
    const items = this.#items;
    for (let i = 0; i < list.length; i++) {
      if (isHole(list, i) || !items.tryAdd(list[i] as never, depth + 1)) {
        items.truncate(this.#spans.end);
        return false;
      }
    }
    this.#spans.add(items.length);
    this.#context.bytes += 8 * list.length;
    return true;
  }

  addRows({ offsets, items }: ListColumn, rows: Int32Array): void {
    const chosen = itemsIn(offsets, rows);
    this.#items.addRows(items, chosen);
    this.#spans.addLengths(offsets, offsets.subarray(1), rows);
    this.#context.bytes += 8 * chosen.length;
  }

  truncate(length: number): void {
    this.#spans.length = length;
    this.#items.truncate(this.#spans.end);
  }

  write(out: ByteWriter, rows: Int32Array): void {
    out.word(Encoding.list);
    this.#spans.write(out, rows);
    this.#items.write(out, itemsIn(this.#spans.offsets, rows));
  }
}

export function readLists(source: ColumnSource, rows: number): Column {
  const offsets = source.input.words(rows + 1);
  return new ListColumn(offsets, source.column(offsets[rows]));
}
