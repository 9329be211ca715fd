// Groups one bucket in memory. Values stay encoded: only their positions are sorted, and each is decoded when its
// row is given out.
import type { Pairing } from '#core/plan/ops.js';
import { asPair } from '#core/row-errors.js';
import { type Block, rowsIn } from '../blocks/block.js';
import { ListColumn, tuplesOf } from '../columns/arrays.js';
import { type Batch, batchesOf, Column, PairColumn, ReorderedColumn } from '../columns/column.js';
import { InterleavedColumn } from '../columns/decode.js';
import { Float64Column, Int32Column } from '../columns/scalars.js';
import { JoinedRows } from './joined-rows.js';
import type { KeyTable } from './key-table.js';
import { startsByLabel } from './radix-sort.js';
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

/** The ID of each row's key. */
function identify(table: KeyTable, batches: readonly PairBatch[], rows: number): Int32Array {
  const ids = new Int32Array(rows);
  let next = 0;
  for (const { rows: pairs, from, to } of batches) {
    identifyKeys(table, pairs.keys, from, to, ids, next - from);
    next += to - from;
  }
  return ids;
}

function identifyKeys(table: KeyTable, keys: Column, from: number, to: number, ids: Int32Array, shift: number): void {
  if (!(keys instanceof Int32Column)) {
    for (let row = from; row < to; row++) ids[row + shift] = table.idOf(keys.at(row));
    return;
  }
  const { values } = keys;
  for (let row = from; row < to; row++) {
    const id = table.findInteger(values[row]);
    ids[row + shift] = id < 0 ? table.add(values[row]) : id;
  }
}

/** Each key's values, by the key's rank. Overwrites `ids`. */
function groupValues(batches: readonly PairBatch[], ids: Int32Array, rankOf: Int32Array): ListColumn {
  for (let i = 0; i < ids.length; i++) ids[i] = rankOf[ids[i]];
  const starts = startsByLabel(ids, ids.length, rankOf.length);
  const next = starts.slice();
  for (let i = 0; i < ids.length; i++) ids[i] = next[ids[i]]++;
  return new ListColumn(starts, placeValues(batches, ids));
}

/** All values, each at its position. Numbers are copied there; anything else is pointed at. */
function placeValues(batches: readonly PairBatch[], positions: Int32Array): Column {
  const columns = batches.map(({ rows }) => rows.values);
  let done = 0;
  if (columns.every((column) => column instanceof Int32Column || column instanceof Float64Column)) {
    const whole = columns.every((column) => column instanceof Int32Column);
    const numbers = whole ? new Int32Array(positions.length) : new Float64Array(positions.length);
    batches.forEach(({ from, to }, i) => {
      const { values } = columns[i];
      let at = done;
      for (let row = from; row < to; row++) numbers[positions[at++]] = values[row];
      done = at;
    });
    return numbers instanceof Int32Array ? new Int32Column(numbers) : new Float64Column(numbers);
  }
  const [columnOf, rowOf] = [new Int32Array(positions.length), new Int32Array(positions.length)];
  batches.forEach(({ from, to }, i) => {
    for (let row = from; row < to; row++) {
      columnOf[positions[done]] = i;
      rowOf[positions[done++]] = row;
    }
  });
  return new InterleavedColumn(columns, columnOf, rowOf);
}

function inverseOf(order: Int32Array): Int32Array {
  const inverse = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) inverse[order[i]] = i;
  return inverse;
}

export function groupInMemory(
  workspace: Workspace,
  table: KeyTable,
  operation: string,
  sides: readonly (readonly Block[])[],
  pairing: Pairing,
): Iterable<Batch> {
  table.clear();
  const opened = sides.map((blocks) => blocks.map((block) => pairsIn(workspace, operation, block)));
  const ids = opened.map((batches, side) => identify(table, batches, rowsIn(sides[side])));
  const order = table.idsByHash();
  const rankOf = inverseOf(order);
  const keys = new ReorderedColumn(table.keys, order);
  const groups = opened.map((batches, side) => groupValues(batches, ids[side], rankOf));
  if (pairing !== 'group' && pairing !== 'cogroup')
    return batchesOfJoin(new JoinedRows(keys, groups[0], groups[1], pairing));
  return batchesOf(new PairColumn(keys, pairing === 'group' ? groups[0] : tuplesOf(groups)), 0, order.length);
}

function* batchesOfJoin(joined: JoinedRows): Generator<Batch> {
  for (let batch = joined.next(); batch !== undefined; batch = joined.next()) yield batch;
}
