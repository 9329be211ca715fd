/**
 * Each function gets its own copy of what it captures, so `===` would fail between two steps. A captured object
 * therefore gets a number, which stays the same while the object does not change. The functions of a task share one
 * copy of each number that any of them compares.
 */
import { types } from 'node:util';
import { areSame, contentsOf, isObject } from '../format/contents.js';
import type { Constant, Identities } from '../format/serialized-closure.js';
import { isUserScript } from '../inspection/packages.js';
import type { Comparison } from '../source/contexts.js';
import { changedBy } from './captured-state.js';
import type { Closure } from './closure.js';
import type { FunctionWriter } from './function-writer.js';
import { isModuleObject } from './module-objects.js';

// These bound the work at each call. Constants are few and small, and anything larger is a table of data.
const MAX_OBJECTS = 1024;
const MAX_ENTRIES = 1024;
const MAX_DEPTH = 32;

interface Version {
  readonly id: number;
  /** With each object's version in its place. */
  readonly contents: readonly unknown[];
}

const versions = new WeakMap<object, Version>();
let lastId = 0;

function isSmall(value: object): boolean {
  if (ArrayBuffer.isView(value)) return value.byteLength <= MAX_ENTRIES;
  if (types.isMap(value) || types.isSet(value)) return value.size <= MAX_ENTRIES;
  return !types.isAnyArrayBuffer(value) && (Array.isArray(value) ? value : Object.keys(value)).length <= MAX_ENTRIES;
}

class Numbering {
  readonly #isCopied: (value: unknown) => value is object;
  /** `undefined` for an object that cannot be shared. */
  readonly #found = new Map<object, Version | undefined>();
  readonly #open = new Set<object>();

  constructor(isCopied: (value: unknown) => value is object, changed: readonly object[]) {
    this.#isCopied = isCopied;
    for (const value of changed) this.#found.set(value, undefined);
  }

  versionOf(value: object): Version | undefined {
    if (this.#found.has(value) || this.#found.size >= MAX_OBJECTS) return this.#found.get(value);
    this.#open.add(value);
    const version = this.#open.size <= MAX_DEPTH && isSmall(value) ? this.#compare(value) : undefined;
    this.#open.delete(value);
    this.#found.set(value, version);
    return version;
  }

  #compare(value: object): Version | undefined {
    const contents = contentsOf(value);
    for (const [index, item] of contents.entries()) {
      if (!this.#isCopied(item) || this.#open.has(item)) continue;
      contents[index] = this.versionOf(item);
      if (contents[index] === undefined) return undefined;
    }
    const known = versions.get(value);
    if (known === undefined || !areSame(known.contents, contents)) versions.set(value, { id: ++lastId, contents });
    return versions.get(value);
  }
}

function membersOf(value: unknown, name: string | undefined): unknown[] {
  if (typeof value !== 'function' && !isObject(value)) return [];
  // A compiler's stand-in for a module has getters.
  if (name !== undefined)
    return [isModuleLike(value) ? Reflect.get(value, name) : Object.getOwnPropertyDescriptor(value, name)?.value];
  return isSmall(value) ? contentsOf(value) : [];
}

const isModuleLike = (value: object): boolean => isModuleObject(value) || Object.hasOwn(value, '__esModule');

function keysOf(collection: unknown): unknown[] {
  if (!isObject(collection) || !isSmall(collection)) return [];
  if (types.isMap(collection) || types.isSet(collection)) return [...collection.keys()];
  return Array.isArray(collection) ? collection : [];
}

function operandsOf(captured: unknown, { path, isSearched }: Comparison): unknown[] {
  const reached = path.reduce(
    (values, name) => values.slice(0, MAX_OBJECTS).flatMap((value) => membersOf(value, name)),
    [captured],
  );
  return isSearched ? reached.flatMap(keysOf) : reached;
}

export function identitiesOf(
  { closures, seen, borrowed, prototypes }: FunctionWriter,
  passed: readonly Closure[],
): Identities | undefined {
  const ofClasses = new Set<unknown>(prototypes.values());
  const isCopied = (value: unknown): value is object =>
    isObject(value) && seen.has(value) && !borrowed.has(value) && !ofClasses.has(value);
  const captures = closures.flatMap((closure) => (isUserScript(closure.script) ? closure.captures : []));
  // A helper's parameter need not be a row.
  const own = new Set(passed.flatMap((closure) => closure.captures));
  // A function that is seen to change an object keeps its own copy.
  const changed = captures.flatMap(({ value, uses }) => uses.map((use) => changedBy(use, value)).filter(isCopied));
  // Classes stay themselves by other means. Other functions are never shared, so they can only be warned of.
  const isCopiedFunction = (value: unknown): boolean =>
    closures.some(({ fn, analysis }) => fn === value && analysis.form !== 'class' && !analysis.mayConstruct);
  const numbering = new Numbering(isCopied, changed);
  const compared: Constant[] = [];
  for (const capture of captures) {
    const { label, value, uses } = capture;
    for (const { comparison } of uses) {
      if (comparison === undefined) continue;
      const name = [label, ...comparison.path.map((each) => each ?? '…')].join('.');
      const isSought = comparison.isWithParameter && own.has(capture);
      for (const operand of operandsOf(value, comparison)) {
        if (isCopied(operand)) compared.push({ id: numbering.versionOf(operand)?.id, name, isSought });
        else if (typeof operand === 'function' && isCopiedFunction(operand))
          compared.push({ id: undefined, name, isSought });
      }
    }
    // An enum may be compared in ways that the source does not show, as by a package.
    if (!isCopied(value) || !Object.isFrozen(value) || !isSmall(value)) continue;
    for (const constant of [value, ...contentsOf(value)].filter(isCopied).filter(isConstantLike))
      compared.push({ id: numbering.versionOf(constant)?.id, name: label, isSought: false });
  }
  const ids = new Map<number, number>();
  for (const [value, index] of seen) {
    if (index > MAX_OBJECTS) break;
    const id = isCopied(value) ? numbering.versionOf(value)?.id : undefined;
    if (id !== undefined) ids.set(index, id);
  }
  return ids.size + compared.length > 0 ? { ids, compared } : undefined;
}

/** It holds no objects, and is frozen or a record with fields. Anything else in a frozen object may be state. */
function isConstantLike(value: object): boolean {
  if (!isSmall(value) || contentsOf(value).some(isObject)) return false;
  return Object.isFrozen(value) || (Object.getPrototypeOf(value) === Object.prototype && Object.keys(value).length > 0);
}
