import { isBuiltin } from 'node:module';
import { internalsOf } from './inspector.js';
import { isNative, isUserScript, sourceOf } from './packages.js';
import { scriptById } from './scripts.js';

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

const usersFunctions = new WeakMap<object, boolean>();
const CONSTANTS = ['undefined', 'NaN', 'Infinity', 'globalThis'];

const isNativeFunction = (value: unknown): boolean => typeof value === 'function' && isNative(sourceOf(value));

/** Whether a function was written in the user's own files. */
function isUsersFunction(value: unknown): boolean {
  if (typeof value !== 'function' || isNativeFunction(value)) return false;
  if (!usersFunctions.has(value)) {
    const { location } = internalsOf(value);
    usersFunctions.set(value, location !== undefined && isUserScript(scriptById(location.scriptId)));
  }
  return usersFunctions.get(value) === true;
}

/** The same as `isUserGlobal`, also for one that `defineProperty` made, which takes a closer look at its value. */
export function isAddedGlobal(name: string): boolean {
  if (isUserGlobal(name)) return true;
  const descriptor = Object.getOwnPropertyDescriptor(globalThis, name);
  if (!descriptor || descriptor.get || ENUMERABLE_BUILT_INS.has(name) || CONSTANTS.includes(name)) return false;
  const value: unknown = descriptor.value;
  if (typeof value === 'function') return isUsersFunction(value);
  // A built-in namespace, such as `Math`, holds native functions.
  return !Object.values(Object.getOwnPropertyDescriptors(Object(value))).some((each) => isNativeFunction(each.value));
}

/** Whether the program has put a function of its own in the place of a global, such as `fetch`, or of its `member`. */
export function isReplacedBuiltIn(name: string, member: string | undefined): boolean {
  const value: unknown = Object.getOwnPropertyDescriptor(globalThis, name)?.value;
  if (member === undefined) return ENUMERABLE_BUILT_INS.has(name) && isUsersFunction(value);
  // Output is often wrapped for logging or testing, and no result depends on it.
  return name !== 'console' && isUsersFunction(Object.getOwnPropertyDescriptor(Object(value), member)?.value);
}
