// Thrift's compact protocol, as far as Parquet's page headers and footers need it.
import type { ByteBuffer } from '#columns/bytes/byte-buffer.js';

/** A number is an i32, and a BigInt an i64. Neither is ever negative. */
type Value = boolean | number | bigint | string | Uint8Array | readonly Value[] | Struct;

/** Fields by their IDs, which are at most 15 apart. */
export interface Struct {
  readonly [id: number]: Value | undefined;
}

const Type = { true: 1, false: 2, i32: 5, i64: 6, binary: 8, list: 9, struct: 12 } as const;

function typeOf(value: Value): number {
  if (typeof value === 'boolean') return value ? Type.true : Type.false;
  if (typeof value === 'number') return Type.i32;
  if (typeof value === 'bigint') return Type.i64;
  if (typeof value === 'string' || value instanceof Uint8Array) return Type.binary;
  return Array.isArray(value) ? Type.list : Type.struct;
}

export function appendStruct(out: ByteBuffer, struct: Struct): void {
  let lastId = 0;
  for (const key of Object.keys(struct)) {
    const id = Number(key);
    const value = struct[id];
    if (value === undefined) continue;
    out.appendByte(((id - lastId) << 4) | typeOf(value));
    if (typeof value !== 'boolean') appendValue(out, value);
    lastId = id;
  }
  out.appendByte(0);
}

function appendValue(out: ByteBuffer, value: Value): void {
  if (typeof value === 'number' || typeof value === 'bigint') out.appendVarint(Number(value) * 2);
  else if (typeof value === 'string') appendValue(out, Buffer.from(value));
  else if (value instanceof Uint8Array) {
    out.appendVarint(value.length);
    out.append(value);
  } else if (Array.isArray(value)) {
    out.appendByte((Math.min(value.length, 15) << 4) | typeOf(value[0] ?? {}));
    if (value.length >= 15) out.appendVarint(value.length);
    for (const element of value) appendValue(out, element);
  } else appendStruct(out, value as Struct);
}
