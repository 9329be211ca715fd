/** Decides from a prototype chain whether its instances can be copied, and as what. */

import { types } from 'node:util';
import { BRANDS } from '../format/built-ins.js';
import type { Callable } from '../inspection/callable.js';
import { internalsOf } from '../inspection/inspector.js';
import { isNative, isNodeScript, sourceOf } from '../inspection/packages.js';
import { scriptById } from '../inspection/scripts.js';
import { analyze } from '../source/analysis.js';
import { isHollowWithState, isInStore, weakStoresOf } from './hidden-state.js';

export interface Obstacle {
  /** Completes "the value is …". */
  readonly what: string;
  readonly advice?: string;
  /** Whether it is that the state is kept out of sight, which a codec can make up for. */
  readonly isHidden?: boolean;
}

export interface Ancestry {
  /** The nearest built-in class, such as `Object` or `Map`. */
  readonly base: string;
  /** Whether the prototype is that class's own. */
  readonly isBuiltIn: boolean;
  readonly obstacle: Obstacle | undefined;
  /** WeakMaps in which a class may keep its instances' state. Compilers turn #private fields into these. */
  readonly hiddenStores: readonly WeakSet<object>[];
}

const ancestries = new WeakMap<object, Ancestry>();
/** For revived classes, what the thread that packed them found out. It saves loading a parser and the inspector. */
const verdicts = new WeakMap<object, string | undefined>();
const NO_ANCESTRY: Ancestry = { base: 'Object', isBuiltIn: false, obstacle: undefined, hiddenStores: [] };
const AWAIT_IT = 'Await it first: use mapAsync() for an async function.';

export const ADD_A_CODEC = 'Or say how to pack it in the option `codecs` of createContext().';
export const COPY_ADVICE = 'Keep plain data in its place, and make the object where it is used.';

export function ancestryOf(prototype: object): Ancestry {
  let ancestry = ancestries.get(prototype);
  if (!ancestry) {
    ancestry = examine(prototype);
    ancestries.set(prototype, ancestry);
  }
  return ancestry;
}

/** Whether an instance has state that its properties do not show. */
export function isHidden(instance: object, prototype: object): boolean {
  const { base, obstacle, hiddenStores } = ancestryOf(prototype);
  if (obstacle) return obstacle.isHidden === true;
  return isInStore(instance, hiddenStores) || (base === 'Object' && isHollowWithState(instance));
}

/** Such as `PlainDate`, for a class of the Temporal standard, be it Node's own or a polyfill's. */
export function temporalTypeOf(prototype: object): string | undefined {
  const tag: unknown = Object.getOwnPropertyDescriptor(prototype, Symbol.toStringTag)?.value;
  return typeof tag === 'string' ? /^Temporal\.(\w+)$/.exec(tag)?.[1] : undefined;
}

export function recordVerdict(prototype: object, obstacle: string | undefined): void {
  verdicts.set(prototype, obstacle);
}

/** Has a revived class examined after all, as a verdict does not tell of WeakMaps. */
export function forgetVerdict(prototype: object): void {
  verdicts.delete(prototype);
}

/** The function that `prototype` names as its own constructor. */
export function constructorOf(prototype: object): Callable | undefined {
  const value: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return typeof value === 'function' && value.prototype === prototype ? value : undefined;
}

export function privateFieldObstacle(fn: Callable): string | undefined {
  const source = sourceOf(fn);
  const field =
    source.startsWith('class') && source.includes('#') ? analyze(source).asClass?.instancePrivate : undefined;
  return field && `an instance of ${fn.name || 'a class'}, which has #private members (${field})`;
}

function blocked(what: string, advice?: string): Ancestry {
  return { ...NO_ANCESTRY, obstacle: { what, advice } };
}

function hidden(what: string): Ancestry {
  return { ...NO_ANCESTRY, obstacle: { what, isHidden: true } };
}

function examine(prototype: object): Ancestry {
  if (types.isProxy(prototype)) return blocked('an object that inherits from a Proxy');
  const temporalType = temporalTypeOf(prototype);
  if (temporalType) return hidden(`an instance of a subclass of Temporal.${temporalType}`);
  const fn = constructorOf(prototype);
  const isNativeClass = fn !== undefined && isNative(sourceOf(fn));
  // By name, so that an array from another `vm` context is an array too.
  if (fn && BRANDS.has(fn.name) && (isNativeClass || fn === Reflect.get(globalThis, fn.name))) {
    return { ...NO_ANCESTRY, base: fn.name, isBuiltIn: true };
  }
  if (isNativeClass) {
    if (fn.name === 'Promise') return blocked('a Promise', AWAIT_IT);
    if (fn.name !== 'Iterator')
      return blocked(withArticle(String(Reflect.get(prototype, Symbol.toStringTag) ?? fn.name)));
  }
  const next: unknown = Object.getOwnPropertyDescriptor(prototype, 'next')?.value;
  if (typeof next === 'function' && isNative(sourceOf(next))) {
    const isGenerator = String(Reflect.get(prototype, Symbol.toStringTag)).endsWith('Generator');
    return blocked(isGenerator ? 'a generator' : 'an iterator', 'Gather its items in an array first: [...items].');
  }

  const parent = Object.getPrototypeOf(prototype) as object | null;
  const inherited = { ...(parent ? ancestryOf(parent) : NO_ANCESTRY), isBuiltIn: false };
  if (!fn || isNativeClass) return inherited;
  if (verdicts.has(prototype)) {
    const what = verdicts.get(prototype);
    return what ? hidden(what) : inherited;
  }

  const { location, scopes } = internalsOf(fn);
  if (location && isNodeScript(scriptById(location.scriptId))) {
    const isPlainError = inherited.base.endsWith('Error') && fn.name !== 'DOMException';
    if (!isPlainError) return blocked(`${withArticle(fn.name)} from Node.js`);
  }
  const what = privateFieldObstacle(fn);
  if (what) return hidden(what);
  const stores = scopes.length === 0 ? [] : weakStoresOf(fn);
  return { ...inherited, hiddenStores: [...inherited.hiddenStores, ...stores] };
}

function withArticle(name: string): string {
  return name === '' ? 'a native object' : `${/^[AEIO]/.test(name) ? 'an' : 'a'} ${name}`;
}
