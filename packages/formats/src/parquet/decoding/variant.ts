// Variants. The library's decoder rounds decimals and times without a word, and takes a shredded object's field
// called "value" for part of the encoding.
import type { SchemaElement, SchemaTree } from 'hyparquet';
import { textOf } from './values.js';

/** Gives the function that makes a stored value of this type into a row's, as for a column. */
export type FinisherOf = (type: Omit<SchemaElement, 'name'>) => (stored: never) => unknown;

/** A variant, or a part of one, as its columns hold it: encoded, shredded into typed columns, or some of each. */
interface Stored {
  readonly metadata?: Buffer;
  readonly value?: Buffer | null;
  readonly typed_value?: unknown;
}

type Primitive = (bytes: Buffer, at: number) => unknown;

const MAX_DEPTH = 1000;

function slice(bytes: Buffer, start: number, end: number): Buffer {
  if (start > end || end > bytes.length) throw new Error('a value lies past its end');
  return bytes.subarray(start, end);
}

const sized = (bytes: Buffer, at: number): Buffer => slice(bytes, at + 4, at + 4 + bytes.readUInt32LE(at));

export function variantDecoder(node: SchemaTree, finisherOf: FinisherOf): (stored: Stored) => unknown {
  const primitives = primitivesWith(finisherOf);

  function decode(bytes: Buffer, at: number, metadata: Buffer, depth: number): unknown {
    if (depth > MAX_DEPTH) throw new Error(`it is nested more than ${MAX_DEPTH} deep`);
    const kind = bytes.readUInt8(at) & 3;
    const header = bytes[at] >> 2;
    if (kind === 1) return textOf(slice(bytes, at + 1, at + 1 + header));
    if (kind === 0) {
      if (header >= primitives.length) throw new Error(`the type ${header} is not known`);
      return primitives[header](bytes, at + 1);
    }
    const isObject = kind === 2;
    const countWidth = header & (isObject ? 16 : 4) ? 4 : 1;
    const idWidth = isObject ? ((header >> 2) & 3) + 1 : 0;
    const offsetWidth = (header & 3) + 1;
    const count = bytes.readUIntLE(at + 1, countWidth);
    const ids = at + 1 + countWidth;
    const offsets = ids + count * idWidth;
    const start = offsets + (count + 1) * offsetWidth;
    if (start > bytes.length) throw new Error('a value lies past its end');
    const values = Array.from({ length: count }, (_, i) =>
      decode(bytes, start + bytes.readUIntLE(offsets + i * offsetWidth, offsetWidth), metadata, depth + 1),
    );
    if (!isObject) return values;
    return Object.fromEntries(
      values.map((each, i) => [nameOf(metadata, bytes.readUIntLE(ids + i * idWidth, idWidth)), each]),
    );
  }

  /** Gives `undefined` for a field that this row's object lacks. */
  function unshred(group: SchemaTree, stored: Stored | null, metadata: Buffer): unknown {
    const encoded = stored?.value ? decode(stored.value, 0, metadata, 0) : undefined;
    const typed = stored?.typed_value;
    if (typed === null || typed === undefined) return encoded;
    const { children } = group.children.find(({ element }) => element.name === 'typed_value')!;
    if (children.length === 0) return typed;
    if (Array.isArray(typed)) return typed.map((each) => unshred(children[0].children[0], each, metadata) ?? null);
    const fields = children
      .map((child) => {
        const { name } = child.element;
        return [name, unshred(child, (typed as Record<string, Stored>)[name], metadata)];
      })
      .filter(([, value]) => value !== undefined);
    return { ...(encoded as object), ...Object.fromEntries(fields) };
  }

  return (stored) => unshred(node, stored, stored.metadata!) ?? null;
}

function nameOf(metadata: Buffer, id: number): string {
  const width = (metadata[0] >> 6) + 1;
  const count = metadata.readUIntLE(1, width);
  if ((metadata[0] & 15) !== 1 || id >= count) throw new Error('a field has no name');
  const offset = (i: number): number => 1 + (count + 2) * width + metadata.readUIntLE(1 + (i + 1) * width, width);
  return textOf(slice(metadata, offset(id), offset(id + 1)));
}

/** In the order of their type numbers. */
function primitivesWith(finisherOf: FinisherOf): Primitive[] {
  const decimals: ReturnType<FinisherOf>[] = [];
  const decimal =
    (width: number): Primitive =>
    (bytes, at) => {
      const scale = bytes.readUInt8(at);
      decimals[scale] ??= finisherOf({ converted_type: 'DECIMAL', scale });
      // A column's decimal has its highest byte first.
      return decimals[scale](Buffer.from(slice(bytes, at + 1, at + 1 + width)).reverse() as never);
    };
  const [micros, nanos] = (['MICROS', 'NANOS'] as const).map((unit): Primitive => {
    const finish = finisherOf({ logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit } });
    return (bytes, at) => finish(bytes.readBigInt64LE(at) as never);
  });
  const date = finisherOf({ converted_type: 'DATE' });
  const int64: Primitive = (bytes, at) => bytes.readBigInt64LE(at);
  return [
    () => null,
    () => true,
    () => false,
    (bytes, at) => bytes.readInt8(at),
    (bytes, at) => bytes.readInt16LE(at),
    (bytes, at) => bytes.readInt32LE(at),
    int64,
    (bytes, at) => bytes.readDoubleLE(at),
    decimal(4),
    decimal(8),
    decimal(16),
    (bytes, at) => date(bytes.readInt32LE(at) as never),
    micros,
    micros,
    (bytes, at) => bytes.readFloatLE(at),
    (bytes, at) => Buffer.from(sized(bytes, at)),
    (bytes, at) => textOf(sized(bytes, at)),
    int64,
    nanos,
    nanos,
    (bytes, at) =>
      slice(bytes, at, at + 16)
        .toString('hex')
        .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
  ];
}
