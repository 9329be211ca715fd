import { type Batch, Column, PairColumn, RepeatedColumn } from '#columns/batches/column.js';
import { isShared } from './joined-rows.js';
import type { Workspace } from './workspace.js';

class CopiesColumn extends Column {
  readonly #workspace: Workspace;
  readonly #row: unknown;

  constructor(workspace: Workspace, row: unknown) {
    super();
    this.#workspace = workspace;
    this.#row = row;
  }

  at(): unknown {
    return this.#workspace.copy(this.#row);
  }
}

/** One row at every position. As in a join, each use gets its own copy unless the row is large. */
export function repeated(workspace: Workspace, row: unknown): Column {
  return typeof row !== 'object' || isShared(row) ? new RepeatedColumn(row) : new CopiesColumn(workspace, row);
}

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
