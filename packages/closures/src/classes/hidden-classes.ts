/**
 * A package may keep a class to itself and still ask `instanceof` about it, so a copy of that class will not do.
 * Where an exported function can see the class, each thread finds its own through that function.
 */
import type { Callable } from '../inspection/callable.js';
import { findScope, internalsOf, readVariable, type Scope } from '../inspection/inspector.js';
import type { Script } from '../inspection/scripts.js';
import { addReference, exportedFunctionsOf } from '../modules/exports-index.js';

/** Each costs a question to the inspector, and the functions of one module mostly share their scopes. */
const MAX_FUNCTIONS_ASKED = 48;

const searched = new WeakSet<Callable>();
/** In a minified package, hundreds of functions are named like classes, and each is looked for in the same scopes. */
const scopesSeen = new WeakMap<Callable, readonly Scope[]>();

export function indexHiddenClass(fn: Callable, script: Script): void {
  const { name, prototype } = fn as { name: unknown; prototype?: unknown };
  // Only a declared class is sure to be in its variable as soon as the module has loaded.
  if (typeof prototype !== 'object' || typeof name !== 'string' || !/^[A-Z]/.test(name) || searched.has(fn)) return;
  searched.add(fn);
  for (const [exported, reference] of exportedFunctionsOf(script).slice(0, MAX_FUNCTIONS_ASKED)) {
    const scopes = scopesSeen.get(exported) ?? internalsOf(exported).scopes;
    scopesSeen.set(exported, scopes);
    const scope = findScope(scopes, name);
    if (scope < 0 || readVariable(scopes[scope], name) !== fn) continue;
    const path = [...reference.path, { variable: name }];
    addReference(fn, { ...reference, path });
    addReference(prototype, { ...reference, path: [...path, 'prototype'] });
    return;
  }
}
