/** The built-in types that can be copied, and what it takes to look into them. */
import { inspect, isDeepStrictEqual, types } from 'node:util';

export const ERRORS = {
  Error,
  TypeError,
  RangeError,
  SyntaxError,
  ReferenceError,
  EvalError,
  URIError,
  AggregateError,
};

export const VIEWS = [
  'Buffer',
  'DataView',
  'Uint8Array',
  'Int8Array',
  'Uint8ClampedArray',
  'Uint16Array',
  'Int16Array',
  'Uint32Array',
  'Int32Array',
  'Float32Array',
  'Float64Array',
  'BigUint64Array',
  'BigInt64Array',
  'Float16Array',
];

const isUrl = (value: object): boolean => value instanceof URL || value instanceof URLSearchParams;

/** By constructor name, a test for the internal state that inheriting from its prototype does not give. */
export const BRANDS = new Map<string, (value: object) => boolean>([
  ['Object', () => true],
  ['Array', Array.isArray],
  ['Map', types.isMap],
  ['Set', types.isSet],
  ['Date', types.isDate],
  ['RegExp', types.isRegExp],
  ['ArrayBuffer', types.isArrayBuffer],
  ['URL', isUrl],
  ['URLSearchParams', isUrl],
  ...['Number', 'String', 'Boolean', 'BigInt'].map((name) => [name, types.isBoxedPrimitive] as const),
  ...Object.keys(ERRORS).map((name) => [name, types.isNativeError] as const),
  ...VIEWS.map((name) => [name, ArrayBuffer.isView] as const),
]);

/** Whether this is a date from fake timers. Its class holds the whole clock, but its `constructor` says `Date`. */
export function posesAsDate(value: object): boolean {
  const claimed: unknown = Object.getOwnPropertyDescriptor(value, 'constructor')?.value;
  return (
    types.isDate(value) &&
    typeof claimed === 'function' &&
    claimed.name === 'Date' &&
    Reflect.ownKeys(value).length === 1
  );
}

type ViewConstructor = (new (
  buffer: ArrayBufferLike,
  offset: number,
  length: number,
) => ArrayBufferView) & {
  BYTES_PER_ELEMENT?: number;
};

export function makeView(name: string, buffer: ArrayBufferLike, offset: number, byteLength: number): ArrayBufferView {
  if (name === 'Buffer') return Buffer.from(buffer, offset, byteLength);
  const View = Reflect.get(globalThis, name) as ViewConstructor;
  return new View(buffer, offset, byteLength / (View.BYTES_PER_ELEMENT ?? 1));
}

export function bytesOf(view: ArrayBufferView): Buffer {
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}

const NO_KEYS: readonly never[] = [];

/** Listing the keys of an array makes a string of every index. From this length on, a detour is quicker. */
const LONG_ARRAY = 64;
const BARE_LONG_ARRAY = /^\[ \.\.\. \d+ more items, \[length\]: \d+ \]$/;
const KEYS_ONLY = {
  showHidden: true,
  maxArrayLength: 0,
  depth: 0,
  customInspect: false,
  breakLength: Infinity,
  colors: false,
};

/** The own keys of an array or a boxed string, other than its indices and `length`. */
export function extraKeysOfArray(array: ArrayLike<unknown>): readonly (string | symbol)[] {
  if (array.length >= LONG_ARRAY && BARE_LONG_ARRAY.test(inspect(array, KEYS_ONLY))) return NO_KEYS;
  const keys = Reflect.ownKeys(array);
  return keys[keys.length - 1] === 'length' ? NO_KEYS : keys.slice(keys.lastIndexOf('length') + 1);
}

/** The own keys of a typed array, other than its indices. */
export function extraKeysOfView(view: ArrayBufferView, name: string): readonly (string | symbol)[] {
  if (name === 'DataView') return Reflect.ownKeys(view);
  const { length } = view as Uint8Array;
  if (length >= LONG_ARRAY && isDeepStrictEqual(view, makeView(name, view.buffer, view.byteOffset, view.byteLength))) {
    return NO_KEYS;
  }
  return Reflect.ownKeys(view).slice(length);
}
