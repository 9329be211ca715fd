// What counts when an instance of a class is a key. Its fields alone will not do: they may hold caches, or nothing.
import { orUndefined } from '#base/or-undefined.js';
import { ancestryOf, isHidden } from '#closures/classes/ancestry.js';
import { contentBy, latestCodecOf } from '#closures/classes/codecs.js';
import { twinOf } from '#closures/classes/hidden-state.js';
import { sourceOf } from '#closures/inspection/packages.js';
import { normalDecimal } from './decimals.js';

export type Method = (this: object, other?: unknown) => unknown;

interface KeyRules {
  /** The class's own test of equality, if it also has a number or a text that can be hashed. */
  readonly equals: Method | undefined;
  readonly toJSON: Method | undefined;
  /** The fields that a getter fills and returns, and those getters. */
  readonly caches: ReadonlySet<string | symbol>;
  readonly cachingGetters: ReadonlyMap<string, Method>;
  /** Whether an instance is compared like a plain object, unless it has keys that such a comparison overlooks. */
  readonly isRecord: boolean;
}

const EQUALITY_METHODS = ['equals', 'eq', 'isEqual', 'isSame'];
const READING_METHODS = ['toString', 'toJSON', 'valueOf', 'hashCode'];
const ASSIGNED_FIELD = /\bthis\.([\w$]+)\s*(?:\?\?|\|\|)?=(?!=)/g;
const RETURNED_FIELD = /\breturn[\s(]*this\.([\w$]+)\s*(?:[;}=\n]|\?\?|\|\|)/g;

const rulesByClass = new WeakMap<object, KeyRules>();

/** A method that the instance's class has, and not just any object. */
export function methodOf(instance: object, name: string): Method | undefined {
  const method: unknown = Reflect.get(instance, name);
  return typeof method === 'function' && method !== Reflect.get(Object.prototype, name)
    ? (method as Method)
    : undefined;
}

/** The primitive that `valueOf` gives, if any. Some classes throw, to forbid `<`. */
export function primitiveOf(instance: object): unknown {
  const method = methodOf(instance, 'valueOf');
  const value = method && orUndefined(() => method.call(instance));
  return typeof value === 'object' ? undefined : value;
}

/** Undefined if the instance cannot be compared by value. */
export function instanceKindOf(key: object, prototype: object): 'record' | 'instance' | undefined {
  const { base, isBuiltIn, obstacle } = ancestryOf(prototype);
  // Any other built-in class keeps its content out of sight, so all of its instances would look equal.
  if (base !== 'Object' || obstacle || isHidden(key, prototype)) return undefined;
  if (isBuiltIn) return 'record';
  return rulesOf(key).isRecord && Object.getOwnPropertySymbols(key).length === 0 && Object.keys(key).length > 0
    ? 'record'
    : 'instance';
}

/** Data that is equal for equal instances. Where a class has its own test, unequal ones may share it too. */
export function contentOf(key: object): unknown {
  const codec = latestCodecOf(Object.getPrototypeOf(key) as object);
  if (codec) return contentBy(codec, key);
  const rules = rulesOf(key);
  if (rules.equals === undefined) return fieldsOf(key, rules);
  const digest = primitiveOf(key) ?? (rules.toJSON ?? key.toString).call(key);
  if (digest === key) return fieldsOf(key, rules);
  // A set lists its members in the order in which they came, which its own test may ignore.
  if (Array.isArray(digest) && methodOf(key, 'has') && methodOf(key, 'add')) return new Set(digest);
  return typeof digest === 'string' ? (normalDecimal(digest) ?? digest) : digest;
}

/** For two instances with equal content. */
export function passOwnTest(a: object, b: object, areEqual: (a: unknown, b: unknown) => boolean): boolean {
  const rules = latestCodecOf(Object.getPrototypeOf(a) as object) ? undefined : rulesOf(a);
  const equals = rules?.equals;
  if (rules === undefined || equals === undefined || equals.call(a, b) === true) return true;
  // One that is unequal to itself, as an invalid date is, is treated like NaN.
  if (!equals.call(a, a) && !equals.call(b, b)) return true;
  // A test that goes by `===` fails for copies, which all keys are.
  return orUndefined(() => areEqual(fieldsOf(a, rules), fieldsOf(b, rules))) === true;
}

function fieldsOf(key: object, { caches, cachingGetters, toJSON }: KeyRules): object {
  const fields: Record<string, unknown> = Object.create(null);
  const hasVisible = Object.keys(key).length > 0;
  for (const name of Reflect.ownKeys(key)) {
    const counts = !hasVisible || Object.prototype.propertyIsEnumerable.call(key, name);
    if (!counts || caches.has(name) || name === 'constructor') continue;
    const value: unknown = Reflect.get(key, name);
    fields[String(name)] = toJSON && isSettings(value) ? stringsIn(value) : value;
  }
  // On a twin, so that hashing a key does not change it.
  for (const [name, get] of cachingGetters) fields[`get ${name}`] = orUndefined(() => get.call(twinOf(key)));
  return fields;
}

/** A part with functions in it says how a value is read and shown. Only its names, such as a currency's, count. */
function isSettings(value: unknown): value is object {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return false;
  return Object.values(value).some((member) => typeof member === 'function');
}

function stringsIn(settings: object): object {
  return Object.fromEntries(Object.entries(settings).filter(([, member]) => typeof member === 'string'));
}

function rulesOf(key: object): KeyRules {
  const prototype = Object.getPrototypeOf(key) as object;
  let rules = rulesByClass.get(prototype);
  if (rules === undefined) rulesByClass.set(prototype, (rules = examine(key, prototype)));
  return rules;
}

function examine(key: object, prototype: object): KeyRules {
  const toJSON = methodOf(prototype, 'toJSON');
  const hasText = toJSON !== undefined || methodOf(prototype, 'toString') !== undefined;
  const equals = (hasText ? EQUALITY_METHODS : [])
    .map((name) => methodOf(prototype, name))
    .find((method) => method && typeof orUndefined(() => method.call(key, key)) === 'boolean');
  const caches = new Set<string | symbol>();
  const cachingGetters = new Map<string, Method>();
  for (let link = prototype; link !== null && link !== Object.prototype; link = Object.getPrototypeOf(link)) {
    for (const [name, { get, value }] of Object.entries(Object.getOwnPropertyDescriptors(link))) {
      const reader: unknown = READING_METHODS.includes(name) ? value : get;
      if (typeof reader !== 'function' || cachingGetters.has(name)) continue;
      const source = sourceOf(reader);
      const returned = Array.from(source.matchAll(RETURNED_FIELD), ([, field]) => field);
      for (const [, field] of source.matchAll(ASSIGNED_FIELD)) {
        if (!returned.includes(field)) continue;
        caches.add(field);
        cachingGetters.set(name, reader as Method);
      }
    }
  }
  const isRecord = !equals && !toJSON && caches.size === 0 && !Object.hasOwn(key, 'constructor');
  return { equals, toJSON, caches, cachingGetters, isRecord };
}
