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
