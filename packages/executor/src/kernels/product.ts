import { type Batch, type Column, PairColumn } from '../columns/column.js';

/** Pairs each left row with every right row. Each of `lefts` is a column that gives its one row at any position. */
export function* product(lefts: Iterable<Column>, rights: () => Iterable<Batch>): Generator<Batch> {
  for (const left of lefts) {
    for (const { rows, from, to } of rights()) yield { rows: new PairColumn(left, rows), from, to };
  }
}

/** Batches that are read over and over. They stay open if they `fit`, and are read afresh each time otherwise. */
export function replayable(read: () => Iterable<Batch>, fit: boolean): () => Iterable<Batch> {
  if (!fit) return read;
  const batches = [...read()];
  return () => batches;
}
