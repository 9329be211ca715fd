import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compareKeys } from '../../dist/core/src/keys/order.js';
import { useContext } from '../support/contexts.js';
import { numbers, respelled, strings } from './arbitraries.js';

const orMissing = (keys) => fc.oneof({ arbitrary: keys, weight: 6 }, fc.constantFrom(null, undefined));
const families = Object.entries({
  numbers,
  strings,
  'numbers and BigInts': fc.oneof(numbers, fc.bigInt()),
  'Dates or missing': orMissing(fc.date()),
  tuples: fc.tuple(orMissing(fc.boolean()), fc.constantFrom('', 'a'), numbers),
  lists: fc.array(orMissing(fc.integer({ min: 0, max: 2 })), { maxLength: 4 }),
  bytes: fc.uint8Array({ maxLength: 3 }),
});
const sign = (a, b) => Math.sign(compareKeys(a, b)) + 0;

test.each(families)('the order of %s is reflexive, antisymmetric and transitive', (_, keys) => {
  const lawful = (a, b, c) => {
    expect(sign(a, respelled(a))).toBe(0);
    expect(sign(a, b) + sign(b, a)).toBe(0);
    if (sign(a, b) <= 0 && sign(b, c) <= 0) expect(sign(a, c)).toBe(Math.min(sign(a, b), sign(b, c)));
  };
  fc.assert(fc.property(keys, keys, keys, lawful), { seed: 1, numRuns: 500 });
});

test.each([
  [[null, -Infinity, -1, -Number.MIN_VALUE, 0, 2, 10, Infinity, Number.NaN]],
  [[undefined, '', '\0', '10', '2', 'Z', 'a', 'é', '😀', '\uffff']],
  [[new Date(-1), new Date(0), new Date(1)]],
  [[[], [null], [1], [1, 'a'], [1, 'b'], [2]]],
])('%j ascends', (keys) => {
  expect(keys.slice(1).map((key, i) => sign(keys[i], key))).toEqual(keys.slice(1).map(() => -1));
});

describe('in jobs', () => {
  const context = useContext();

  test.each(families)('%s sort stably in both directions', async (_, keys) => {
    const sorts = async (some, ascending, parts) => {
      const pairs = [...some, ...some.map(respelled)].map((key, i) => [key, i]);
      const expected = pairs.toSorted(([a], [b]) => (ascending ? compareKeys(a, b) : compareKeys(b, a)));
      const rdd = context().parallelize(pairs, 3);
      expect(await rdd.sortByKey(ascending, parts).collect()).toStrictEqual(expected);
      const best = await rdd.keys()[ascending ? 'takeOrdered' : 'top'](5);
      expect(best).toStrictEqual(expected.slice(0, 5).map(([key]) => key));
    };
    const lists = fc.array(keys, { maxLength: 80, size: 'max' });
    const property = fc.asyncProperty(lists, fc.boolean(), fc.integer({ min: 1, max: 5 }), sorts);
    await fc.assert(property, { seed: 2, numRuns: 10 });
  });
});
