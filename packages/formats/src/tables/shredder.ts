import { type Batch, type Column, PairColumn } from '#columns/batches/column.js';
import { RecordColumn, TupleColumn } from '#columns/batches/nested.js';
import { SelectedColumn } from '#columns/batches/views.js';
import { Vector } from './vector.js';

/** Plain objects with these names, in the order of `Object.keys`, or arrays if there are no names. */
export interface Group {
  readonly names: readonly string[] | undefined;
  readonly fields: readonly Shredded[];
}

export type Shredded = Vector | Group;

/** Fewer rows are written sooner one by one. */
const MIN_BATCH_ROWS = 8;
/** These bound the memory of the vectors, which is 21 bytes for each value. */
const MAX_VALUES = 1 << 20;
const MAX_DEPTH = 32;

/** Takes batches apart into vectors, which it uses again for the next batch. */
export class Shredder {
  readonly #vectors: Vector[] = [];
  #used = 0;

  /** The vectors of the last batch. */
  get vectors(): readonly Vector[] {
    return this.#vectors.slice(0, this.#used);
  }

  tryShred({ rows, from, to }: Batch): Shredded | undefined {
    this.#used = 0;
    return to - from < MIN_BATCH_ROWS ? undefined : this.#tryShred(rows, from, to, 0);
  }

  #tryShred(column: Column, from: number, to: number, depth: number): Shredded | undefined {
    const parts = partsOf(column);
    if (parts === undefined) {
      const vector = (this.#vectors[this.#used++] ??= new Vector());
      return this.#used * (to - from) <= MAX_VALUES && vector.tryFill(column, from, to) ? vector : undefined;
    }
    if (depth === MAX_DEPTH) return undefined;
    const fields: Shredded[] = [];
    for (const part of parts.columns) {
      const field = this.#tryShred(part, from, to, depth + 1);
      if (field === undefined) return undefined;
      fields.push(field);
    }
    return { names: parts.names, fields };
  }
}

export function partsOf(column: Column): { names?: readonly string[]; columns: readonly Column[] } | undefined {
  if (column instanceof PairColumn) return { columns: [column.keys, column.values] };
  if (column instanceof TupleColumn) return { columns: column.fields };
  if (column instanceof RecordColumn && column.prototype === undefined) {
    // An object puts names that are integers first, and holds each name once.
    const record = Object.fromEntries(column.names.map((name, i) => [name, column.fields[i]]));
    return { names: Object.keys(record), columns: Object.values(record) };
  }
  if (!(column instanceof SelectedColumn)) return undefined;
  const parts = partsOf(column.source);
  return parts && { ...parts, columns: parts.columns.map((part) => new SelectedColumn(part, column.rows)) };
}
