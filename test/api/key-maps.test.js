import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { plus } from './helpers.js';

const context = useContext();
const keys = () => [[1, 'x'], { a: 1, b: [2] }, new Date(5), Buffer.from('k'), 1n, Number.NaN, 1, '1', null, undefined];
const twice = () => context().parallelize([...keys(), ...keys()], 3);

test.each([
  ['countByValue', () => twice().countByValue()],
  ['countByKey', () => twice().zipWithIndex().countByKey()],
  [
    'collectAsMap',
    () =>
      twice()
        .map((key) => [key, 2])
        .collectAsMap(),
  ],
  [
    'reduceByKeyLocally',
    () =>
      twice()
        .map((key) => [key, 1])
        .reduceByKeyLocally(plus),
  ],
])('%s gives a Map that looks keys up by value', async (_, run) => {
  const map = await run();
  expect(map).toBeInstanceOf(Map);
  expect(map.size).toBe(keys().length);
  expect(keys().map((key) => map.get(key))).toEqual(keys().map(() => 2));
  expect([map.has({ b: [2], a: 1 }), map.has(['1', 'x']), map.has(new Date(6))]).toEqual([true, false, false]);
});

test('set, delete and clear go by value too', async () => {
  const map = await context()
    .parallelize([[1], [2]])
    .countByValue();
  map.set([1], 7).set([3], 8);
  expect([map.delete([2]), map.delete([2]), map.get([1]), map.get([3]), map.size]).toEqual([true, false, 7, 8, 2]);
  map.clear();
  expect([map.has([1]), map.set([1], 9).get([1])]).toEqual([false, 9]);
});

test('it still does in a task, captured or broadcast', async () => {
  const counts = await twice().countByValue();
  const shared = context().broadcast(counts);
  const found = context()
    .range(1, 2)
    .map((n) => [counts.get([n, 'x']), shared.value.get([n, 'x'])]);
  expect(await found.first()).toEqual([2, 2]);
});
