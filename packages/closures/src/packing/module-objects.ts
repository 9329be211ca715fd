/** The objects and helpers that module systems and compilers put around a module. */
import Module from 'node:module';
import { dirname } from 'node:path';
import { types } from 'node:util';
import { baseFileOf, type Script } from '../inspection/scripts.js';
import { fileHelper, recipes } from '../modules/recipes.js';
import type { Use } from '../source/analysis.js';

/** How tsx and Vitest name the object that stands for an imported module. */
const IMPORT_ALIAS = /^(import_\w+|__vi(te_ssr)?_import_(\d+|meta)__)$/;

/** Swaps a module system's own helpers for ones that can be made again in another thread. */
function portable(name: string, value: unknown, script: Script): unknown {
  if (typeof value !== 'function' || recipes.has(value)) return value;
  if (name === '__vite_ssr_dynamic_import__') return fileHelper('import', baseFileOf(script));
  const resolve: unknown = Object.getOwnPropertyDescriptor(value, 'resolve')?.value;
  if (typeof resolve !== 'function' || !Object.hasOwn(value, 'cache') || !Object.hasOwn(value, 'extensions'))
    return value;
  // createRequire() may have been given any file. Its first search path tells the folder.
  const folder = (resolve as NodeJS.RequireResolve).paths?.('./')?.[0];
  const file = baseFileOf(script);
  return fileHelper(
    'require',
    folder === undefined || folder === '.' || folder === dirname(file) ? file : `${folder}/[require]`,
  );
}

function isNamespace(name: string, value: unknown): boolean {
  if (value === null || (typeof value !== 'object' && typeof value !== 'function')) return false;
  if (IMPORT_ALIAS.test(name)) return typeof value === 'object' && (name.startsWith('__') || hasOnlyGetters(value));
  if (typeof value === 'function' || types.isProxy(value)) return false;
  return isModuleObject(value) || value instanceof Module || Object.hasOwn(value, '__esModule');
}

function hasOnlyGetters(value: object): boolean {
  const descriptors = Object.entries(Object.getOwnPropertyDescriptors(value));
  return descriptors.every(([key, descriptor]) => descriptor.get || key === 'default' || key === '__esModule');
}

/** A real namespace, or a test runner's imitation of one. */
export function isModuleObject(value: object): boolean {
  return (value as Record<symbol, unknown>)[Symbol.toStringTag] === 'Module';
}

/**
 * The CommonJS module behind what a compiler makes of it for `import * as`: a copy of its members, with the module as
 * `default`.
 */
function moduleBehind(value: unknown): object | undefined {
  if (typeof value !== 'object' || value === null || types.isProxy(value) || isModuleObject(value)) return undefined;
  const module: unknown = Object.getOwnPropertyDescriptor(value, 'default')?.value;
  if (Object(module) !== module || types.isProxy(module)) return undefined;
  const isCopy = (key: string): boolean => {
    const [copy, original] = [value, module].map((owner) => Object.getOwnPropertyDescriptor(owner, key));
    return copy !== undefined && original !== undefined && (copy.get !== undefined || copy.value === original.value);
  };
  const keys = [...Object.keys(value), ...Object.keys(module as object)].filter((key) => key !== 'default');
  const hasCode = keys.some((key) => typeof Object.getOwnPropertyDescriptor(module, key)?.value === 'function');
  return hasCode && keys.every(isCopy) ? (module as object) : undefined;
}

/** What travels for a variable: its value or a stand-in, and of a module's namespace only the `members` in use. */
export function capturedAs(
  name: string,
  found: unknown,
  uses: readonly Use[],
  script: Script,
): { readonly value: unknown; readonly members: readonly string[] | undefined } {
  const value = portable(name, found, script);
  if (!uses.every((use) => use.member)) return { value, members: undefined };
  const members = [...new Set(uses.map((use) => use.member?.name ?? ''))];
  if (isNamespace(name, value)) return { value, members };
  const module = uses.some((use) => use.member?.isWrite) ? undefined : moduleBehind(value);
  if (module === undefined) return { value, members: undefined };
  // The module itself keeps its methods' `this`.
  return members.includes('default') ? { value, members } : { value: module, members: undefined };
}
