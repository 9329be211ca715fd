// Makes stored values into typed columns.
import { isAscii, isUtf8 } from 'node:buffer';
import type { SchemaElement } from 'hyparquet';
import type { Column } from '#columns/batches/column.js';
import { BigIntColumn, BooleanColumn, DateColumn, Float64Column, Int32Column } from '#columns/batches/numbers.js';
import type { Pool } from '#columns/batches/pool.js';
import { Utf8Chunk, Utf8Column } from '#columns/batches/utf8.js';
import { SelectedColumn } from '#columns/batches/views.js';
import { ComputedColumn, checkedColumn, type Finding, noting } from './computed.js';
import {
  readByteDecimals,
  readDays,
  readFloats,
  readInt32Decimals,
  readInt64Decimals,
  readInt64s,
  readTimestamps,
  readUint32s,
} from './numbers.js';
import { gatherIntegers, type Stored, valueAt } from './stored.js';
import { type LeafType, type Rounding, textOf } from './values.js';

/** The column may point into `stored` and `pool`. */
export type Convert = (stored: Stored, pool: Pool, findings: Finding[]) => Column;

export function converterFor(leaf: LeafType, type: SchemaElement['type'], rounding: Rounding): Convert {
  const { kind, finish, divisor = 1, least = 0 } = leaf;
  const finisher = (stored: Stored) => (index: number) => finish(valueAt(stored, index, type) as never);
  const lazy: Convert = (stored) => new ComputedColumn(finisher(stored));

  /** The kernel tells whether it left any NaN for `finish` to replace. */
  const doubles =
    (kernel: (stored: Stored, out: Float64Array) => unknown): Convert =>
    (stored, pool, findings) => {
      const values = pool.doubles(stored.count);
      if (kernel(stored, values)) fillGaps(values, noting(finisher(stored), rounding, findings));
      return new Float64Column(values);
    };
  const dates = (kernel: (stored: Stored, out: Float64Array) => boolean): Convert => {
    const times = doubles(kernel);
    return (stored, pool, findings) => new DateColumn(times(stored, pool, findings));
  };
  const bigInts = (lowest: number): Convert => {
    let areSafe = true;
    return (stored, pool, findings) => {
      const values = pool.doubles(stored.count);
      areSafe &&= readInt64s(stored, values, lowest);
      return areSafe ? new BigIntColumn(new Float64Column(values)) : lazy(stored, pool, findings);
    };
  };

  switch (kind) {
    case 'physical':
      if (type === 'INT64') return bigInts(Number.MIN_SAFE_INTEGER);
      if (type === 'FLOAT') return doubles(readFloats);
      if (type === 'DOUBLE') return (stored, pool) => new Float64Column(copied(stored, pool.doubles(stored.count)));
      if (type === 'INT32') return (stored, pool) => new Int32Column(copied(stored, pool.integers(stored.count)));
      return (stored, pool) => new BooleanColumn(copied(stored, pool.flags(stored.count)));
    case 'unsigned':
      return type === 'INT64' ? bigInts(0) : doubles(readUint32s);
    case 'integer':
      // One value that is too large leaves them all to `finish`, which finds it.
      return doubles((stored, out) => !readInt64s(stored, out, least) && out.fill(Number.NaN));
    case 'text':
      return textColumn;
    case 'decimal': {
      const kernel = type === 'INT32' ? readInt32Decimals : type === 'INT64' ? readInt64Decimals : readByteDecimals;
      return doubles((stored, out) => kernel(stored, out, divisor));
    }
    case 'date':
      return dates(readDays);
    case 'timestamp':
      return dates((stored, out) => readTimestamps(stored, out, divisor, !rounding.hasWarned));
    case 'lazy':
      return lazy;
    case 'checked':
      return (stored, _pool, findings) => checkedColumn(stored.count, finisher(stored), rounding, findings);
  }
}

function fillGaps(values: Float64Array, compute: (index: number) => unknown): void {
  for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) values[i] = Number(compute(i));
}

function copied<Target extends Uint8Array | Int32Array | Float64Array>(stored: Stored, target: Target): Target {
  new Uint8Array(target.buffer, target.byteOffset, target.byteLength).set(stored.withoutSlack());
  return target;
}

/** If all of the bytes are valid, so is each string, unless one starts in the middle of a character. */
function textColumn(stored: Stored): Column {
  const { count, bytes, starts, ends } = stored;
  const all = stored.withoutSlack();
  const hasOnlyAscii = isAscii(all);
  if (!hasOnlyAscii && !(isUtf8(all) && startAtCharacters(stored))) {
    for (let i = 0; i < count; i++) textOf(stored.bytesAt(i));
  }
  return new Utf8Column(new Utf8Chunk(bytes, hasOnlyAscii), starts, ends);
}

function startAtCharacters({ count, bytes, starts, ends }: Stored): boolean {
  for (let i = 0; i < count; i++) if ((bytes[starts[i]] & 0xc0) === 0x80 && starts[i] < ends[i]) return false;
  return true;
}

/** The values at `indices`, in a column of the same class if that is a typed one. */
export function gathered(column: Column, indices: Int32Array, pool: Pool): Column {
  if (column instanceof Float64Column) return new Float64Column(gatherDoubles(column.values, indices, pool));
  if (column instanceof Int32Column) return new Int32Column(gatherIntegers(column.values, indices, pool));
  if (column instanceof BooleanColumn) return new BooleanColumn(gatherFlags(column.values, indices, pool));
  if (column instanceof DateColumn) return new DateColumn(gathered(column.times, indices, pool));
  if (column instanceof BigIntColumn) return new BigIntColumn(gathered(column.numbers, indices, pool) as Float64Column);
  if (!(column instanceof Utf8Column)) return new SelectedColumn(column, indices);
  const { chunk, starts, ends } = column;
  return new Utf8Column(chunk, gatherIntegers(starts, indices, pool), gatherIntegers(ends, indices, pool));
}

// Each kind of array has its own loop, so that V8 sees one kind in each.
function gatherDoubles(values: Float64Array, indices: Int32Array, pool: Pool): Float64Array {
  const doubles = pool.doubles(indices.length);
  const count = indices.length;
  let i = 0;
  // The odd ones go first, since V8 drops code that it made in mid-loop at a statement that it has never seen run.
  do doubles[i] = values[indices[i]];
  while (++i < count && (count - i) % 4 !== 0);
  // Node 20 checks the arrays again in every round, so a round takes four values.
  for (; i < count; i += 4) {
    doubles[i] = values[indices[i]];
    doubles[i + 1] = values[indices[i + 1]];
    doubles[i + 2] = values[indices[i + 2]];
    doubles[i + 3] = values[indices[i + 3]];
  }
  return doubles;
}

function gatherFlags(values: Uint8Array, indices: Int32Array, pool: Pool): Uint8Array {
  const flags = pool.flags(indices.length);
  for (let i = 0; i < indices.length; i++) flags[i] = values[indices[i]];
  return flags;
}
