/**
 * A package may keep a class to itself and still ask `instanceof` about it, so a copy of that class will not do.
 * Where an exported function can see the class, each thread finds its own through that function.
 */
import { orUndefined } from '#base/or-undefined.js';
import type { Reference } from '../format/serialized-closure.js';
import type { Callable } from '../inspection/callable.js';
import { findScope, internalsOf, readVariable, type Scope } from '../inspection/inspector.js';
import type { Script } from '../inspection/scripts.js';
import { addReference, exportedFunctionsOf } from '../modules/exports-index.js';
import { loadedModules, resolveReference } from '../modules/modules.js';
import { acceptRelatives, hasMethods, knownHome, setHome } from './families.js';

/** Each costs a question to the inspector, and the functions of one module mostly share their scopes. */
const MAX_FUNCTIONS_ASKED = 48;

const searched = new WeakSet<Callable>();
/** In a minified package, hundreds of functions are named like classes, and each is looked for in the same scopes. */
const scopesSeen = new WeakMap<Callable, readonly Scope[]>();

/** The path to the variable that holds `fn`, if an exported function can see it. */
function variableHolding(fn: Callable, script: Script): Reference | undefined {
  const { name } = fn;
  for (const [exported, reference] of exportedFunctionsOf(script).slice(0, MAX_FUNCTIONS_ASKED)) {
    const scopes = scopesSeen.get(exported) ?? internalsOf(exported).scopes;
    scopesSeen.set(exported, scopes);
    for (const variable of /^[A-Z]/.test(name) ? [name] : namesFor(fn, scopes)) {
      const scope = findScope(scopes, variable);
      if (scope >= 0 && readVariable(scopes[scope], variable) === fn)
        return { ...reference, path: [...reference.path, { variable }] };
    }
  }
  return undefined;
}

/** A minifier names a class and its variable separately. */
function namesFor(fn: Callable, scopes: readonly Scope[]): string[] {
  return scopes
    .filter(({ description }) => description !== 'Global')
    .flatMap((scope) => Object.keys(scope.object).filter((name) => readVariable(scope, name) === fn));
}

export function indexHiddenClass(fn: Callable, script: Script): void {
  const { name, prototype } = fn as { name: unknown; prototype?: unknown };
  // Only a declared class is sure to be in its variable as soon as the module has loaded.
  if (typeof prototype !== 'object' || typeof name !== 'string' || !/^[A-Z]/.test(name) || searched.has(fn)) return;
  searched.add(fn);
  const reference = variableHolding(fn, script);
  if (!reference) return;
  addReference(fn, reference);
  addReference(prototype, { ...reference, path: [...reference.path, 'prototype'] });
}

const homeless = new WeakSet<object>();

/** Any other class of a package's is copied, since it may work only once its plug-in has been installed. */
export function homeOfClass(fn: Callable, script: Script): Reference | undefined {
  const prototype = fn.prototype as object;
  if (!knownHome(prototype) && !homeless.has(prototype) && hasMethods(prototype)) {
    const home = variableHolding(fn, script);
    if (home) setHome(prototype, home);
    else homeless.add(prototype);
  }
  return knownHome(prototype);
}

/** Makes a copy and this thread's own class, if its module is loaded, accept each other's instances. */
export function relateToHome(copy: object, home: Reference): void {
  setHome(copy, home);
  acceptRelatives(copy);
  const own = loadedModules.has(home.module) ? orUndefined(() => resolveReference(home)) : undefined;
  if (typeof own !== 'function' || !own.prototype) return;
  setHome(own.prototype, home);
  acceptRelatives(own.prototype);
}
