// Sorts and shortlists that compare rows in their columns.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { numbers } from '../support/engine.js';
import { scratchFolder } from '../support/scratch.js';
import { outcomeOf, useContextPair } from './support.js';

const pair = useContextPair();
const NAMES = ['a', 'ab', '', 'é', '😀', '\uff21', 'B'];

function rowsIn(sc, path) {
  return sc.csvFile(path, { minPartitions: 2, columns: { id: 'number', n: 'number', day: 'date' } });
}

function writeRows() {
  const path = join(scratchFolder(), 'rows.csv');
  const lines = numbers(900, (i) => `${i},${(i * 37) % 101},${NAMES[i % 7]},2020-01-${10 + (i % 19)}`);
  writeFileSync(path, ['id,n,name,day', ...lines].join('\n'));
  return path;
}

test.each([
  (a, b) => b.n - a.n,
  (a, b) => (a.name < b.name ? -1 : a.name === b.name ? a.day - b.day : 1),
  // It is no order, so only the very same comparisons give the same rows.
  (a, b) => (a.n > b.n ? 1 : 0),
  (a, b) => a.id - b.id,
  (a, b) => (a.n === 100 && b.n === 100 ? Number.NaN : a.n - b.n),
  (a, b) => (a.n === 50 ? (b.n += 1000) : a.n - b.n),
  (a, b) => BigInt(a.n - b.n),
])('%s', async (compare) => {
  const path = writeRows();
  for (const job of [
    (sc) =>
      rowsIn(sc, path)
        .sortBy((row) => row, false, 3, compare)
        .collect(),
    (sc) =>
      rowsIn(sc, path)
        .sortBy((row) => row, true, 3, compare)
        .take(20),
    (sc) => rowsIn(sc, path).top(3, compare),
    (sc) => rowsIn(sc, path).takeOrdered(20, compare),
  ]) {
    expect(await outcomeOf(pair.optimized, job)).toBe(await outcomeOf(pair.plain, job));
  }
});

test.each([
  (row) => row.name,
  (row) => [row.day, -row.n],
  (row) => (row.id === 700 ? 'text' : row.n),
  (row) => (row.id === 700 ? [1000, {}] : [row.n, 0]),
])('the first rows by %s', async (key) => {
  const path = writeRows();
  const job = (sc) => rowsIn(sc, path).sortBy(key).take(5);
  expect(await outcomeOf(pair.optimized, job)).toBe(await outcomeOf(pair.plain, job));
});

test('explain() says whether a comparator is compiled', () => {
  const rows = rowsIn(pair.optimized, writeRows()).keyBy((row) => row.n);
  const lineOf = (compare) =>
    rows
      .sortByKey(true, 2, compare)
      .explain()
      .split('\n')
      .find((line) => line.includes('sortByKey'));
  expect(lineOf((a, b) => a - b)).toMatch(/\[compiled\]/);
  expect(lineOf((a, b) => Math.random() * (a - b))).toMatch(/not compiled/);
});

const RANKS = { a: 1, ab: 2 };

test.each([
  [(a, b) => a.name.localeCompare(b.name), 'not compiled if `a.name.localeCompare(b.name)`'],
  [(a, b) => (`${a.name}!` < `${b.name}!` ? -1 : 1), 'not compiled if'],
  [(a, b) => RANKS[a.name] - RANKS[b.name], 'not compiled if `RANKS[a.name]`'],
  [(a, b) => (a.n === 1 ? RANKS.a++ : a.n - b.n), 'not compiled'],
  [(a, b) => a.day.getTime() - b.day.getTime() || Number(a.name) - Number(b.name), 'compiled]'],
  [(a, b) => new Date(a.name) - new Date(b.name), 'compiled]'],
  [(a, b) => (a.day.toISOString() < b.day.toISOString() ? -1 : 1), 'compiled]'],
  [(a, b) => (a.name.toLowerCase() < b.name.toLowerCase() ? -1 : 1), 'not compiled if'],
])('explain() on %s', (compare, mark) => {
  const sorted = rowsIn(pair.optimized, writeRows())
    .keyBy((row) => row)
    .sortByKey(true, 2, compare);
  expect(sorted.explain().match(/sortByKey #.*/)[0]).toContain(`[${mark}`);
});

test('a sort whose comparator is undefined reads the whole items', async () => {
  const sorted = (items, compare) => items.sort(compare);
  const firstId = ({ id, n }) =>
    sorted(
      [
        [n, id],
        [5, -1],
      ],
      undefined,
    )[0][1];
  const path = join(scratchFolder({ rows: '{"id":1,"n":4}\n{"id":2,"n":6}' }), 'rows');
  expect(await pair.optimized.jsonLines(path).map(firstId).collect()).toEqual([1, -1]);
});
