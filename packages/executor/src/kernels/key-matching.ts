// Gives the keys of one bucket numbers that hold across its sides.
import { ArrayColumn, type Batch, type Column } from '#columns/batches/column.js';
import { concatenate, rowsInBatches } from '#columns/encodings/concatenation.js';
import { type ColumnKeyIndex, keyIndexFor } from '../keys/key-index.js';
import { KeyTable } from './key-table.js';

export interface MatchedKeys {
  /** By ID, each as it first came. It is valid until the next bucket. */
  readonly keys: Column;
  readonly size: number;
  /** For each side, the ID of each row's key. It may be -1 for a key that the building side lacks. */
  readonly ids: readonly Int32Array[];
}

export class KeyMatcher {
  readonly #table = new KeyTable();
  #index: ColumnKeyIndex | undefined;

  /** If a side is `building`, only its keys are wanted, so the other sides need only probe. */
  match(sides: readonly (readonly Batch[])[], building: number | undefined): MatchedKeys {
    const ids = sides.map((batches) => new Int32Array(rowsInBatches(batches)));
    const columns = sides.map(concatenate);
    return this.#matchByIndex(columns, ids, building) ?? this.#matchByTable(sides, ids);
  }

  #matchByIndex(sides: readonly Column[], ids: Int32Array[], building: number | undefined): MatchedKeys | undefined {
    const filled = [...sides.keys()].filter((side) => ids[side].length > 0);
    if (filled.length === 0) return undefined;
    // A key comes out as the first side has it, and the second may be read before that.
    const index = this.#index ?? keyIndexFor(sides[filled[0]], 0, false);
    this.#index = undefined;
    if (index === undefined) return undefined;
    index.clear();
    const adds = (side: number): boolean => building === undefined || side === building;
    for (const side of [...filled.filter(adds), ...filled.filter((each) => !adds(each))]) {
      const rows = ids[side].length;
      if (index[adds(side) ? 'identify' : 'find'](sides[side], 0, rows, ids[side]) < rows) return undefined;
    }
    this.#index = index;
    return { keys: index.keys, size: index.size, ids };
  }

  #matchByTable(sides: readonly (readonly Batch[])[], ids: Int32Array[]): MatchedKeys {
    const table = this.#table;
    table.clear();
    sides.forEach((batches, side) => {
      batches.reduce((at, batch) => identifyBatch(table, batch, ids[side], at), 0);
    });
    return { keys: new ArrayColumn(table.keys), size: table.keys.length, ids };
  }
}

/** Gives where the next batch's IDs go. */
function identifyBatch(table: KeyTable, { rows, from, to }: Batch, ids: Int32Array, at: number): number {
  for (let row = from; row < to; row++) ids[at + row - from] = table.idOf(rows.at(row));
  return at + to - from;
}
