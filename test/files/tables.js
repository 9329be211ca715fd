// Random values, rows and partitions for the tests of the writers.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';

export const sometimes = (usual, rare, weight) =>
  fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });

const PIECES = [...'aa1,;|\t" \n\r\\=-@\x1a\x7fé語😀\xa0\u1680\u2028\u3000\ufeff＝', 'sep=', 'x'.repeat(170)];
const text = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 3 });
const decimal = fc
  .tuple(fc.maxSafeInteger(), fc.nat(16), fc.nat(9))
  .map(([n, digits, scale]) => (n % 10 ** digits) / 10 ** scale);
export const finite = fc.oneof(decimal, fc.double({ noNaN: true, noDefaultInfinity: true }), fc.constantFrom(0, -0));
export const date = fc.oneof(
  fc.date({ noInvalidDate: true }),
  fc.date({ noInvalidDate: true, min: new Date('-000002-01-01'), max: new Date('+010002-01-01') }),
);
const bigint = sometimes(fc.maxSafeInteger().map(BigInt), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), 30);
export const SCALARS = [text, text, fc.constant('same'), fc.integer(), finite, date, bigint, fc.boolean()];
export const ODD = fc.constantFrom(
  Number.NaN,
  Infinity,
  '\ud800',
  new Date(Number.NaN),
  2n ** 64n,
  [1],
  new Set(),
  'x',
  1,
);
export const NAMES = ['a', 'b', '7', '=c', 'd;"é', 'toString'];
export const recordOf = (entries) => fc.record(Object.fromEntries(entries), { noNullPrototype: true });
export const fieldsOf = (type) =>
  fc.uniqueArray(fc.tuple(fc.constantFrom(...NAMES), type), { minLength: 1, maxLength: 4, selector: ([name]) => name });

export const partitionsOf = (row) => fc.array(fc.array(row, { maxLength: 6 }), { minLength: 1, maxLength: 3 });
export const rddOf = (sc, partitions) => sc.parallelize(partitions, partitions.length).flatMap((rows) => [...rows]);
export const partsIn = (dir) =>
  readdirSync(dir)
    .filter((name) => name !== '_SUCCESS')
    .map((name) => join(dir, name));
export const sparse = (entries) => fc.shuffledSubarray(entries).chain(recordOf);
