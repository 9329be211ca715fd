// A row that is stored whole keeps an object that stands in it twice. Compiled steps must not make two of it.
import { expect, test } from 'vitest';
import { numbers } from '../support/engine.js';
import { useContextPair } from './support.js';

const pair = useContextPair();
const ROWS = numbers(6, (id) => ({ id, o: { id }, day: new Date(id), list: numbers(9, (n) => ({ n })) }));
const DAY = new Date(0);
const HOLDER = { day: DAY };
const rowsIn = (sc) => sc.parallelize(ROWS, 1);

/** The objects in a value, numbered as they are first met. */
function objectsIn(value, met = []) {
  if (typeof value !== 'object' || value === null) return '';
  if (met.includes(value)) return `#${met.indexOf(value)}`;
  met.push(value);
  return `(${(value instanceof Set ? [...value] : Object.values(value)).map((part) => objectsIn(part, met)).join('')})`;
}

const ROUTES = {
  collect: (rdd) => rdd,
  cache: (rdd) => rdd.cache(),
  repartition: (rdd) => rdd.repartition(2),
  value: (rdd) => rdd.keyBy(() => 'key').groupByKey(),
  key: (rdd) => rdd.map((row) => [row, 'value']).sortByKey(true, 2, () => 0),
  both: (rdd) => rdd.keyBy((row) => row).sortByKey(true, 2, () => 0),
  combiner: (rdd) => rdd.keyBy(() => 'key').reduceByKey((a) => a),
};

const twice = (o) => [o, o, new Set()];

test.each([
  ['a new object', (row) => twice({ id: row.id })],
  ['a new array', (row) => twice([row.id])],
  ['a new Date', (row) => twice(new Date(row.id))],
  ['a new Set', (row) => twice(new Set([row.id]))],
  ['the row', (row) => twice(row)],
  ['a field', (row) => [row.o, { ...row }, new Set()]],
  ['a Date of the row', (row) => ({ from: row.day, to: row.day, tags: new Set() })],
  ['an item of a list', (row) => [row.list[0], row.list, new Set()]],
  ['a member of a Set', (row) => [row.o, new Set([row.o])]],
  ['one of two objects', (row) => [row.id < 0 ? { id: 0 } : row.o, row.id < 0 ? null : row.o, new Set()]],
  ['a captured Date', (row) => [DAY, DAY, new Set([row.id])]],
  ['a Date that a captured object holds', (row) => [DAY, HOLDER, new Set([row.id])]],
])('%s that is in a row twice', async (_, f) => {
  for (const [name, route] of Object.entries(ROUTES)) {
    const objectsFrom = async (sc) => (await route(rowsIn(sc).map(f)).collect()).map((row) => objectsIn(row));
    const expected = await objectsFrom(pair.plain);
    expect(expected.join(), name).toContain('#');
    expect.soft(await objectsFrom(pair.optimized), name).toEqual(expected);
  }
});

test.each([
  ['a key and its value', (rdd) => rdd.keyBy((row) => row.day).groupByKey()],
  ['several rows', (rdd) => rdd.flatMap((row) => row.list.map(({ n }) => [n, row.o, DAY]))],
])('an object that %s share is stored apart anyway, so the step is compiled', async (_, make) => {
  const before = pair.counts.compiledRows;
  expect(await make(rowsIn(pair.optimized)).collect()).toEqual(await make(rowsIn(pair.plain)).collect());
  expect(pair.counts.compiledRows - before).toBe(ROWS.length);
});
