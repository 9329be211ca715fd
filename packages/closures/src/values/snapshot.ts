import { types } from 'node:util';
import { KindlingError } from '#base/errors.js';
import { type ClassIds, decodeValue, encodeValue } from './codec.js';

/** Deeper than this, a value may be a cycle, which only the codec can follow. */
export const MAX_TREE_DEPTH = 12;

const NOT_A_TREE = Symbol('not a tree');

/** Whether an array is just its elements: no subclass, and no extra properties unless holes make up for them. */
export function isPlainArray(array: readonly unknown[]): boolean {
  return Object.values(array).length === array.length && array.constructor === Array;
}

/** Whether `names`, an object's enumerable string keys, are all the keys it has. */
export function hasOnly(object: object, names: readonly string[]): boolean {
  return (
    Object.getOwnPropertyNames(object).length === names.length && Object.getOwnPropertySymbols(object).length === 0
  );
}

/** Whether a value is a plain Set or Map of primitives, which can share nothing with itself. */
export function isFlatCollection(value: object): value is Set<unknown> | Map<unknown, unknown> {
  const prototype: unknown = Object.getPrototypeOf(value);
  const isMap = prototype === Map.prototype && types.isMap(value);
  if (!(isMap || (prototype === Set.prototype && types.isSet(value))) || Reflect.ownKeys(value).length > 0)
    return false;
  const collection = value as Map<unknown, unknown>;
  return arePrimitives(collection.keys()) && (!isMap || arePrimitives(collection.values()));
}

function arePrimitives(values: Iterable<unknown>): boolean {
  for (const value of values) {
    if (typeof value === 'object' ? value !== null : typeof value === 'function' || typeof value === 'symbol')
      return false;
  }
  return true;
}

/**
 * A deep copy, for a value that is kept while its owner may change it. What cannot be copied is kept as it is, and
 * refused if it ever has to leave the thread.
 */
export function snapshot<T>(value: T, classIds: ClassIds): T {
  if (typeof value !== 'object' || value === null) return value;
  const copy = copyTree(value, 0);
  if (copy !== NOT_A_TREE) return copy as T;
  if (isFlatCollection(value)) return (value instanceof Set ? new Set(value) : new Map(value)) as T;
  try {
    return decodeValue(encodeValue(value, classIds), classIds) as T;
  } catch (error) {
    if (error instanceof KindlingError) return value;
    throw error;
  }
}

/** The quick way, for plain arrays and objects. */
function copyTree(value: unknown, depth: number): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (depth > MAX_TREE_DEPTH) return NOT_A_TREE;
  if (Array.isArray(value)) {
    if (!isPlainArray(value)) return NOT_A_TREE;
    const copy = value.slice();
    for (let i = 0; i < copy.length; i++) {
      if (copy[i] === undefined && !(i in copy)) return NOT_A_TREE;
      if (typeof copy[i] !== 'object') continue;
      copy[i] = copyTree(copy[i], depth + 1);
      if (copy[i] === NOT_A_TREE) return NOT_A_TREE;
    }
    return copy;
  }
  if (Object.getPrototypeOf(value) !== Object.prototype) return NOT_A_TREE;
  // Spreading keeps symbol keys, so only hidden properties need looking for.
  const copy: Record<string, unknown> = { ...value };
  let visible = 0;
  for (const name in copy) {
    visible++;
    if (typeof copy[name] !== 'object') continue;
    copy[name] = copyTree(copy[name], depth + 1);
    if (copy[name] === NOT_A_TREE) return NOT_A_TREE;
  }
  return Object.getOwnPropertyNames(value).length === visible ? copy : NOT_A_TREE;
}
