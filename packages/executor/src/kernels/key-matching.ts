// Gives the keys of one bucket numbers that hold across its sides.

import { ArrayColumn, type Batch, type Column } from '#columns/batches/column.js';
import { BigIntColumn, Int32Column } from '#columns/batches/numbers.js';
import { temporaryIntegers } from '#columns/batches/temporary.js';
import { concatenate, rowsInBatches } from '#columns/encodings/concatenation.js';
import { type ColumnKeyIndex, keyIndexFor } from '../keys/key-index.js';
import { identifyIntegers } from './integer-keys.js';
import { KeyTable } from './key-table.js';

export interface MatchedKeys {
  /** By ID, each as it first came. It is valid until the next bucket. */
  readonly keys: Column;
  readonly size: number;
  /** For each side, the ID of each row's key. It may be -1 for a key that the building side lacks. */
  readonly ids: readonly Int32Array[];
}

interface Side {
  readonly keys: Column;
  readonly ids: Int32Array;
  readonly adds: boolean;
}

/** Fewer rows do not make up for preparing the kernel's table. */
const LEAST_INTEGER_ROWS = 256;

function matchIntegers(sides: readonly Side[]): Omit<MatchedKeys, 'ids'> | undefined {
  if (sides.every(({ ids }) => ids.length < LEAST_INTEGER_ROWS)) return undefined;
  const areBig = sides.every(({ keys }) => keys instanceof BigIntColumn);
  const numbers = sides.map(({ keys }) => (areBig ? (keys as BigIntColumn).numbers : keys));
  if (!numbers.every((column) => column instanceof Int32Column)) return undefined;
  const distinct = identifyIntegers(sides.map((side, i) => ({ ...side, keys: numbers[i].values })));
  if (distinct === undefined) return undefined;
  const keys = new Int32Column(distinct);
  return { keys: areBig ? new BigIntColumn(keys) : keys, size: distinct.length };
}

export class KeyMatcher {
  readonly #table = new KeyTable();
  #index: ColumnKeyIndex | undefined;

  /** If a side is `building`, only its keys are wanted, so the other sides need only probe. */
  match(sides: readonly (readonly Batch[])[], building: number | undefined): MatchedKeys {
    const ids = sides.map((batches) => temporaryIntegers(rowsInBatches(batches)));
    const filled = sides
      .map((batches, side) => ({ keys: concatenate(batches), ids: ids[side], adds: (building ?? side) === side }))
      .filter((side) => side.ids.length > 0)
      .sort((a, b) => Number(b.adds) - Number(a.adds));
    const found = filled.length === 0 ? undefined : (matchIntegers(filled) ?? this.#matchByIndex(filled));
    return found === undefined ? this.#matchByTable(sides, ids) : { keys: found.keys, size: found.size, ids };
  }

  #matchByIndex(sides: readonly Side[]): ColumnKeyIndex | undefined {
    // A key comes out as the first side has it, and the second may be read before that.
    const index = this.#index ?? keyIndexFor(sides[0].keys, 0, false);
    index?.clear();
    const fits = ({ keys, ids, adds }: Side): boolean =>
      index?.[adds ? 'identify' : 'find'](keys, 0, ids.length, ids) === ids.length;
    this.#index = sides.every(fits) ? index : undefined;
    return this.#index;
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
