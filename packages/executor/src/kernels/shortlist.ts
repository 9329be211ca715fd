// Finds the first few rows in an order without building the others. Nearly all lose to the last of the list so far.
import type { Batch, Column } from '#columns/batches/column.js';
import { pairsOf } from '#columns/batches/views.js';
import type { CompiledComparator } from '#compiler/kernels/comparator.js';
import { Loop } from '#compiler/loops/loop.js';
import type { FoldSink } from '#compiler/loops/sink.js';
import { compareKeys } from '#core/keys/order.js';
import type { Shortlist } from '#core/plan/shortlist.js';

/** A row on its own costs several in a batch. After so many of them, the rest of the batch is passed on whole. */
const MAX_SINGLE_ROWS = 256;

/** The order of a row and the key to beat, or NaN if it takes the whole row to tell. */
type Ranking = (row: number, bar: unknown) => number;

function rankingOf(keys: Column, ascending: boolean, compiled: CompiledComparator | undefined): Ranking | undefined {
  if (compiled !== undefined) {
    const compare = compiled.over(keys, ascending ? ['row', 'value'] : ['value', 'row']);
    return compare && (ascending ? compare : (row, bar) => compare(bar, row));
  }
  return (row, bar) => {
    try {
      return ascending ? compareKeys(keys.at(row), bar) : compareKeys(bar, keys.at(row));
    } catch {
      // The fold meets the error again.
      return Number.NaN;
    }
  };
}

/** The same sink, which now passes over the rows that it would drop. `compiled` is the shortlist's comparator. */
export function skippingLosers(
  sink: FoldSink,
  { count, ascending, isByKey }: Shortlist,
  compiled: CompiledComparator | undefined,
): FoldSink {
  // The fold changes its list in place.
  const list = sink.state as unknown[];
  const loop = new Loop([], sink);
  const tryAddBatch = (batch: Batch): boolean => {
    const keys = isByKey ? pairsOf(batch.rows)?.keys : batch.rows;
    const rank = keys && rankingOf(keys, ascending, compiled);
    if (rank === undefined) return false;
    for (let row = batch.from, singles = 0; row < batch.to; singles++) {
      if (list.length >= count) {
        const bar = isByKey ? (list[count - 1] as unknown[])[0] : list[count - 1];
        row = firstContender(rank, bar, row, batch.to);
      }
      const to = singles < MAX_SINGLE_ROWS ? Math.min(row + 1, batch.to) : batch.to;
      if (row < to) loop.push({ ...batch, from: row, to });
      row = to;
    }
    return true;
  };
  return { ...sink, tryAddBatch };
}

function firstContender(rank: Ranking, bar: unknown, from: number, to: number): number {
  let row = from;
  while (row < to && rank(row, bar) >= 0) row++;
  return row;
}
