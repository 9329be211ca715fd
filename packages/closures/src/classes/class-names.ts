/** Object files hold no code. They name the classes and functions of their rows, and a reader finds those again. */
import { types } from 'node:util';
import { hashOf } from '#base/lazy.js';
import { orUndefined } from '#base/or-undefined.js';
import type { Callable } from '../inspection/callable.js';
import { internalsOf, readVariable } from '../inspection/inspector.js';
import { sourceOf } from '../inspection/packages.js';
import { indexedReference } from '../modules/exports-index.js';
import { resolveReference } from '../modules/modules.js';
import { constructorOf, temporalTypeOf } from './ancestry.js';
import { hasMethods, ownerOf } from './families.js';
import { isFromPackage } from './shared-functions.js';

const FUNCTION = 'function ';
const MAX_DEPTH = 3;
const MAX_VISITED = 20_000;
const MAX_METHODS_ASKED = 8;
const MAX_STATICS_ASKED = 24;

const relatives = new WeakMap<Callable, ReadonlyMap<string, object>>();

export const isFunctionName = (name: string): boolean => name.startsWith(FUNCTION);

/** `code` is a prototype or a function. Functions often have no name, so their source tells them apart. */
export function storedNameOf(code: object): string {
  if (typeof code === 'function') return `${FUNCTION}${hashOf(sourceOf(code))}`;
  const type = temporalTypeOf(code);
  return type ? `Temporal.${type}` : (ownerOf(code) ?? exportedOwnerOf(code) ?? code.constructor).name;
}

/** A prototype that was assigned as a whole does not name its class. */
function exportedOwnerOf(prototype: object): Callable | undefined {
  const reference = indexedReference(prototype);
  if (reference?.path.at(-1) !== 'prototype') return undefined;
  return resolveReference({ ...reference, path: reference.path.slice(0, -1) }) as Callable;
}

/** Looks among the classes that the user passed, then among what their packages keep to themselves. */
export function findStored(name: string, classes: ReadonlyMap<string, Callable>): object | undefined {
  const named = classes.get(name);
  if (named) return named.prototype as object;
  for (const fn of classes.values()) {
    const found = [fn, fn.prototype as object].find((code) => storedNameOf(code) === name);
    if (found) return found;
  }
  for (const fn of classes.values()) {
    const found = isFromPackage(fn) ? relativesOf(fn).get(name) : undefined;
    if (found) return found;
  }
  if (name === 'DOMException') return DOMException.prototype;
  const [space, type] = name.split('.');
  return space === 'Temporal' ? Reflect.get(globalThis, space)?.[type]?.prototype : undefined;
}

/** The classes and functions that a class can see, by their stored names. The nearest of each name wins. */
function relativesOf(fn: Callable): ReadonlyMap<string, object> {
  const known = relatives.get(fn);
  if (known) return known;
  const functionsOf = (owner: object): Callable[] =>
    membersOf(owner).filter((each): each is Callable => typeof each === 'function');
  const methods = functionsOf(fn.prototype as object).slice(0, MAX_METHODS_ASKED);
  // What a plug-in adds comes last, and sees the plug-in's own classes.
  const variables = [fn, ...methods, ...functionsOf(fn).slice(-MAX_STATICS_ASKED)]
    .flatMap((each) => internalsOf(each).scopes.filter((scope) => scope.description !== 'Global'))
    .flatMap((scope) => Object.keys(scope.object).map((name) => readVariable(scope, name)));
  const found = new Map<string, object>();
  const depths = new Map(variables.map((value): [unknown, number] => [value, 0]));
  for (const [value, depth] of depths) {
    if (Object(value) !== value || types.isProxy(value) || ArrayBuffer.isView(value) || value === globalThis) continue;
    const prototype: unknown = Object.getOwnPropertyDescriptor(Object(value), 'prototype')?.value;
    // A prototype that was assigned as a whole has no constructor of its own.
    const isClass =
      Object(prototype) === prototype &&
      (constructorOf(prototype as object) === value || !Object.hasOwn(prototype as object, 'constructor'));
    for (const code of typeof value !== 'function' ? [] : isClass ? [value, prototype as object] : [value]) {
      const isNameless = code === prototype && !Object.hasOwn(code, 'constructor');
      const name = isNameless ? (value as Callable).name : storedNameOf(code);
      const rival = found.get(name);
      // Minified names recur, and any ordinary function has a prototype.
      if (!rival || (code === prototype && !hasMethods(rival) && hasMethods(code))) found.set(name, code);
    }
    if (depth === MAX_DEPTH || depths.size > MAX_VISITED) continue;
    for (const member of membersOf(value as object)) if (!depths.has(member)) depths.set(member, depth + 1);
  }
  relatives.set(fn, found);
  return found;
}

function membersOf(owner: object): unknown[] {
  return orUndefined(() => Object.values(Object.getOwnPropertyDescriptors(owner)).map(({ value }) => value)) ?? [];
}
