import { keysEqual } from './equality.js';
import { tableHash } from './table-hash.js';

// Kept outside the instances and built on demand, so that a KeyMap is copied and compared like any Map.
const indexes = new WeakMap<object, Map<number, object[]>>();

const isObject = (key: unknown): key is object => typeof key === 'object' && key !== null;

/** The map's object keys that share a hash with `key`. */
function neighbours(map: Map<unknown, unknown>, key: object, create: boolean): object[] {
  let index = indexes.get(map);
  if (index === undefined) {
    index = new Map();
    indexes.set(map, index);
    for (const known of map.keys()) if (isObject(known)) neighbours(map, known, true).push(known);
  }
  const hash = tableHash(key);
  const found = index.get(hash) ?? [];
  if (create) index.set(hash, found);
  return found;
}

/** Not in the class: one whose methods name a WeakMap is taken to keep private fields there, and is not copied. */
function dropIndex(map: Map<unknown, unknown>): void {
  indexes.delete(map);
}

function storedKey<K>(map: Map<K, unknown>, key: K): K {
  return isObject(key) ? ((neighbours(map, key, false).find((known) => keysEqual(known, key)) as K) ?? key) : key;
}

/** A Map whose look-ups go by key equality, so that `counts.get([1, 'x'])` works. */
export class KeyMap<K, V> extends Map<K, V> {
  override get(key: K): V | undefined {
    return super.get(storedKey(this, key));
  }

  override has(key: K): boolean {
    return super.has(storedKey(this, key));
  }

  override set(key: K, value: V): this {
    const stored = storedKey(this, key);
    if (isObject(stored) && !super.has(stored)) neighbours(this, stored, true).push(stored);
    return super.set(stored, value);
  }

  override delete(key: K): boolean {
    const stored = storedKey(this, key);
    if (isObject(stored) && super.has(stored)) {
      const known = neighbours(this, stored, false);
      known.splice(known.indexOf(stored), 1);
    }
    return super.delete(stored);
  }

  override clear(): void {
    dropIndex(this);
    super.clear();
  }
}
