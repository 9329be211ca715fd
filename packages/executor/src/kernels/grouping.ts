// Groups one bucket in memory. Values stay in their columns: only their positions are sorted, and only those of keys
// that give rows.

import { type Batch, batchesOf, Column, PairColumn } from '#columns/batches/column.js';
import { ListColumn, tuplesOf } from '#columns/batches/nested.js';
import { temporaryIntegers } from '#columns/batches/temporary.js';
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
  const { ids, dropsRows } = isJoin ? joiningKeys(pairing, matched) : allKeys(matched);
  if (ids.length === 0) return [];
  const keys = select(matched.keys, ids);
  const ranks = ranksOf(ids, matched.size);
  const groups = opened.map((batches, side) => ({
    values: concatenate(valuesOf(batches)),
    ...(dropsRows[side] ? sortRankedRows : sortRows)(matched.ids[side], ranks, ids.length),
  }));
  if (isJoin) return joinedRows(keys, groups[0], groups[1], pairing);
  const lists = groups.map(({ values, order, offsets }) => new ListColumn(offsets, inOrder(values, order)));
  return batchesOf(new PairColumn(keys, pairing === 'group' ? lists[0] : tuplesOf(lists)), 0, ids.length);
}

/** The side that has every key that gives rows, or the smaller if both do. */
function buildingSide(type: JoinType, [left, right]: readonly (readonly Batch[])[]): number | undefined {
  if (type === 'inner') return rowsInBatches(right) < rowsInBatches(left) ? 1 : 0;
  return type === 'full' ? undefined : type === 'right' ? 1 : 0;
}

/** The IDs of the keys that give rows, in the order of their hash, and for each side whether it has other keys. */
interface ChosenKeys {
  readonly ids: Int32Array;
  readonly dropsRows: readonly boolean[];
}

const allKeys = ({ keys, size, ids }: MatchedKeys): ChosenKeys => ({
  ids: orderByHash(keys, size),
  dropsRows: ids.map(() => false),
});

function joiningKeys(type: JoinType, { keys, size, ids }: MatchedKeys): ChosenKeys {
  const sidesOf = new Uint8Array(size + 1);
  markSide(sidesOf, ids[0], 1);
  markSide(sidesOf, ids[1], 2);
  const joinsWith = Uint8Array.from([0, 1, 2, 3], (sides) => Number(joins(type, sides & 1, sides & 2)));
  const joining = temporaryIntegers(size);
  const count = listJoining(sidesOf, joinsWith, joining);
  const dropsRows = [1, 2].map((side) => (sidesOf[0] & side) !== 0);
  if (count === size) return { ids: orderByHash(keys, size), dropsRows };
  return { ids: wordsAt(joining, orderByHash(new SelectedColumn(keys, joining), count)), dropsRows };
}

/** `sidesOf` has a bit for each side at each ID plus one. Its first entry is for all keys that give no rows. */
function markSide(sidesOf: Uint8Array, ids: Int32Array, side: number): void {
  for (let row = 0; row < ids.length; row++) sidesOf[(ids[row] + 1) | 0] |= side;
}

/** Lists the IDs whose sides give rows, and gives how many they are. */
function listJoining(sidesOf: Uint8Array, joinsWith: Uint8Array, joining: Int32Array): number {
  let count = 0;
  for (let id = 0; id < joining.length; id++) {
    if (joinsWith[sidesOf[id + 1]] === 1) joining[count++] = id;
    else sidesOf[0] |= sidesOf[id + 1];
  }
  return count;
}

/** Each ID's position in `ids`, or -1. */
function ranksOf(ids: Int32Array, size: number): Int32Array {
  const ranks = temporaryIntegers(size).fill(-1);
  for (let rank = 0; rank < ids.length; rank++) ranks[ids[rank]] = rank;
  return ranks;
}

type Sorted = Omit<GroupedValues, 'values'>;

/** Sorts rows by the ranks of their keys. It overwrites `ids`. */
function sortRows(ids: Int32Array, ranks: Int32Array, keyCount: number): Sorted {
  const order = gathered(ranks, ids, ids);
  return { order, offsets: sortByLabel(order, keyCount) };
}

/** The same, without the rows that have no rank. */
function sortRankedRows(ids: Int32Array, ranks: Int32Array, keyCount: number): Sorted {
  const rows = temporaryIntegers(ids.length);
  const labels = ids.subarray(0, keepRanked(ids, ranks, rows));
  const offsets = sortByLabel(labels, keyCount);
  return { order: wordsAt(rows, labels), offsets };
}

/** Moves the ranks of the rows that have one to the start of `ids`, lists those rows, and gives how many they are. */
function keepRanked(ids: Int32Array, ranks: Int32Array, rows: Int32Array): number {
  let kept = 0;
  for (let row = 0; row < ids.length; row++) {
    const rank = ids[row] < 0 ? -1 : ranks[ids[row]];
    if (rank < 0) continue;
    ids[kept] = rank;
    rows[kept++] = row;
  }
  return kept;
}
