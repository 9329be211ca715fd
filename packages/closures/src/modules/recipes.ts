/** Functions and objects that belong to one thread. What travels is how to make another. */

import type { Reference } from '../format/serialized-closure.js';
import { moduleOnDriver } from './module-root.js';
import { importerFor, importMetaFor, requireFor } from './modules.js';

export type FileHelper = 'require' | 'import' | 'import.meta';

export type Recipe =
  | { readonly kind: 'perThread'; readonly id: string; readonly create: () => unknown }
  | { readonly kind: 'fromModule'; readonly reference: Reference }
  | { readonly kind: 'counters'; readonly buffer: SharedArrayBuffer }
  | { readonly kind: FileHelper; readonly file: string };

export const recipes = new WeakMap<object, Recipe>();

const MAKERS = { require: requireFor, import: importerFor, 'import.meta': importMetaFor };
const helpers = new Map<string, object>();

/** The `require`, `import()` or `import.meta` of a file, without loading that file. */
export function fileHelper(kind: FileHelper, given: string): object {
  const file = moduleOnDriver(given);
  const key = `${kind} ${file}`;
  let helper = helpers.get(key);
  if (!helper) {
    helper = MAKERS[kind](file);
    helpers.set(key, helper);
    recipes.set(helper, { kind, file });
  }
  return helper;
}
