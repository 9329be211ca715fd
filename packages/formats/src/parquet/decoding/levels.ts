// A leaf column has an entry for each value, and for each null or empty list above it. Two levels place an entry.
// Its definition level counts the optional or repeated nodes on its path that are there. Its repetition level tells
// which of the repeated nodes it adds an item to, and is 0 at the start of a row.
import type { SchemaTree } from 'hyparquet';
import type { Pool } from '#columns/batches/pool.js';
import type { Cursor } from './cursor.js';
import { HybridDecoder } from './hybrid.js';

/** The levels of a node that is there. */
export interface Depth {
  readonly repetition: number;
  readonly definition: number;
}

export const TOP: Depth = { repetition: 0, definition: 0 };
/** Levels are kept in bytes. */
export const MAX_LEVEL = 255;

export function depthOf({ element: { repetition_type: type } }: SchemaTree, parent: Depth): Depth {
  return {
    repetition: parent.repetition + (type === 'REPEATED' ? 1 : 0),
    definition: parent.definition + (type === 'REQUIRED' ? 0 : 1),
  };
}

/** The entries of one leaf for some rows. */
export interface Levels {
  readonly count: number;
  /** There are none if the leaf is not repeated. */
  readonly repetitions: Uint8Array | undefined;
  /** There are none if the leaf is not repeated and all entries are values. */
  readonly definitions: Uint8Array | undefined;
}

const STRETCH = new Int32Array(4096);

export function levelDecoder(cursor: Cursor, most: number): HybridDecoder {
  return new HybridDecoder(cursor, 32 - Math.clz32(most), most + 1);
}

export function readLevels(decoder: HybridDecoder, count: number, pool: Pool): Uint8Array {
  const levels = pool.flags(count);
  for (let at = 0; at < count; at += STRETCH.length) {
    const stretch = STRETCH.subarray(0, count - at);
    decoder.read(stretch);
    levels.set(stretch, at);
  }
  return levels;
}

export function countOf(levels: Uint8Array, level: number): number {
  let count = 0;
  for (let i = 0; i < levels.length; i++) count += +(levels[i] === level);
  return count;
}

// A column of nested values has a slot for each item of the nearest list above it, or else for each row. That list's
// depth is the column's `scope`.

/** The definition level of each slot, or `undefined` if they are all values. */
export function slotsOf({ repetitions, definitions }: Levels, scope: Depth, pool: Pool): Uint8Array | undefined {
  if (repetitions === undefined || definitions === undefined) return definitions;
  const { repetition, definition } = scope;
  const slots = pool.flags(definitions.length);
  let count = 0;
  for (let i = 0; i < definitions.length; i++) {
    if (repetitions[i] <= repetition && definitions[i] >= definition) slots[count++] = definitions[i];
  }
  return slots.subarray(0, count);
}

/** Where the items of each slot start and end, for the repeated node at the depth `items`. */
export function offsetsOf(levels: Levels, scope: Depth, items: Depth, pool: Pool): Int32Array {
  const repetitions = levels.repetitions!;
  const definitions = levels.definitions!;
  const offsets = pool.integers(levels.count + 1);
  let slot = 0;
  let item = 0;
  for (let i = 0; i < definitions.length; i++) {
    if (repetitions[i] <= scope.repetition && definitions[i] >= scope.definition) offsets[slot++] = item;
    if (repetitions[i] > items.repetition) continue;
    if (definitions[i] >= items.definition) item++;
    else if (repetitions[i] === items.repetition) throw new Error('it adds to a list that is not there');
  }
  offsets[slot] = item;
  return offsets.subarray(0, slot + 1);
}

export function rowOf({ count, repetitions, definitions }: Levels, scope: Depth, slot: number): number {
  if (definitions === undefined) return slot;
  let row = -1;
  for (let i = 0, passed = 0; i < count && passed <= slot; i++) {
    const repetition = repetitions?.[i] ?? 0;
    if (repetition === 0) row++;
    if (repetition <= scope.repetition && definitions[i] >= scope.definition) passed++;
  }
  return row;
}
