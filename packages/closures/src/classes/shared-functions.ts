/**
 * A package may put functions into its instances, such as their constructor or a locale's rules. One that all
 * instances share is code, like a method, and travels beside the rows as a class does.
 */
import { types } from 'node:util';
import type { Callable } from '../inspection/callable.js';
import { findScope, type Internals, internalsOf } from '../inspection/inspector.js';
import { isNative, packageRootOf, sourceOf } from '../inspection/packages.js';
import { scriptById } from '../inspection/scripts.js';
import { analyze } from '../source/analysis.js';

const packaged = new WeakMap<Callable, boolean>();
const shared = new WeakMap<Callable, boolean>();

export function isFromPackage(fn: Callable): boolean {
  if (!packaged.has(fn)) {
    const location = types.isProxy(fn) || isNative(sourceOf(fn)) ? undefined : internalsOf(fn).location;
    packaged.set(fn, location !== undefined && packageRootOf(scriptById(location.scriptId).file) !== undefined);
  }
  return packaged.get(fn) === true;
}

/** `instance` is the nearest instance of a class that holds `fn`. */
export function isSharedFunction(fn: Callable, instance: object): boolean {
  if (types.isProxy(fn)) return false;
  if (fn.prototype === Object.getPrototypeOf(instance)) return true;
  if (!shared.has(fn)) shared.set(fn, isFromPackage(fn) && !holdsStateOfACall(fn, internalsOf(fn)));
  return shared.get(fn) === true;
}

/** V8 names the scope of a call after its function. That of a module, and of the wrapper around one, has no name. */
function holdsStateOfACall(fn: Callable, { scopes }: Internals): boolean {
  const { free, usesOuterThis, outside } = analyze(sourceOf(fn));
  if (usesOuterThis || outside) return true;
  const outermostCall = scopes.findLastIndex(({ description }) => description.startsWith('Closure ('));
  return [...free].some(([name, uses]) => {
    const scope = findScope(scopes, name);
    return scope >= 0 && (scope <= outermostCall || uses.some((use) => use.isWrite));
  });
}
