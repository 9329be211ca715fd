// Calls that are easy to get slightly wrong, and must then not give a plausible answer.
import _ from 'lodash';
import { expect, test, vi } from 'vitest';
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

test('a method that is passed without its object is named', async () => {
  const total = context().accumulator(0);
  const scale = {
    factor: 2,
    apply(n) {
      return n * this.factor;
    },
  };
  await expect(rdd([1]).foreach(total.add)).rejects.toThrow(/is the method `add`.*\(x\) => object\.add\(x\)/);
  expect(() => rdd([1]).map(scale.apply)).toThrow(/is the method `apply` without its object/);
  expect(await rdd([4]).map(scale.apply.bind(scale)).collect()).toEqual([8]);
});

test('a second parameter, which no operator fills, is refused unless it may be optional', async () => {
  expect(() => rdd(['head', 'a']).filter((_line, index) => index > 0)).toThrow(/`index`.*zipWithIndex/);
  expect(() => rdd([['a', 1]]).mapValues((key, value) => key + value)).toThrow(/`value`.*only the value/);
  const pad = (text, width) => text.padStart(width ?? 2);
  const padded = rdd(['a'])
    .map(pad)
    .map((text, end = '!') => text + end)
    .map((text, _unused) => text);
  expect(await padded.collect()).toEqual([' a!']);
});

test('a function whose result is needed gets a warning if it returns none', () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const keep = (list, item) => {
    list.push(() => {
      return item;
    });
  };
  const warned = (use) => {
    warn.mockClear();
    use();
    return warn.mock.calls.map(([, { code }]) => code);
  };
  expect(warned(() => rdd([['a', 1]]).aggregateByKey([], keep, (a, b) => a.concat(b)))).toEqual(['KINDLING_NO_RESULT']);
  const nothing = () => {};
  expect(warned(() => rdd([1]).mapAsync(nothing))).toEqual([]);
  expect(warned(() => rdd([1]).map(nothing))).toEqual([]);
  // biome-ignore lint/suspicious/useIterableCallbackReturn: that is the mistake to be reported
  expect(warned(() => rdd([1]).map(() => {}))).toEqual(['KINDLING_NO_RESULT']);
  const doubled = (row) => {
    row.n *= 2;
  };
  expect(warned(() => rdd([1]).map(doubled))).toEqual(['KINDLING_NO_RESULT']);
  expect(warned(() => rdd([1]).keyBy(() => {}))).toEqual(['KINDLING_NO_RESULT']);
  warn.mockRestore();
});

test('a partition has no length until it is made an array', async () => {
  expect(() => rdd([1]).mapPartitions((rows) => [rows.length])).toThrow('[...rows]');
  expect(() => rdd([1]).mapPartitionsWithIndex((i, part) => [i, part.length])).toThrow('[...part]');
  const sizes = rdd([1, 2]).mapPartitions((rows) => {
    rows = [...rows];
    return [rows.length];
  });
  expect(await sizes.collect()).toEqual([2]);
});

test('an argument that belongs to another method points to it', async () => {
  expect(() => rdd([1]).cache('DISK_ONLY')).toThrow(/persist\(\)/);
  await expect(rdd([1]).count((n) => n > 1)).rejects.toThrow(/map\(\) or filter\(\) first/);
  await expect(rdd([1]).reduce((a, b) => a + b, 0)).rejects.toThrow(/fold\(zero, f\)/);
  expect(() => rdd(Promise.resolve([1]))).toThrow(/is an await missing/);
});

test("a sort's partitioner says which actions give it bounds", async () => {
  const sorted = rdd([3, 1, 4, 2], 2).keyBy(Number).sortByKey(true, 2);
  expect(await sorted.first()).toEqual([1, 1]);
  expect(() => sorted.partitioner.getPartition(4)).toThrow(/count\(\), collect\(\) or a save/);
  await sorted.count();
  expect([1, 4].map((key) => sorted.partitioner.getPartition(key))).toEqual([0, 1]);
});
