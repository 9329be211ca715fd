import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { outcomeOf, useContextPair } from '../optimizer/support.js';
import { useContext } from '../support/contexts.js';
import { scratchFolder } from '../support/scratch.js';
import { failureOf, upTo } from './helpers.js';

const context = useContext({ parallelism: 1 });
const through = (f, size = 5) => context().range(0, size, 1, 1).mapPartitions(f).collect();

test.each([
  [(rows) => rows.map((n, i) => n * 10 + i), [0, 11, 22, 33, 44]],
  [(rows) => rows.drop(1).filter((_, i) => i % 2 === 0), [1, 3]],
  [(rows) => rows.take(2).flatMap((n, i) => [n, [i]]), [0, [0], 1, [1]]],
  [(rows) => rows.take(0), []],
  [(rows) => rows.drop(3).take(Infinity), [3, 4]],
  [(rows) => [rows.take(2).toArray(), rows.take(2).toArray(), [...rows]], [[0, 1], [2, 3], [4]]],
  [(rows) => [rows.reduce((text, n, i) => `${text} ${n}${i}`)], ['0 11 22 33 44']],
  [(rows) => [rows.drop(4).reduce((total, n) => [total, n], undefined)], [[undefined, 4]]],
  [
    (rows) => [rows.some((n) => n === 1), rows.find((n) => n > 0), rows.every((n) => n < 4), rows.some(Boolean)],
    [true, 2, false, false],
  ],
  [(rows) => [rows.forEach(Number), rows.every(() => false), rows.find(() => true)], [undefined, true, undefined]],
])('%s', async (f, expected) => {
  expect(await through(f)).toEqual(expected);
});

test('the helpers compute only the rows that are asked for', async () => {
  expect(
    await through(
      (rows) =>
        rows
          .map((n) => n * 2)
          .filter(Boolean)
          .take(2),
      2 ** 50,
    ),
  ).toEqual([2, 4]);
});

test('every kind of partition function gets them, also after a union or an asynchronous step', async () => {
  const sc = context();
  const waited = sc.range(3).mapAsync(async (n) => n);
  const joined = sc.union([waited, sc.range(3)]).coalesce(1);
  expect(await joined.mapPartitionsWithIndex((_, rows) => rows.filter(Boolean)).collect()).toEqual([1, 2, 1, 2]);
  expect(await waited.zipPartitions(waited, (a, b) => [...a.take(1), ...b.drop(2)]).collect()).toEqual([0, 2]);
  const total = sc.accumulator(0);
  await waited.foreachPartition((rows) => rows.forEach((n) => void total.add(n)));
  expect(total.value).toBe(3);
});

test('no built-in is changed', async () => {
  const builtIns = () => [typeof globalThis.Iterator, String([].values().map), String((function* () {})().map)];
  expect(await through((rows) => rows.take(1).map(builtIns))).toEqual([builtIns()]);
});

test.each([
  [(rows) => [rows.filter(Boolean).length], 'toArray()'],
  [(rows) => rows.map('name'), 'rows.map()'],
  [(rows) => rows.take(), 'rows.take()'],
  [(rows) => rows.flatMap(String), 'returns an array'],
  [(rows) => [rows.drop(9).reduce(Math.max)], 'starting value'],
])('%s is refused', async (f, said) => {
  expect((await failureOf(() => through(f))).message).toContain(said);
});

describe('with and without the optimizer', () => {
  const pair = useContextPair();

  test.each([
    (rows) => rows.filter((row) => row.a > 3).map((row) => row.b),
    (rows) => rows.drop(1).take(5),
    (rows) => rows.flatMap((row) => [row.a, row]).toArray(),
    (rows) => [rows.reduce((best, row) => (row.a > best.a ? row : best)).c],
    (rows) => [rows.find((row) => row.a === 7), rows.some((row) => row.b === 'b9'), rows.next().value],
  ])('%s reads the same fields', async (f) => {
    const lines = upTo(40).map((n) => JSON.stringify({ a: n, b: `b${n}`, c: [n] }));
    const file = join(scratchFolder({ 'rows.jsonl': lines.join('\n') }), 'rows.jsonl');
    const job = (sc) => sc.jsonLines(file, 1).mapPartitions(f).collect();
    const plain = await outcomeOf(pair.plain, job);
    expect(plain).toContain('result');
    expect(await outcomeOf(pair.optimized, job)).toBe(plain);
  });
});
