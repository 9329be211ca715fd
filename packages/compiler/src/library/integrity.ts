// Users and packages patch built-ins. The optimizer's knowledge of them holds only in a thread where nobody has.
import { types } from 'node:util';
import { isNative, sourceOf } from '#closures/inspection/packages.js';
import { KNOWN_GLOBALS, LIST_METHODS, METHODS, MUTATING_METHODS } from './built-ins.js';

const TYPED_ARRAY = Object.getPrototypeOf(Uint8Array) as { readonly prototype: object };
const ARRAY_ITERATOR = { prototype: Object.getPrototypeOf([].values()) as object };
const TYPES = [Object, Array, String, Number, Boolean, BigInt, Date, RegExp, Set, Map, TYPED_ARRAY, ARRAY_ITERATOR];
const METHOD_NAMES = new Set<string | symbol>([
  ...METHODS.keys(),
  ...LIST_METHODS.keys(),
  ...MUTATING_METHODS,
  'next',
  Symbol.iterator,
  Symbol.toPrimitive,
  Symbol.match,
  Symbol.replace,
  Symbol.search,
  Symbol.split,
]);
/** Those of ECMAScript and its annex for browsers. */
const OBJECT_PROTOTYPE_KEYS = 12;

/** Each function that has been found genuine, with the name that it was found under. */
const genuine = new WeakMap<object, string | symbol>();

function isGenuine(value: unknown, name: string | symbol): boolean {
  if (typeof value !== 'function') return false;
  if (genuine.get(value) === name) return true;
  // A bound function and a proxy show no source either, but neither shows a name in it.
  const source = types.isProxy(value) ? '' : sourceOf(value as () => unknown);
  const isSound =
    isNative(source) && (typeof name === 'symbol' ? !source.includes(' (') : source.includes(` ${name}(`));
  if (isSound) genuine.set(value, name);
  return isSound;
}

/** The value of a known global in this thread. */
const globalAt = (path: string): unknown =>
  path.split('.').reduce((owner: unknown, key) => (owner as Record<string, unknown> | undefined)?.[key], globalThis);

function isGlobalIntact(path: string): boolean {
  const value = globalAt(path);
  return path === 'Math' || path === 'JSON' ? typeof value === 'object' : isGenuine(value, path.replace(/.*\./, ''));
}

function isPrototypeIntact(prototype: object): boolean {
  return Reflect.ownKeys(prototype).every((key) => {
    const { value, get } = Object.getOwnPropertyDescriptor(prototype, key) as PropertyDescriptor;
    // A getter would run on a mere read of a field.
    if (get !== undefined) return isNative(sourceOf(get));
    return !METHOD_NAMES.has(key) || isGenuine(value, key);
  });
}

export function areBuiltInsIntact(): boolean {
  return (
    Reflect.ownKeys(Object.prototype).length <= OBJECT_PROTOTYPE_KEYS &&
    [...KNOWN_GLOBALS].every(isGlobalIntact) &&
    TYPES.every(({ prototype }) => isPrototypeIntact(prototype))
  );
}
