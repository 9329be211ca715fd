import { types } from 'node:util';

/** An object's own keys and values, and a collection's entries, without running a getter. */
export function contentsOf(value: object): unknown[] {
  const contents: unknown[] = [];
  for (const key of Reflect.ownKeys(value)) contents.push(key, Object.getOwnPropertyDescriptor(value, key)?.value);
  if (types.isMap(value)) Map.prototype.forEach.call(value, (entry, key) => contents.push(key, entry));
  else if (types.isSet(value)) Set.prototype.forEach.call(value, (item) => contents.push(item));
  else if (types.isDate(value)) contents.push(Date.prototype.getTime.call(value));
  return contents;
}

export const areSame = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((item, index) => Object.is(item, b[index]));

const PLAIN_PROTOTYPES: unknown[] = [
  null,
  Object.prototype,
  Array.prototype,
  Map.prototype,
  Set.prototype,
  Date.prototype,
];

export const isPlain = (value: object): boolean => PLAIN_PROTOTYPES.includes(Object.getPrototypeOf(value));

export const isObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !types.isProxy(value);
