/**
 * A package may install a default, such as a table of messages, in an exported settings object when it first makes
 * something. A thread that is handed the finished thing never goes through that, so the default is sent along.
 */

import type { Hook, SerializedClosure } from '../format/serialized-closure.js';
import { Refusal } from '../format/trail.js';
import type { Callable } from '../inspection/callable.js';
import { internalsOf } from '../inspection/inspector.js';
import { OWN_ROOT, packageRootOf } from '../inspection/packages.js';
import { scriptById } from '../inspection/scripts.js';
import { settingsObjectsOf } from '../modules/exports-index.js';
import type { Closure } from './closure.js';

/** A larger object is a collection of functions, which every thread gets by loading the package. */
const MAX_SETTINGS = 8;
const packed = new WeakMap<Callable, SerializedClosure | undefined>();

/** The hooks of the packages that made any of `closures`. */
export function hooksFor(closures: readonly Closure[], copy: (fn: Callable) => SerializedClosure): Hook[] {
  const hooks: Hook[] = [];
  for (const root of new Set(closures.map(({ script }) => packageRootOf(script.file)))) {
    if (root === undefined || root === OWN_ROOT) continue;
    for (const [settings, owner] of settingsObjectsOf(root)) {
      const entries = Object.entries(Object.getOwnPropertyDescriptors(settings));
      if (entries.length > MAX_SETTINGS) continue;
      for (const [key, { value }] of entries) {
        if (typeof value !== 'function') continue;
        if (!packed.has(value)) packed.set(value, packHook(value, root, copy));
        const serialized = packed.get(value);
        if (serialized) hooks.push({ owner, key, serialized });
      }
    }
  }
  return hooks;
}

function packHook(
  fn: Callable,
  root: string,
  copy: (fn: Callable) => SerializedClosure,
): SerializedClosure | undefined {
  const { location } = internalsOf(fn);
  if (!location || packageRootOf(scriptById(location.scriptId).file) !== root) return undefined;
  try {
    return copy(fn);
  } catch (error) {
    // Nothing shows that the job needs this hook, so it is no reason to refuse the job.
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}
