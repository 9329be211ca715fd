// Guesses how much a task has to do, before it has run.

import type { ReadFormat } from '#core/plan/file-formats.js';
import { bytesInSplit } from '#core/plan/ops.js';
import { totalsOf } from '../blocks/block-index.js';
import type { TaskNode } from './messages.js';

/** These put files and rows on one scale. In Parquet, a row may take next to nothing. */
const BYTES_PER_ROW = 16;
const BYTES_PER_PARQUET_ROW = 2;

export const rowsInFileBytes = (bytes: number, { type }: ReadFormat): number =>
  bytes / (type === 'parquet' ? BYTES_PER_PARQUET_ROW : BYTES_PER_ROW);

/** The rows that the nodes' sources give. */
export function inputRowsOf(nodes: readonly TaskNode[]): number {
  let rows = 0;
  for (const { op } of nodes) {
    if (op.kind === 'range') rows += op.size / op.count;
    if (op.kind === 'stored' || op.kind === 'runs') rows += totalsOf(op).rows;
    if (op.kind === 'files')
      for (const split of op.splits) rows += rowsInFileBytes(bytesInSplit(split) || 0, op.source.format);
  }
  return rows;
}
