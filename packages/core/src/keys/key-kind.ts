import { KindlingError, show } from '#base/errors.js';
import { isSandboxed } from '#base/sandbox.js';
import { ADD_A_CODEC, ancestryOf, isHidden } from '#closures/classes/ancestry.js';
import { latestCodecOf } from '#closures/classes/codecs.js';
import { instanceKindOf } from './instances.js';

/** The families of object keys. Keys of different families are never equal. */
export type ObjectKeyKind = 'array' | 'date' | 'bytes' | 'record' | 'instance' | 'map' | 'set' | 'regexp';

export function kindOf(key: object): ObjectKeyKind {
  if (Array.isArray(key)) return 'array';
  const prototype = Object.getPrototypeOf(key) as object | null;
  if (prototype === Object.prototype || prototype === null) return 'record';
  if (prototype === Date.prototype) return 'date';
  if (latestCodecOf(prototype)) return 'instance';
  if (key instanceof Date) return 'date';
  if (ArrayBuffer.isView(key) || key instanceof ArrayBuffer) return 'bytes';
  if (key instanceof Map) return 'map';
  if (key instanceof Set) return 'set';
  if (key instanceof RegExp) return 'regexp';
  const kind = (isSandboxed ? foreignKindOf(prototype) : undefined) ?? instanceKindOf(key, prototype);
  if (kind !== undefined) return kind;
  throw badKey(key);
}

const KINDS: Readonly<Record<string, ObjectKeyKind>> = {
  Object: 'record',
  Date: 'date',
  Map: 'map',
  Set: 'set',
  RegExp: 'regexp',
};

/** In a test runner's sandbox, what Node makes, as with `structuredClone`, has the prototypes of another context. */
function foreignKindOf(prototype: object): ObjectKeyKind | undefined {
  const { base, isBuiltIn } = ancestryOf(prototype);
  return isBuiltIn ? KINDS[base] : undefined;
}

export function bytesOf(key: object): Uint8Array {
  if (key instanceof Uint8Array) return key;
  return ArrayBuffer.isView(key)
    ? new Uint8Array(key.buffer, key.byteOffset, key.byteLength)
    : new Uint8Array(key as ArrayBuffer);
}

/** Tells apart keys of one family that hold the same content. A name, because each task has its own copy of a class. */
export function typeNameOf(key: object): string {
  return key instanceof Uint8Array ? 'Uint8Array' : (Object.getPrototypeOf(key)?.constructor?.name ?? 'Object');
}

const MAX_KEY_DEPTH = 200;

/** The depth of a key's fields. Counting it turns a cycle into a clear error instead of a stack overflow. */
export function deeper(depth: number, key: object): number {
  if (depth < MAX_KEY_DEPTH) return depth + 1;
  throw new KindlingError(
    'BAD_KEY',
    `The key ${show(key)} contains itself or is nested over ${MAX_KEY_DEPTH} deep. Key by an ID or a few fields instead.`,
  );
}

export function badKey(key: unknown): KindlingError {
  const isUnseen = typeof key === 'object' && key !== null && isHidden(key, Object.getPrototypeOf(key));
  return new KindlingError(
    'BAD_KEY',
    `${show(key)} cannot be a key, because it cannot be compared by value. ` +
      `Use a string, number, boolean, BigInt, Date, Buffer, or an array or object of those.${isUnseen ? ` ${ADD_A_CODEC}` : ''}`,
  );
}
