import { ArrayColumn, type Batch } from './column.js';

/** The rows that `fill` makes. Those before an error are given first, so what `take` sees never depends on splits. */
export function* batchFrom(fill: (rows: unknown[]) => unknown): Generator<Batch> {
  const rows: unknown[] = [];
  try {
    fill(rows);
  } catch (error) {
    if (rows.length > 0) yield batchOf(rows);
    throw error;
  }
  if (rows.length > 0) yield batchOf(rows);
}

export const batchOf = (rows: readonly unknown[]): Batch => ({ rows: new ArrayColumn(rows), from: 0, to: rows.length });
