import { isBuiltin } from 'node:module';

/** Built-in globals are not enumerable, apart from these. */
const ENUMERABLE_BUILT_INS = new Set([
  'global',
  'setTimeout',
  'clearTimeout',
  'setInterval',
  'clearInterval',
  'setImmediate',
  'clearImmediate',
  'queueMicrotask',
  'structuredClone',
  'atob',
  'btoa',
  'performance',
  'fetch',
  'crypto',
  'navigator',
  'localStorage',
  'sessionStorage',
  'console',
  'process',
  'Buffer',
  'gc',
]);

/** Whether this thread has a global that a fresh thread lacks. */
export function isUserGlobal(name: string): boolean {
  if (ENUMERABLE_BUILT_INS.has(name) || !Object.hasOwn(globalThis, name)) return false;
  // The REPL and `node -e` offer `require`, and every built-in module under its name.
  return Object.prototype.propertyIsEnumerable.call(globalThis, name) || name === 'require' || isBuiltin(name);
}
