// Groups one bucket in memory. Values stay in their columns: only their positions are sorted, and only those of keys
// that give rows.

import { type Batch, batchesOf, Column, PairColumn } from '#columns/batches/column.js';
import { ListColumn, tuplesOf } from '#columns/batches/nested.js';
import { SelectedColumn } from '#columns/batches/views.js';
import type { Block } from '#columns/blocks/block.js';
import { concatenate, inOrder, keysOf, rowsInBatches, valuesOf } from '#columns/encodings/concatenation.js';
import { gathered } from '#columns/encodings/numbers.js';
import type { Pairing } from '#core/plan/ops.js';
import { asPair } from '#core/rows/row-errors.js';
import { orderByHash } from '../keys/hash-order.js';
import { select, wordsAt } from '../keys/selection.js';
import { type GroupedValues, type JoinType, joinedRows, joins } from './joined-rows.js';
import type { KeyMatcher, MatchedKeys } from './key-matching.js';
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

export function groupInMemory(
  workspace: Workspace,
  matcher: KeyMatcher,
  operation: string,
  sides: readonly (readonly Block[])[],
  pairing: Pairing,
): Iterable<Batch> {
  const opened = sides.map((blocks) => blocks.map((block) => pairsIn(workspace, operation, block)));
  const isJoin = pairing !== 'group' && pairing !== 'cogroup';
  const matched = matcher.match(opened.map(keysOf), isJoin ? buildingSide(pairing, opened) : undefined);
  const ids = isJoin ? joiningIdsByHash(pairing, matched) : orderByHash(matched.keys, matched.size);
  if (ids.length === 0) return [];
  const keys = select(matched.keys, ids);
  const ranks = ranksOf(ids, matched.size);
  const groups = opened.map((batches, side) => groupValues(valuesOf(batches), matched.ids[side], ranks, ids.length));
  if (isJoin) return joinedRows(keys, groups[0], groups[1], pairing);
  const lists = groups.map(({ values, order, offsets }) => new ListColumn(offsets, inOrder(values, order)));
  return batchesOf(new PairColumn(keys, pairing === 'group' ? lists[0] : tuplesOf(lists)), 0, ids.length);
}

/** The side that has every key that gives rows, or the smaller if both do. */
function buildingSide(type: JoinType, [left, right]: readonly (readonly Batch[])[]): number | undefined {
  if (type === 'inner') return rowsInBatches(right) < rowsInBatches(left) ? 1 : 0;
  return type === 'full' ? undefined : type === 'right' ? 1 : 0;
}

/** The IDs of the keys that give rows, in the order of their hash. */
function joiningIdsByHash(type: JoinType, { keys, size, ids }: MatchedKeys): Int32Array {
  const [left, right] = ids.map((ofRows) => presenceOf(ofRows, size));
  const joining = new Int32Array(size);
  let count = 0;
  for (let id = 0; id < size; id++) if (joins(type, left[id + 1], right[id + 1])) joining[count++] = id;
  if (count === size) return orderByHash(keys, size);
  return wordsAt(joining, orderByHash(new SelectedColumn(keys, joining), count));
}

/** Holds 1 at each ID plus one that occurs. */
function presenceOf(ids: Int32Array, size: number): Uint8Array {
  const isPresent = new Uint8Array(size + 1);
  for (let row = 0; row < ids.length; row++) isPresent[ids[row] + 1] = 1;
  return isPresent;
}

/** Holds at each ID plus one its position in `ids`, or -1. */
function ranksOf(ids: Int32Array, size: number): Int32Array {
  const ranks = new Int32Array(size + 1).fill(-1);
  for (let rank = 0; rank < ids.length; rank++) ranks[ids[rank] + 1] = rank;
  return ranks;
}

/** Overwrites `ids`. */
function groupValues(values: readonly Batch[], ids: Int32Array, ranks: Int32Array, keyCount: number): GroupedValues {
  const rows = new Int32Array(ids.length);
  const labels = ids.subarray(0, keepRanked(ids, ranks, rows));
  const offsets = sortByLabel(labels, keyCount);
  const order = labels.length === ids.length ? labels : gathered(rows, labels, labels);
  return { values: concatenate(values), order, offsets };
}

/** Moves the ranks of the rows that have one to the start of `ids`, lists those rows, and gives how many they are. */
function keepRanked(ids: Int32Array, ranks: Int32Array, rows: Int32Array): number {
  let kept = 0;
  for (let row = 0; row < ids.length; row++) {
    const rank = ranks[(ids[row] + 1) | 0];
    if (rank < 0) continue;
    ids[kept] = rank;
    rows[kept++] = row;
  }
  return kept;
}
