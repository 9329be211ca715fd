/** Finds out whether an instance has state outside its properties, which a copy of those would lack. */

import { types } from 'node:util';
import { orUndefined } from '#base/or-undefined.js';
import type { Callable } from '../inspection/callable.js';
import { findScope, internalsOf, readVariable } from '../inspection/inspector.js';
import { isNative, sourceOf } from '../inspection/packages.js';

/** Each costs a question to the inspector. */
const MAX_HELPERS = 40;
const MAX_HELPER_DEPTH = 4;
/** A name, and perhaps a member of it. */
const NAMES = /(?<![\w$]|[^.]\.)([\w$]+)(?:\.([\w$]+))?/g;

const hollowClasses = new WeakMap<object, boolean>();

const ownValue = (owner: unknown, key: string): unknown =>
  Object(owner) === owner && !types.isProxy(owner)
    ? orUndefined(() => Object.getOwnPropertyDescriptor(owner, key)?.value as unknown)
    : undefined;

/**
 * The WeakMaps and WeakSets that a class names, and those that its constructor reaches through other functions. One
 * that only a method's helper uses is filled later, and so is taken for a cache.
 */
export function weakStoresOf(maker: Callable): WeakSet<object>[] {
  const stores = new Set<WeakSet<object>>();
  const depths = new Map<Callable, number>([[maker, 0]]);
  const consider = (value: unknown, depth: number): void => {
    if (types.isWeakMap(value) || types.isWeakSet(value)) stores.add(value as WeakSet<object>);
    const isHelper = typeof value === 'function' && !types.isProxy(value) && !isNative(sourceOf(value));
    if (isHelper && depth <= MAX_HELPER_DEPTH && depths.size < MAX_HELPERS && !depths.has(value))
      depths.set(value, depth);
  };
  for (const key of Object.getOwnPropertyNames(maker)) {
    if (typeof ownValue(maker, key) === 'object') consider(ownValue(maker, key), 0);
  }
  for (const [fn, depth] of depths) {
    const source = sourceOf(fn);
    // Another class keeps the state of its own instances.
    if (depth > 0 && source.startsWith('class')) continue;
    const { scopes } = internalsOf(fn);
    const called = new Set((depth === 0 ? withoutMethods(fn) : source).match(/[\w$]+/g));
    for (const [, name, member] of source.matchAll(NAMES)) {
      const index = findScope(scopes, name);
      if (index < 0) continue;
      const value = readVariable(scopes[index], name);
      const next = called.has(name) ? depth + 1 : Infinity;
      consider(value, next);
      if (member !== undefined) consider(ownValue(value, member), next);
    }
  }
  return [...stores];
}

function withoutMethods(maker: Callable): string {
  let source = sourceOf(maker);
  for (const owner of [maker, maker.prototype as object]) {
    for (const { value, get, set } of Object.values(Object.getOwnPropertyDescriptors(owner))) {
      for (const method of [value, get, set] as unknown[]) {
        if (typeof method === 'function' && method !== maker) source = source.replace(sourceOf(method), '');
      }
    }
  }
  return source;
}

/** An object with the class and the properties of `instance`, and nothing else of it. */
export function twinOf<T extends object>(instance: T): T {
  const twin = Object.create(Object.getPrototypeOf(instance)) as T;
  for (const key of Reflect.ownKeys(instance)) {
    const descriptor = Object.getOwnPropertyDescriptor(instance, key) as PropertyDescriptor;
    if ('value' in descriptor) descriptor.writable = true;
    Object.defineProperty(twin, key, descriptor);
  }
  return twin;
}

export function isInStore(instance: object, stores: readonly WeakSet<object>[]): boolean {
  for (const store of stores) if (store.has(instance) && !isCacheOf(store, instance)) return true;
  return false;
}

/** Whether an instance has no fields, yet knows something. Its store may be out of its constructor's sight. */
export function isHollowWithState(instance: object): boolean {
  if (!isHollow(instance)) return false;
  const prototype = Object.getPrototypeOf(instance) as object;
  if (!hollowClasses.has(prototype)) hollowClasses.set(prototype, answersUnlikeItsTwin(instance));
  return hollowClasses.get(prototype) === true;
}

/** It may still have a label for debuggers. */
function isHollow(instance: object): boolean {
  for (const name in instance) if (Object.hasOwn(instance, name)) return false;
  return Reflect.ownKeys(instance).every(
    (key) => typeof key === 'string' && typeof ownValue(instance, key) === 'string',
  );
}

/** An entry that only remembers the instance's text is no state: the twin gives that text without it. */
function isCacheOf(store: WeakSet<object>, instance: object): boolean {
  const entry: unknown = types.isWeakMap(store) ? (store as WeakMap<object, unknown>).get(instance) : undefined;
  return typeof entry === 'string' && orUndefined(() => String(twinOf(instance))) === entry;
}

function answersUnlikeItsTwin(instance: object): boolean {
  const answer = (method: Callable, receiver: object): unknown => {
    const result: unknown = orUndefined(() => Reflect.apply(method, receiver, []));
    // Nobody else would handle its rejection.
    if (types.isPromise(result)) result.catch(() => {});
    return Object(result) === result ? typeof result : result;
  };
  for (
    let link = Object.getPrototypeOf(instance);
    link && link !== Object.prototype;
    link = Object.getPrototypeOf(link)
  ) {
    for (const [name, { get, value }] of Object.entries(Object.getOwnPropertyDescriptors(link))) {
      const method: unknown = name === 'toJSON' || name === 'toString' || name === 'valueOf' ? value : get;
      // A member that never looks at its instance can show nothing of it, and may have effects.
      if (typeof method !== 'function' || !/\b(this|super)\b|\[native code]/.test(sourceOf(method))) continue;
      const [before, own, after] = [twinOf(instance), instance, twinOf(instance)].map((each) => answer(method, each));
      // An answer that differs between two twins, such as the time, shows nothing.
      if (Object.is(before, after) && !Object.is(before, own)) return true;
    }
  }
  return false;
}
