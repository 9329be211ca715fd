import fc from 'fast-check';

export class Point {
  constructor(x, y) {
    this.x = x;
    this.y = y;
  }

  get fields() {
    return [this.x, this.y];
  }
}

const EDGES = [0, -0, Number.NaN, Infinity, -Infinity, 2 ** 31, -(2 ** 31), 2 ** 31 - 1, 2 ** 32, 2 ** 53, -(2 ** 53)];
export const numbers = fc.oneof(
  fc.integer({ min: -3, max: 3 }),
  fc.integer(),
  fc.maxSafeInteger(),
  fc.double(),
  fc.constantFrom(...EDGES, Number.MIN_VALUE, -Number.MIN_VALUE, 0.5, 1 + 2 ** -52, -1 - 2 ** -52),
);

export const codeUnits = fc.constantFrom(...'\0\u0001ab\x7f\x80\xff\u0100\u0101\ufeff\uffff', '\ud800', '\udc00');
export const strings = fc.oneof(fc.string({ unit: codeUnits }), fc.string(), fc.string({ unit: 'binary' }));

const names = fc.oneof(fc.constantFrom('a', 'b', '__proto__', 'constructor', 'length', 'then', '0', '1', ''), strings);
const recordsOf = (field) => fc.array(fc.tuple(names, field), { maxLength: 4 }).map(Object.fromEntries);
const scalars = [numbers, strings, fc.constantFrom(undefined, null, true, false), fc.bigInt(), fc.date()];
const bytes = [fc.uint8Array(), fc.uint8Array().map((array) => Buffer.from(array))];

/** Everything that must cross threads exactly. */
export const { values } = fc.letrec((tie) => ({
  values: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(...scalars, ...bytes, fc.float64Array(), fc.int16Array(), fc.constantFrom(/a+/giu, /\//)),
    fc.array(tie('values'), { maxLength: 10 }),
    fc.tuple(tie('values'), tie('values')),
    recordsOf(tie('values')),
    fc.oneof(
      fc.array(fc.tuple(tie('values'), tie('values')), { maxLength: 3 }).map((entries) => new Map(entries)),
      fc.array(tie('values'), { maxLength: 3 }).map((items) => new Set(items)),
      fc.tuple(tie('values'), tie('values')).map(([x, y]) => new Point(x, y)),
    ),
  ),
}));

/** Everything that must be equal by value. Look-alikes are frequent, so that lists of keys hold near misses. */
export const { keys } = fc.letrec((tie) => ({
  keys: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(...scalars, ...bytes),
    fc.constantFrom(0, -0, 1, '1', 1n, '', '\0', 'Aa', 'BB', true, 'true', null, undefined, Number.NaN, new Date(1)),
    fc.array(tie('keys'), { maxLength: 3 }),
    recordsOf(tie('keys')),
  ),
}));

/** A key that is equal to `key`, and as unlike it as can be. */
export function respelled(key) {
  if (key === 0) return -key;
  if (typeof key !== 'object' || key === null) return key;
  if (Array.isArray(key)) return key.map(respelled);
  if (key instanceof Date) return new Date(key.getTime());
  if (key instanceof Uint8Array) return Buffer.isBuffer(key) ? new Uint8Array(key) : Buffer.from(key);
  return Object.fromEntries(
    Object.entries(key)
      .reverse()
      .map(([name, field]) => [name, respelled(field)]),
  );
}

/** A text that tells apart any two of `values`, by type and order of properties too. */
export function exactText(value) {
  if (typeof value !== 'object' || value === null) {
    return `${typeof value} ${Object.is(value, -0) ? '-0' : JSON.stringify(String(value))}`;
  }
  const prototype = Object.getPrototypeOf(value);
  let content = Object.entries(value);
  if (value instanceof Date) content = [value.getTime()];
  else if (value instanceof RegExp) content = [String(value)];
  else if (Symbol.iterator in value) content = [...value];
  return `${prototype === Point.prototype ? 'our ' : ''}${prototype.constructor.name}(${content.map(exactText)})`;
}
