// Groups one bucket in memory. Values stay encoded: only their positions are sorted, and each is decoded when its
// row is given out.

import { type Batch, batchesOf, Column, PairColumn, ReorderedColumn } from '#columns/batches/column.js';
import { ListColumn, tuplesOf } from '#columns/batches/nested.js';
import { Int32Column } from '#columns/batches/numbers.js';
import type { Block } from '#columns/blocks/block.js';
import { keysOf, numbersIn, reordered, rowsInBatches, valuesOf } from '#columns/encodings/concatenation.js';
import { gathered } from '#columns/encodings/numbers.js';
import type { Pairing } from '#core/plan/ops.js';
import { asPair } from '#core/rows/row-errors.js';
import { identifyIntegers } from './integer-keys.js';
import { JoinedRows } from './joined-rows.js';
import type { KeyTable } from './key-table.js';
import { sortByLabel } from './radix-sort.js';
import type { Workspace } from './workspace.js';

export interface PairBatch extends Batch {
  readonly rows: PairColumn;
}

/** A block's pairs. A cached block may hold them as arrays of any shape, or hold other things. */
export function pairsIn(workspace: Workspace, operation: string, block: Block): PairBatch {
  const { from, to } = block;
  const rows = workspace.read(block);
  if (rows instanceof PairColumn) return { rows, from, to };
  return { rows: new PairColumn(new FieldColumn(rows, 0, operation), new FieldColumn(rows, 1, operation)), from, to };
}

class FieldColumn extends Column {
  readonly #pairs: Column;
  readonly #field: 0 | 1;
  readonly #operation: string;

  constructor(pairs: Column, field: 0 | 1, operation: string) {
    super();
    this.#pairs = pairs;
    this.#field = field;
    this.#operation = operation;
  }

  at(row: number): unknown {
    return asPair(this.#operation, this.#pairs.at(row))[this.#field];
  }
}

/** Distinct keys in the order of their hash, their IDs in that order, and for each side the ID of each row's key. */
interface Identified {
  readonly keys: Column;
  readonly ids: Int32Array;
  readonly rows: readonly Int32Array[];
}

/** Fewer rows do not make up for preparing the kernel's table. */
const LEAST_BULK_ROWS = 256;

function identifyInBulk(sides: readonly (readonly Batch[])[]): Identified | undefined {
  const all = sides.flat();
  if (rowsInBatches(all) < LEAST_BULK_ROWS || !all.every(({ rows }) => rows instanceof Int32Column)) return undefined;
  const rows = sides.map((batches) => numbersIn(batches) as Int32Array);
  const found = identifyIntegers(rows);
  return found && { keys: new Int32Column(found.keys), ids: found.ids, rows };
}

function identifyEach(table: KeyTable, sides: readonly (readonly Batch[])[]): Identified {
  table.clear();
  const rows = sides.map((batches) => {
    const ids = new Int32Array(rowsInBatches(batches));
    batches.reduce((at, batch) => identifyBatch(table, batch, ids, at), 0);
    return ids;
  });
  const ids = table.idsByHash();
  return { keys: new ReorderedColumn(table.keys, ids), ids, rows };
}

/** Gives where the next batch's IDs go. */
function identifyBatch(table: KeyTable, { rows, from, to }: Batch, ids: Int32Array, at: number): number {
  for (let row = from; row < to; row++) ids[at + row - from] = table.idOf(rows.at(row));
  return at + to - from;
}

/** Each key's values, by the key's rank. Overwrites `ids`. */
function groupValues(values: readonly Batch[], ids: Int32Array, rankOf: Int32Array): ListColumn {
  const order = gathered(rankOf, ids, ids);
  const starts = sortByLabel(order, rankOf.length);
  return new ListColumn(starts, reordered(values, order));
}

export function groupInMemory(
  workspace: Workspace,
  table: KeyTable,
  operation: string,
  sides: readonly (readonly Block[])[],
  pairing: Pairing,
): Iterable<Batch> {
  const opened = sides.map((blocks) => blocks.map((block) => pairsIn(workspace, operation, block)));
  const { keys, ids, rows } = identifyInBulk(opened.map(keysOf)) ?? identifyEach(table, opened.map(keysOf));
  // Sorting a permutation inverts it.
  const rankOf = ids.slice();
  sortByLabel(rankOf, ids.length);
  const groups = opened.map((batches, side) => groupValues(valuesOf(batches), rows[side], rankOf));
  if (pairing !== 'group' && pairing !== 'cogroup')
    return batchesOfJoin(new JoinedRows(keys, groups[0], groups[1], pairing));
  return batchesOf(new PairColumn(keys, pairing === 'group' ? groups[0] : tuplesOf(groups)), 0, ids.length);
}

function* batchesOfJoin(joined: JoinedRows): Generator<Batch> {
  for (let batch = joined.next(); batch !== undefined; batch = joined.next()) yield batch;
}
