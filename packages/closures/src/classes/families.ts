/**
 * A family is an original class together with all its copies. Copies differ when the class captured different values
 * at different calls, yet an instance of one must pass for an instance of another.
 */

import { threadId } from 'node:worker_threads';
import type { Callable } from '../inspection/callable.js';
import { constructorOf } from './ancestry.js';

const families = new WeakMap<object, string>();
const originals = new Map<string, WeakRef<object>>();
const cleaner = new FinalizationRegistry<string>((family) => originals.delete(family));
/** For prototypes with no `constructor`, as in `Point.prototype = { … }`. */
const owners = new WeakMap<object, Callable>();
let count = 0;

export function knownFamily(prototype: object): string | undefined {
  return families.get(prototype);
}

/** Makes `prototype` the original of a new family, unless it has one. */
export function foundFamily(prototype: object): string {
  let family = families.get(prototype);
  if (family === undefined) {
    family = `${threadId}-${(count++).toString(36)}`;
    families.set(prototype, family);
    registerOriginal(family, prototype);
  }
  return family;
}

export function registerOriginal(family: string, prototype: object): void {
  if (originalOf(family)) return;
  originals.set(family, new WeakRef(prototype));
  cleaner.register(prototype, family);
}

export function joinFamily(prototype: object, family: string): void {
  families.set(prototype, family);
}

export function originalOf(family: string): object | undefined {
  return originals.get(family)?.deref();
}

export function classIdFor(family: string, closureId: string): string {
  return `${family}.${closureId}`;
}

export function familyIn(classId: string): string {
  return classId.slice(0, classId.indexOf('.'));
}

export function ownerOf(prototype: object): Callable | undefined {
  const owner = constructorOf(prototype) ?? owners.get(prototype);
  return owner?.prototype === prototype ? owner : undefined;
}

export function setOwner(prototype: object, owner: Callable): void {
  owners.set(prototype, owner);
}

/** Serves as `Symbol.hasInstance`. Subclasses inherit it, so it goes by `this`. */
export function isInstanceOfFamily(this: Callable, value: unknown): boolean {
  if (Object(value) !== value) return false;
  const family = families.get(this.prototype as object);
  for (let link: unknown = Object.getPrototypeOf(value); link !== null; link = Object.getPrototypeOf(link)) {
    if (link === this.prototype || (family !== undefined && families.get(link as object) === family)) return true;
  }
  return false;
}

/** Makes `instanceof` accept the whole family. It is slower, so it is done only once two copies meet. */
export function acceptRelatives(prototype: object): void {
  const owner = ownerOf(prototype);
  if (owner && owner[Symbol.hasInstance] === Function.prototype[Symbol.hasInstance]) {
    Reflect.defineProperty(owner, Symbol.hasInstance, { value: isInstanceOfFamily, configurable: true });
  }
}
