// Calls that are easy to get slightly wrong, and must then not give a plausible answer.
import _ from 'lodash';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { useContext } from '../support/contexts.js';

const context = useContext();
const rdd = (rows, slices = 1) => context().parallelize(rows, slices);

test.each(['union', 'zip', 'cartesian'])('%s refuses a third RDD', (method) => {
  expect(() => rdd([1])[method](rdd([2]), rdd([3]))).toThrow(/one at a time/);
});

test('a key function is not taken for a comparator, nor the reverse', async () => {
  await expect(rdd([['a', 1]]).max(([, n]) => n)).rejects.toThrow(/a function of two rows or keys/);
  expect(() => rdd([3, 1]).sortBy((a, b) => a - b)).toThrow(/compare is the fourth argument/);
  expect(await rdd(['10', '9']).sortBy(Number.parseInt).collect()).toEqual(['9', '10']);
});

test('an accumulator may add single items, and its zero counts once', async () => {
  const letters = context().accumulator(new Set(['start']), (set, letter) => set.add(letter));
  const totals = context().accumulator({ sum: 100 }, (a, b) => ({ sum: a.sum + b.sum }));
  await rdd(['a', 'b', 'a', 'c'], 2).foreach((letter) => {
    letters.add(letter);
    totals.add({ sum: 1 });
  });
  expect([[...letters.value], totals.value]).toEqual([['start', 'a', 'b', 'c'], { sum: 104 }]);
});

test('each pair of a product has its own copy of the left row', async () => {
  const prices = rdd([{ price: 100 }]).cartesian(rdd([0.5, 0.9]));
  expect(await prices.map(([item, share]) => (item.price *= share)).collect()).toEqual([50, 90]);
});

test('an instance of a class that a package keeps to itself stays one', async () => {
  const doubled = _([1, 2, 3]).map((n) => n * 2);
  expect(
    await rdd([0])
      .map(() => [doubled.join(), doubled.size(), doubled.sum()])
      .first(),
  ).toEqual(['2,4,6', 3, 12]);
});

test("a thrown error keeps fields that are not enumerable, such as a schema's issues", async () => {
  const schema = z.number();
  const error = await rdd(['a'])
    .map((row) => schema.parse(row))
    .collect()
    .catch((thrown) => thrown);
  expect(error.cause.issues).toMatchObject([{ code: 'invalid_type' }]);
});
