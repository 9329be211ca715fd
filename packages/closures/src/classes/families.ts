/**
 * A family is an original class together with all its copies. Copies differ when the class captured different values
 * at different calls, yet an instance of one must pass for an instance of another.
 */

import { threadId } from 'node:worker_threads';
import type { Reference } from '../format/serialized-closure.js';
import type { Callable } from '../inspection/callable.js';
import { constructorOf } from './ancestry.js';

const families = new WeakMap<object, string>();
const originals = new Map<string, WeakRef<object>>();
const cleaner = new FinalizationRegistry<string>((family) => originals.delete(family));
/** For prototypes with no `constructor`, as in `Point.prototype = { … }`. */
const owners = new WeakMap<object, Callable>();
/** How many members a copy had when it was made. */
const memberCounts = new WeakMap<object, number>();
/** Where a package keeps the class that a prototype belongs to, or is a copy of. */
const homes = new WeakMap<object, Reference>();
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

export function joinFamily(prototype: object, family: string, memberCount: number | undefined): void {
  families.set(prototype, family);
  if (memberCount !== undefined) memberCounts.set(prototype, memberCount);
}

/**
 * A package's class may finish its prototype when it makes its first instance. The original then lacks members that a
 * task's instances need, and cannot stand in for the copy.
 */
export function familyInTask(prototype: object): string | undefined {
  const hasGrown = Reflect.ownKeys(prototype).length > (memberCounts.get(prototype) ?? Infinity);
  return hasGrown ? `${families.get(prototype)}+` : families.get(prototype);
}

export const hasMethods = (prototype: object): boolean => Reflect.ownKeys(prototype).length > 1;

export const knownHome = (prototype: object): Reference | undefined => homes.get(prototype);

const homesByText = new Map<string, Reference>();

export function setHome(prototype: object, home: Reference): void {
  const text = JSON.stringify([home.module, home.path]);
  if (!homesByText.has(text)) homesByText.set(text, home);
  homes.set(prototype, homesByText.get(text) ?? home);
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
  const home = homes.get(this.prototype as object);
  for (let link: unknown = Object.getPrototypeOf(value); link !== null; link = Object.getPrototypeOf(link)) {
    if (link === this.prototype || (family !== undefined && families.get(link as object) === family)) return true;
    if (home !== undefined && homes.get(link as object) === home) return true;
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
