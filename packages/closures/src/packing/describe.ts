// Describes what has just been packed. The live values may change afterwards, so this cannot wait until it is needed.

import { types } from 'node:util';
import { orUndefined } from '#base/or-undefined.js';
import { constructorOf } from '../classes/ancestry.js';
import { type Description, type FunctionDescription, OPAQUE, type Primitive } from '../format/description.js';
import { siteAt } from '../inspection/call-site.js';
import type { Position, Script } from '../inspection/scripts.js';
import type { CallSite } from '../inspection/stack.js';
import { indexedReference } from '../modules/exports-index.js';
import type { Capture, Closure } from './closure.js';
import type { FunctionWriter } from './function-writer.js';

// A description travels with tasks, so it stays small.
const MAX_MEMBERS = 64;
const MAX_VALUES = 2048;
const MAX_DEPTH = 24;
const MAX_STRING_LENGTH = 1024;

const TYPES = new Map<unknown, 'Object' | 'Array' | 'Set' | 'Map'>([
  [Object.prototype, 'Object'],
  [Array.prototype, 'Array'],
  [Set.prototype, 'Set'],
  [Map.prototype, 'Map'],
]);

/** An object can inherit from one of these without being one, as the prototype of a subclass does. */
const BRAND_CHECKS = new Map<unknown, (value: object) => boolean>([
  [Array.prototype, Array.isArray],
  [Set.prototype, types.isSet],
  [Map.prototype, types.isMap],
  [Date.prototype, types.isDate],
  [RegExp.prototype, types.isRegExp],
]);

const isOfItsType = (value: object): boolean => BRAND_CHECKS.get(Object.getPrototypeOf(value))?.(value) ?? true;

const places = new WeakMap<FunctionDescription, { readonly script: Script; readonly start: Position }>();
const broadcasts = new WeakMap<object, Description>();

/** Lets the functions that capture a broadcast know the type of its value. */
export function describeBroadcast(handle: object, value: Description): void {
  const members = new Map([['value', lastingPartOf(value)]]);
  broadcasts.set(handle, { kind: 'object', type: 'broadcast', isData: false, members });
}

/** All tasks of a thread share a broadcast, so any earlier one may have changed what it holds. */
function lastingPartOf(value: Description): Description {
  if (value.kind === 'date') return OTHER_DATA;
  if (value.kind === 'function') return OPAQUE;
  if (value.kind !== 'object') return value;
  return value.isData ? { ...value, members: undefined, items: undefined } : OPAQUE;
}

/** Where an offset in a function's source lies in the user's code. Only the thread that packed it knows. */
export function siteIn(fn: FunctionDescription, offset: number): CallSite | undefined {
  const place = places.get(fn);
  if (place === undefined) return undefined;
  const { script, start } = place;
  const lines = fn.source.slice(0, offset).split('\n');
  const column = lines[lines.length - 1].length + (lines.length === 1 ? start.column : 0);
  const file = script.isModule ? script.url : (script.file ?? script.url);
  return siteAt(file, start.line + lines.length, column + 1);
}

export const describe = (root: unknown, writer: FunctionWriter): Description => new Describer(writer).describe(root, 0);

class Describer {
  readonly #writer: FunctionWriter;
  readonly #closures: ReadonlyMap<unknown, Closure>;
  readonly #assigned: ReadonlySet<string>;
  readonly #described = new Map<unknown, Description>();
  #left = MAX_VALUES;

  constructor(writer: FunctionWriter) {
    const captures = writer.closures.flatMap((closure) => closure.captures);
    this.#writer = writer;
    this.#closures = new Map(writer.closures.map((closure) => [closure.fn, closure]));
    this.#assigned = new Set(captures.filter(({ isAssigned }) => isAssigned).map(({ name }) => name));
  }

  describe(value: unknown, depth: number, isKnownData = false): Description {
    this.#left--;
    if (typeof value === 'symbol' || depth > MAX_DEPTH) return OPAQUE;
    if (typeof value === 'string' && value.length > MAX_STRING_LENGTH) return OTHER_DATA;
    if (Object(value) !== value) return { kind: 'primitive', value: value as Primitive };
    const known = this.#described.get(value) ?? broadcasts.get(value as object);
    if (known !== undefined) return known;
    if (this.#writer.borrowed.has(value)) return globalOrOpaque(value);
    if (typeof value === 'function') return this.#describeFunction(this.#closures.get(value), depth);
    return this.#describeObject(value as object, depth, isKnownData);
  }

  #describeFunction(closure: Closure | undefined, depth: number): Description {
    if (closure === undefined || closure.analysis.form === 'class' || this.#left < 0) return OPAQUE;
    const { fn, analysis, script, start } = closure;
    const captures = new Map<string, Description>();
    const description = { kind: 'function', source: analysis.source, captures } as const;
    this.#described.set(fn, description);
    places.set(description, { script, start });
    for (const capture of closure.captures) captures.set(capture.name, this.#describeCapture(capture, depth + 1));
    if (analysis.self && !captures.has(analysis.self.name)) captures.set(analysis.self.name, description);
    return description;
  }

  #describeCapture({ name, value, members }: Capture, depth: number): Description {
    if (this.#assigned.has(name)) return OPAQUE;
    if (members === undefined || this.#writer.seen.has(value)) return this.describe(value, depth);
    const describeMember = (member: string): Description =>
      this.#assigned.has(member)
        ? OPAQUE
        : this.describe(
            orUndefined(() => Reflect.get(value as object, member)),
            depth,
          );
    const described = new Map(members.map((member) => [member, describeMember(member)]));
    return { kind: 'object', type: 'module', isData: false, members: described };
  }

  #describeObject(value: object, depth: number, isKnownData: boolean): Description {
    if (!isOfItsType(value)) return OPAQUE;
    const prototype: unknown = Object.getPrototypeOf(value);
    if (prototype === RegExp.prototype && hasNoProperties(value))
      return { kind: 'regexp', flags: (value as RegExp).flags };
    const isData = isKnownData || this.#isData(value);
    if (isData && prototype === Date.prototype && hasNoProperties(value)) return { kind: 'date', time: Number(value) };
    const type = TYPES.get(prototype);
    if (type === undefined) return isData ? OTHER_DATA : OPAQUE;
    const members = this.#left > 0 ? fewMembersOf(value, type) : undefined;
    if (members === undefined && !isData) return OPAQUE;
    const described = members && new Map<string, Description>();
    const description = { kind: 'object', type, isData, members: described, items: fewItemsOf(value, type) } as const;
    this.#described.set(value, description);
    for (const [name, member] of members ?? []) described?.set(name, this.describe(member, depth + 1, isData));
    return description;
  }

  #isData(root: object): boolean {
    const reached = new Set<object>([root]);
    for (const value of reached) {
      const contents = this.#writer.borrowed.has(value) ? undefined : contentsOf(value);
      if (contents === undefined) return false;
      for (const list of contents) {
        for (const item of list) {
          if (typeof item === 'function' || typeof item === 'symbol') return false;
          if (typeof item === 'object' && item !== null) reached.add(item);
        }
      }
    }
    return true;
  }
}

const OTHER_DATA: Description = { kind: 'object', type: 'other', isData: true, members: undefined };

const hasNoProperties = (value: object): boolean => Object.keys(value).length === 0;

function globalOrOpaque(value: unknown): Description {
  const reference = indexedReference(value);
  const isNamed = reference?.module === 'global' && reference.path.every((key) => typeof key === 'string');
  return isNamed ? { kind: 'global', path: reference.path.join('.') } : OPAQUE;
}

/** The values of an object's own properties, unless one is computed by a getter. */
function propertyValuesOf(value: object): unknown[] | undefined {
  const values: unknown[] = [];
  for (const key of Reflect.ownKeys(value)) {
    const descriptor = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
    if (typeof key === 'symbol' || !('value' in descriptor)) return undefined;
    values.push(descriptor.value);
  }
  return values;
}

/** All that a plain object or collection holds, or `undefined` for any other object. */
function contentsOf(value: object): Iterable<unknown>[] | undefined {
  if (!isOfItsType(value)) return undefined;
  const prototype: unknown = Object.getPrototypeOf(value);
  // Another thread may write to shared memory.
  if (types.isTypedArray(value)) {
    const isBuiltIn =
      prototype === Buffer.prototype || Reflect.get(globalThis, value.constructor.name) === value.constructor;
    return isBuiltIn && !types.isSharedArrayBuffer(value.buffer) ? [] : undefined;
  }
  // The prototype of a subclass inherits from `Map.prototype` or the like, without being a Map.
  if (constructorOf(value)) return undefined;
  // Listing the keys of a long array would make a string of each index.
  const properties = prototype === Array.prototype ? Object.values(value) : propertyValuesOf(value);
  if (properties === undefined) return undefined;
  // A global or sticky RegExp remembers where it matched last.
  if (prototype === RegExp.prototype) return /[gy]/.test((value as RegExp).flags) ? undefined : [properties];
  if (prototype === Map.prototype)
    return [properties, (value as Map<unknown, unknown>).keys(), (value as Map<unknown, unknown>).values()];
  if (prototype === Set.prototype) return [properties, value as Set<unknown>];
  return prototype === null || prototype === Date.prototype || TYPES.has(prototype) ? [properties] : undefined;
}

function fewItemsOf(value: object, type: string): Primitive[] | undefined {
  if (type !== 'Set' || (value as Set<unknown>).size > MAX_MEMBERS || !hasNoProperties(value)) return undefined;
  const items = [...(value as Set<Primitive>)];
  return items.every((item) => Object(item) !== item && String(item).length <= MAX_STRING_LENGTH) ? items : undefined;
}

function fewMembersOf(value: object, type: string): [string, unknown][] | undefined {
  if (type === 'Set' || type === 'Map' || (Array.isArray(value) && value.length > MAX_MEMBERS)) return undefined;
  const count = Object.keys(value).length;
  const isPlain = Array.isArray(value) ? count === value.length && value.filter(() => true).length === count : true;
  const properties = count <= MAX_MEMBERS && isPlain ? propertyValuesOf(value) : undefined;
  return properties?.length === count + (type === 'Array' ? 1 : 0) ? Object.entries(value) : undefined;
}
