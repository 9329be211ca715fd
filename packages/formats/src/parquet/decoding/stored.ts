// Values as the file stores them, whatever their encoding was: little-endian numbers, or strings of bytes.
import type { SchemaElement } from 'hyparquet';
import type { Pool } from '#columns/batches/pool.js';
import { CHUNK_SLACK_BYTES } from '#columns/batches/utf8.js';
import { viewOf } from '../../compression/copies.js';

/** The width of values that each have their own length. */
export const VARIABLE = 0;

const WIDTHS = { BOOLEAN: 1, INT32: 4, FLOAT: 4, INT64: 8, DOUBLE: 8, INT96: 12, BYTE_ARRAY: VARIABLE };
const NO_SPANS = new Int32Array(0);

export function widthOf({ type, type_length: length = 0 }: SchemaElement): number {
  if (type === undefined) throw new Error('it has no type');
  if (type !== 'FIXED_LEN_BYTE_ARRAY') return WIDTHS[type];
  if (!(length > 0)) throw new Error('its values have no length');
  return length;
}

/** Values of a fixed width lie side by side. Others have spans. */
export class Stored {
  readonly count: number;
  readonly width: number;
  /** They end with `CHUNK_SLACK_BYTES` that belong to no value. */
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly starts: Int32Array;
  readonly ends: Int32Array;

  constructor(count: number, width: number, bytes: Buffer, starts: Int32Array = NO_SPANS, ends: Int32Array = NO_SPANS) {
    this.count = count;
    this.width = width;
    this.bytes = bytes;
    this.view = viewOf(bytes);
    this.starts = starts;
    this.ends = ends;
  }

  start(index: number): number {
    return this.width === VARIABLE ? this.starts[index] : index * this.width;
  }

  end(index: number): number {
    return this.width === VARIABLE ? this.ends[index] : (index + 1) * this.width;
  }

  bytesAt(index: number): Buffer {
    return this.bytes.subarray(this.start(index), this.end(index));
  }

  withoutSlack(): Buffer {
    return this.bytes.subarray(0, this.bytes.length - CHUNK_SLACK_BYTES);
  }
}

export type StoredValue = boolean | number | bigint | Buffer;

export function valueAt(stored: Stored, index: number, type: SchemaElement['type']): StoredValue {
  const { view } = stored;
  const at = stored.start(index);
  switch (type) {
    case 'BOOLEAN':
      return view.getUint8(at) !== 0;
    case 'INT32':
      return view.getInt32(at, true);
    case 'INT64':
      return view.getBigInt64(at, true);
    case 'INT96':
      return (BigInt(view.getInt32(at + 8, true)) << 64n) | view.getBigUint64(at, true);
    case 'FLOAT':
      return view.getFloat32(at, true);
    case 'DOUBLE':
      return view.getFloat64(at, true);
    default:
      return stored.bytesAt(index);
  }
}

export function gatherIntegers(values: Int32Array, indices: Int32Array, pool: Pool): Int32Array {
  const gathered = pool.integers(indices.length);
  for (let i = 0; i < indices.length; i++) gathered[i] = values[indices[i]];
  return gathered;
}

export function selected(stored: Stored, indices: Int32Array, pool: Pool): Stored {
  const { width, bytes, starts, ends } = stored;
  const count = indices.length;
  if (width === VARIABLE) {
    return new Stored(count, width, bytes, gatherIntegers(starts, indices, pool), gatherIntegers(ends, indices, pool));
  }
  const target = pool.padded(count * width);
  for (let i = 0; i < count; i++) {
    for (let byte = 0; byte < width; byte++) target[i * width + byte] = bytes[indices[i] * width + byte];
  }
  return new Stored(count, width, target);
}

export function joined(parts: readonly Stored[], width: number, pool: Pool): Stored {
  const count = parts.reduce((sum, part) => sum + part.count, 0);
  if (width !== VARIABLE) {
    const all = [...parts.map((part) => part.withoutSlack()), pool.padded(0)];
    return new Stored(count, width, Buffer.concat(all));
  }
  const offsets = pool.integers(count + 1);
  let index = 0;
  offsets[0] = 0;
  for (const { starts, ends } of parts) {
    for (let i = 0; i < starts.length; i++, index++) offsets[index + 1] = offsets[index] + ends[i] - starts[i];
  }
  const target = pool.padded(offsets[count]);
  index = 0;
  for (const { bytes, starts, ends } of parts) {
    for (let i = 0; i < starts.length; i++) bytes.copy(target, offsets[index++], starts[i], ends[i]);
  }
  return new Stored(count, width, target, offsets.subarray(0, count), offsets.subarray(1));
}
