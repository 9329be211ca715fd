import { KindlingError, show } from '#base/errors.js';

/** The families of object keys. Keys of different families are never equal. */
export type ObjectKeyKind = 'array' | 'date' | 'bytes' | 'record' | 'map' | 'set' | 'regexp';

export function kindOf(key: object): ObjectKeyKind {
  if (Array.isArray(key)) return 'array';
  if (Object.getPrototypeOf(key) === Object.prototype) return 'record';
  if (key instanceof Date) return 'date';
  if (ArrayBuffer.isView(key) || key instanceof ArrayBuffer) return 'bytes';
  if (key instanceof Map) return 'map';
  if (key instanceof Set) return 'set';
  if (key instanceof RegExp) return 'regexp';
  // Anything else that is built in keeps its content out of sight, so all of its instances would look equal.
  if (Object.prototype.toString.call(key) === '[object Object]') return 'record';
  throw badKey(key);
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
  return new KindlingError(
    'BAD_KEY',
    `${show(key)} cannot be a key, because it cannot be compared by value. ` +
      'Use a string, number, boolean, BigInt, Date, Buffer, or an array or object of those.',
  );
}
