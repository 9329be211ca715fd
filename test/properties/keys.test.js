import fc from 'fast-check';
import { hashCode } from 'kindling-rdd';
import { describe, expect, test } from 'vitest';
import { canonicalText, keysEqual } from '../../dist/core/src/keys/equality.js';
import { secondHash, tableHash } from '../../dist/core/src/keys/table-hash.js';
import { useContext } from '../support/contexts.js';
import { textOf } from '../support/model.js';
import { keys, respelled } from './arbitraries.js';

test('equal keys have equal hashes, which are 32-bit integers', () => {
  const agree = (key) => {
    const twin = respelled(key);
    expect(keysEqual(key, twin)).toBe(true);
    for (const hash of [hashCode, tableHash, secondHash]) expect(hash(twin)).toBe(hash(key) | 0);
  };
  fc.assert(fc.property(keys, agree), { seed: 1, numRuns: 2000 });
});

test('keys are equal exactly when the model says so', () => {
  const agree = (a, b) => {
    const equal = textOf(a) === textOf(b);
    expect([keysEqual(a, b), keysEqual(b, a), canonicalText(a) === canonicalText(b)]).toEqual([equal, equal, equal]);
  };
  fc.assert(fc.property(keys, keys, agree), { seed: 2, numRuns: 3000 });
});

describe.each([
  { name: 'in memory', options: { parallelism: 2 } },
  { name: 'spilling', options: { parallelism: 2, memoryLimit: 0 } },
])('$name', ({ options }) => {
  const context = useContext(options);

  test('equal keys meet, and unequal ones never do', async () => {
    const meet = async (some, parts) => {
      const all = [...some, ...some.map(respelled)];
      const expected = new Map();
      for (const [i, key] of all.entries()) expected.set(textOf(key), [...(expected.get(textOf(key)) ?? []), i]);
      const pairs = context().parallelize(all, 3).zipWithIndex();
      const lists = pairs.mapValues((i) => [i]);
      for (const rdd of [pairs.groupByKey(parts), lists.reduceByKey((a, b) => a.concat(b), parts)]) {
        const rows = await rdd.collect();
        expect(rows).toHaveLength(expected.size);
        expect(new Map(rows.map(([key, group]) => [textOf(key), group]))).toEqual(expected);
      }
      const counts = await pairs.countByKey();
      expect(all.map((key) => counts.get(key))).toEqual(all.map((key) => expected.get(textOf(key)).length));
    };
    const lists = fc.array(keys, { maxLength: 80, size: 'max' });
    await fc.assert(fc.asyncProperty(lists, fc.integer({ min: 1, max: 5 }), meet), { seed: 3, numRuns: 20 });
  });
});

test("long strings hash as the JVM's formula says, and apart, on both sides of the lengths at which they are copied", () => {
  const texts = [23, 24, 25, 111, 16_384, 16_385].flatMap((length) =>
    ['é', '\ud83d', '排'].flatMap((unit) => ['a'.repeat(length - 1) + unit, unit + 'a'.repeat(length - 1)]),
  );
  const byFormula = (text) => text.split('').reduce((hash, unit) => (Math.imul(hash, 31) + unit.charCodeAt(0)) | 0, 0);
  expect(texts.map((text) => hashCode(text))).toEqual(texts.map(byFormula));
  expect(new Set(texts.map((text) => tableHash(text))).size).toBe(texts.length);
  expect(texts.map((text) => tableHash(`排${text}`.slice(1)))).toEqual(texts.map((text) => tableHash(text)));
});
