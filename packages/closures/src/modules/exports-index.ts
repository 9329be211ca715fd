/**
 * Finds the module that exports a value. Nothing is indexed until a function from Node or from a package turns up,
 * and then only Node's loaded modules or that one package, so a program that captures just its own code pays nothing.
 */

import { readFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { sep } from 'node:path';
import { types } from 'node:util';
import { ensureDescriptor } from '#base/descriptors.js';
import { load } from '#base/lazy.js';
import { orUndefined } from '#base/or-undefined.js';
import type { Reference } from '../format/serialized-closure.js';
import type { Callable } from '../inspection/callable.js';
import { isUserGlobal } from '../inspection/globals.js';
import { OWN_ROOT, packageRootOf } from '../inspection/packages.js';
import { allScripts, type Script } from '../inspection/scripts.js';
import { moduleOnDriver } from './module-root.js';
import { compileAs, loadedModules } from './modules.js';

/** Deep enough for `namespace.Class.prototype.method`. */
const MAX_PATH = 4;
/** An object with more keys than this is a table of data, not a collection of exports. */
const MAX_KEYS = 2000;
/** Getters of Node's that are safe to call: others load large modules or print warnings. */
const SAFE_GETTERS = new Set(['Buffer', 'process', 'performance', 'promises', 'webcrypto', 'subtle']);

const index = new Map<unknown, Reference>();
/** What a walk has looked into. A thread also knows the references that it was sent, but not what lies behind them. */
const walked = new WeakSet<object>();
const indexedModules = new Set<string>();
const indexedScripts = new WeakSet<Script>();
const entries = new Map<string, string>();
const settingsObjects = new Map<string, Map<object, Reference>>();
let builtIns: { readonly loadCount: number; readonly modules: readonly string[] } = { loadCount: 0, modules: [] };
let ownExports: object = {};
let newlyIndexed: unknown[] = [];

export function indexedReference(value: unknown): Reference | undefined {
  return index.get(value);
}

export function addReference(value: unknown, reference: Reference): void {
  if (index.has(value)) return;
  index.set(value, reference);
  newlyIndexed.push(value);
}

/** For a class that has a codec. One that a package exports keeps that reference. */
export function addClassReference(fn: Callable, reference: Reference): void {
  addReference(fn, reference);
  addReference(fn.prototype, { ...reference, path: [...reference.path, 'prototype'] });
}

export function removeClassReference(fn: Callable): void {
  for (const value of [fn, fn.prototype]) if (index.get(value)?.source) index.delete(value);
}

/** What has been indexed since the last call. A walk that has already copied one of these must start again. */
export function takeNewlyIndexed(): unknown[] {
  const values = newlyIndexed;
  if (values.length > 0) newlyIndexed = [];
  return values;
}

/** The functions that a package's module has been found to export. */
export function exportedFunctionsOf({ isModule, url, file }: Script): [Callable, Reference][] {
  const name = moduleOnDriver((isModule ? url : file) ?? '');
  return [...index].filter(
    (entry): entry is [Callable, Reference] => typeof entry[0] === 'function' && entry[1].module === name,
  );
}

/** What the modules of the package with this entry export, and the members of those exports. */
export function exportsOfPackage(entry: string): [unknown, Reference][] {
  return [...index].filter(
    ([, { entry: its, path }]) => its === entry && path.length <= 2 && !path.includes('prototype'),
  );
}

/** The plain objects that a package exports. */
export function settingsObjectsOf(root: string): Iterable<[object, Reference]> {
  return settingsObjects.get(entries.get(root) ?? '') ?? [];
}

/** Names what Kindling itself exports to users' functions. Every thread has those, so they travel by name. */
export function declareOwnExports(exports: object): void {
  ownExports = exports;
}

export function indexEssentials(): void {
  if (indexedModules.has('kindling')) return;
  for (const value of [globalThis, process.env]) walked.add(value);
  addReference(globalThis, { module: 'global', path: [] });
  addReference(process.env, { module: 'global', path: ['process', 'env'] });
  indexModule('kindling', ownExports);
}

/** `name` is that of a function being looked for, which may sit behind a getter that loads it on demand. */
export function indexBuiltIns(name?: string): void {
  indexModule('global', globalThis);
  const loadList = Reflect.get(process, 'moduleLoadList') as string[];
  // This runs for each bound function, of which a schema has thousands.
  if (loadList.length !== builtIns.loadCount) {
    const loaded = new Set(loadList);
    const names = builtinModules.filter((each) => !each.startsWith('_') && loaded.has(`NativeModule ${each}`));
    builtIns = { loadCount: loadList.length, modules: names.map((each) => `node:${each}`) };
    for (const module of builtIns.modules) indexModule(module, load(module));
  }
  if (!name) return;
  for (const module of ['global', ...builtIns.modules]) {
    const exports = loadedModules.get(module) as object;
    if (Object.hasOwn(exports, name) && !(module === 'global' && isUserGlobal(name))) {
      const value = orUndefined(() => Reflect.get(exports, name) as unknown);
      if (typeof value === 'function' && !index.has(value)) indexFrom(value, { module, path: [name] });
    }
  }
}

export function indexAddOns(): void {
  for (const [file, module] of Object.entries(load.cache))
    if (file.endsWith('.node')) indexModule(file, module?.exports);
}

/** Indexes the loaded modules of the package that `script` belongs to, in the order in which they were loaded. */
export function indexPackageOf(script: Script): void {
  const root = packageRootOf(script.file);
  if (root === undefined || indexedScripts.has(script)) return;
  // A module that could not be read now would be taken for the user's own code from then on.
  if (script.isModule) ensureDescriptor(script.url);
  indexedScripts.add(script);
  for (const each of allScripts()) {
    const { file } = each;
    if (!file?.startsWith(root) || packageRootOf(file) !== root) continue;
    indexedScripts.add(each);
    let name = moduleOnDriver(each.isModule ? each.url : file);
    if (root === OWN_ROOT) name = `kindling:${file.slice(root.length).replaceAll(sep, '/')}`;
    if (indexedModules.has(name)) continue;
    const exports: unknown = each.isModule ? namespaceOf(each, file) : load.cache[file]?.exports;
    if (exports === undefined) continue;
    if (!entries.has(root) && root !== OWN_ROOT) entries.set(root, extenderOf(file) ?? name);
    indexModule(name, exports, entries.get(root));
  }
}

/**
 * A package may add to another's exports and export those as its own. The program then uses what was added through
 * the first package's functions, so threads must enter through the second.
 */
function extenderOf(file: string): string | undefined {
  const base = load.cache[file];
  if (!base || !isObject(base.exports)) return undefined;
  const alike = Object.values(load.cache).filter((each) => each?.exports === base.exports) as NodeJS.Module[];
  const chain = new Set([base]);
  for (const link of chain) for (const each of alike) if (each.children.includes(link)) chain.add(each);
  const own = [undefined, packageRootOf(file)];
  const outermost = [...chain].findLast(({ filename }) => !own.includes(packageRootOf(filename)));
  return outermost && moduleOnDriver(outermost.filename);
}

/** The only synchronous way to an ES module's namespace is `require`, which finds the instance already loaded. */
function namespaceOf(script: Script, file: string): unknown {
  // Importing a thread's entry point would start it again.
  if (script.url.includes('?') || file === process.argv[1]) return undefined;
  return orUndefined(() => compileAs(file, readFileSync(file, 'utf8'), 'module'));
}

function indexModule(module: string, exports: unknown, entry?: string): void {
  if (indexedModules.has(module)) return;
  indexedModules.add(module);
  if (!loadedModules.has(module)) loadedModules.set(module, exports);
  indexFrom(exports, { module, path: [], entry });
}

/** Breadth first, so that each value gets its shortest path. */
function indexFrom(root: unknown, start: Reference): void {
  const isNode = start.module === 'global' || start.module.startsWith('node:');
  const queue: [unknown, Reference][] = [[root, start]];
  const visited = new Set<unknown>();
  for (const [value, reference] of queue) {
    if (typeof value === 'symbol') addReference(value, reference);
    if (!isObject(value) || visited.has(value) || (value !== root && walked.has(value))) continue;
    if (isNode && value !== root && !belongsToNode(value, reference)) continue;
    if (!isNode && isBuiltInObject(value)) continue;
    visited.add(value);
    const { path } = reference;
    const isCode = typeof value === 'function' || types.isModuleNamespaceObject(value) || path.at(-1) === 'prototype';
    // Deeper objects are more likely a package's state, which another thread may not have built up.
    if (!isCode && !isNode && path.length > 1) continue;
    addReference(value, reference);
    walked.add(value);
    const { entry } = reference;
    if (
      entry &&
      !isCode &&
      path.length === 1 &&
      !types.isProxy(value) &&
      Object.getPrototypeOf(value) === Object.prototype
    ) {
      settingsObjects.set(entry, (settingsObjects.get(entry) ?? new Map<object, Reference>()).set(value, reference));
    }
    if (path.length >= MAX_PATH || types.isProxy(value) || ArrayBuffer.isView(value)) continue;
    if (Array.isArray(value) && path.at(-1) !== 'prototype') continue;
    const keys = Object.getOwnPropertyNames(value);
    if (keys.length > MAX_KEYS) continue;
    for (const key of keys) {
      if (isNode && (key.startsWith('_') || key === 'mainModule' || (value === globalThis && !isCheapGlobal(key))))
        continue;
      const descriptor = orUndefined(() => Object.getOwnPropertyDescriptor(value, key));
      // Compilers turn re-exports into getters.
      const mayCall = isNode ? SAFE_GETTERS.has(key) : descriptor?.enumerable && Object.hasOwn(value, '__esModule');
      const member: unknown =
        descriptor?.get && mayCall ? orUndefined(() => Reflect.get(value, key) as unknown) : descriptor?.value;
      if (isObject(member) || typeof member === 'symbol') queue.push([member, { ...reference, path: [...path, key] }]);
    }
  }
}

function isObject(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}

/** Lists such as `process.argv` differ between threads, and are meant as data. */
function belongsToNode(value: object, { path }: Reference): boolean {
  return !Array.isArray(value) || path.at(-1) === 'prototype';
}

function isBuiltInObject(value: object): boolean {
  return value === globalThis || value === process || value === Object.prototype || value === Function.prototype;
}

/** Even describing one of these loads Node's HTTP client, or warns. They are still found by name. */
const COSTLY_GLOBALS = /^(FormData|Headers|Request|Response|MessageEvent|CloseEvent|WebSocket|EventSource|\w+Storage)$/;

function isCheapGlobal(name: string): boolean {
  return !COSTLY_GLOBALS.test(name) && !isUserGlobal(name);
}
