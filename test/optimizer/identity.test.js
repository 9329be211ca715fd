// A row that is stored whole keeps an object that stands in it twice. The optimizer must not make two of it.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { withContext } from '../support/contexts.js';
import { numbers } from '../support/engine.js';
import { scratchFolder } from '../support/scratch.js';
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

describe('a field that nobody reads', () => {
  // With so many shapes, a buffer packs the last rows whole.
  const lines = numbers(40, (id) => JSON.stringify({ id, o: { id }, list: [{ id }, { id }], [`only${id}`]: 1 }));
  const read = (sc) => sc.jsonLines(join(scratchFolder({ 'rows.jsonl': lines.join('\n') }), 'rows.jsonl'), 1);
  const one = (rdd) => rdd.context.parallelize([[0, 0]], 1);
  const keyed = (rdd) => rdd.keyBy(() => 0);
  const firsts = (rdd) => rdd.map(([, [x]]) => x);
  const SAME = { a: HOLDER, b: HOLDER };
  const by = (f) => (rdd) => rdd.map(f);
  const STORES = {
    repartition: (rdd, make) => make(rdd).repartition(1),
    sort: (rdd, make) => make(rdd).sortBy(() => 0, true, 1),
    join: (rdd, make) => firsts(keyed(make(rdd)).join(one(rdd), 1)),
    'two shuffles': (rdd, make) =>
      make(rdd)
        .sortBy(() => 0, true, 1)
        .map((x) => ({ ...x }))
        .repartition(1),
    cartesian: (rdd, make) => one(rdd).cartesian(make(rdd)).values(),
  };

  async function expectSameSharing(job, name) {
    const sharedIn = (sc) =>
      job(read(sc))
        .filter((x) => x.a === x.b)
        .count();
    const expected = await sharedIn(pair.plain);
    expect.soft(expected, name).toBeGreaterThan(0);
    expect.soft(await sharedIn(pair.optimized), name).toBe(expected);
  }

  test.each([
    ['a field', by((r) => ({ r, a: r.o, b: r.o }))],
    ['a spread field', by((r) => ({ ...r, a: r.o, b: r.o }))],
    ['a field of two spread objects', by((r) => ({ ...{ r, a: r.o }, ...{ b: r.o } }))],
    ['an item', by((r) => ({ r, a: r.list[0], b: r.list.find(Boolean) }))],
    ['a new object', by((r) => ((o) => ({ r, a: o, b: o }))({ id: r.id }))],
    ['a new Date', by((r) => ((o) => ({ r, a: o, b: o }))(new Date(r.id)))],
    ['what a built-in gives', by((r) => ((o) => ({ r, a: o[0], b: o[1] }))(Array.of(r.o, r.o)))],
    ['a captured object', by((r) => ({ r, a: SAME.a, b: SAME.b }))],
    ['a part of another field', (rdd) => rdd.map((r) => ({ r, a: r.o })).map(({ r, a }) => ({ r, a, b: r.o }))],
    ['a key', (rdd) => rdd.keyBy((r) => r.o).map(([a, r]) => ({ r, a, b: r.o }))],
    ['a field that a filter sets', (rdd) => rdd.filter((r) => (r.a = r.b = r.o))],
    ['a flattened row', (rdd) => rdd.flatMap((r) => r.list.map((o) => ({ r, a: o, b: o })))],
  ])('may be what keeps %s as one object', async (_, make) => {
    for (const [name, store] of Object.entries(STORES)) await expectSameSharing((rdd) => store(rdd, make), name);
  });

  test.each([
    ['a join', (pairs) => firsts(pairs.join(one(pairs), 1))],
    ['a group', (pairs) => pairs.groupByKey(1).flatMap(([, group]) => group)],
  ])('may be so in %s that needs no shuffle', (name, store) =>
    expectSameSharing(
      (rdd) =>
        store(
          keyed(rdd)
            .partitionBy(1)
            .mapValues((r) => ({ r, a: r.o, b: r.o })),
        ),
      name,
    ),
  );

  test.each([
    ['other fields', (r) => ({ r, a: r.o, b: r.list })],
    ['one of two places', (r) => ({ r, a: r.o, c: r.o })],
    ['a number twice', (r) => ((n) => ({ r, a: n, b: n }))(r.id + 1)],
    ['new values', (r) => ({ ...r, a: [new Date(r.id), String(r.id).split('')], b: r.text.slice(1) })],
    ['a field that replaces itself', (r) => ({ ...r, a: r.a ?? 0 })],
  ])('is still left out of rows with %s', (_, f) => {
    for (const name of ['repartition', 'sort', 'join']) {
      const rows = STORES[name](read(pair.optimized), by(f));
      expect(rows.map((x) => [x.a, x.b]).explain(), name).toContain('[reads only');
    }
  });

  test('may be what makes a value large enough for joined rows to share it', async () => {
    const big = JSON.stringify({ n: 0, list: numbers(900, (n) => ({ n })) });
    const path = join(scratchFolder({ 'big.jsonl': big }), 'big.jsonl');
    for (const pairUp of [(a, b) => keyed(a).join(keyed(b), 1).values(), (a, b) => a.cartesian(b)]) {
      const countsIn = (sc) =>
        pairUp(sc.jsonLines(path, 1), sc.range(0, 5, 1, 1))
          .map(([row]) => ++row.n)
          .collect();
      const expected = await countsIn(pair.plain);
      expect(expected).toContain(2);
      expect(await withContext({ parallelism: 1, inline: true }, countsIn)).toEqual(expected);
    }
  });

  test('explain() says why it is read', () => {
    const rows = read(pair.optimized).map((r) => ({ r, a: r.o, b: r.o }));
    expect(
      rows
        .repartition(1)
        .map((x) => x.a === x.b)
        .explain(),
    ).toMatch(/reads all fields, for `r.o` in map at .*, which may put one object twice into a row for repartition/);
  });
});

test.each([
  [(rdd) => rdd.map((r) => ({ from: r.day, to: r.day })), '`r.day`'],
  [
    (rdd) =>
      rdd
        .map((r) => ({ ...r, to: r.day }))
        .repartition(1)
        .map((r) => r),
    '`r.day`',
  ],
  [(rdd) => rdd.map((r) => [r, r]), 'its argument'],
  [(rdd) => rdd.keyBy((r) => r.day), '`r.day`'],
  [(rdd) => rdd.keyBy((r) => r.day).groupByKey(), undefined],
  [(rdd) => rdd.map((r) => ({ from: r.day, to: r.day })).map((r) => r.to - r.from), undefined],
  [(rdd) => rdd.map((r) => ({ id: r.id + 1 })).keyBy((r) => r.id), undefined],
])('explain() says whether %s may not be compiled', async (make, culprit) => {
  const rdd = make(rowsIn(pair.optimized));
  expect(/not compiled if (`.*`|its argument)/.exec(rdd.explain())?.[1]).toBe(culprit);
});

test.each([
  ['one right value', 5, 1, [1, 2, 3, 4, 5], [1, 1, 1, 1, 1]],
  ['two of each', 2, 2, [1, 1, 1, 1], [1, 2, 1, 2]],
])('the rows of a join with %s share large values alike', async (_, lefts, rights, onRight, onLeft) => {
  const side = (sc, count) =>
    sc.parallelize(
      Array.from({ length: count }, () => [0, { n: 0, pad: Array(1000).fill(1) }]),
      1,
    );
  for (const sc of [pair.plain, pair.optimized]) {
    const joined = side(sc, lefts).join(side(sc, rights)).values();
    expect(await joined.map(([, right]) => ++right.n).collect()).toEqual(onRight);
    expect(await joined.map(([left]) => ++left.n).collect()).toEqual(onLeft);
  }
});
