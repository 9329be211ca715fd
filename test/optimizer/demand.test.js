// What the analysis finds that functions read, as `explain()` tells it.
import { join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { useContext, withContext } from '../support/contexts.js';
import { scratchFolder } from '../support/scratch.js';

const context = useContext({ parallelism: 1, inline: true });
let path;
beforeEach(() => {
  path = join(scratchFolder({ 'rows.jsonl': '{"a":1,"b":{"c":2,"d":3},"e":"x"}\n' }), 'rows.jsonl');
});

const notesOf = (rdd) => [...rdd.explain().matchAll(/\[(?:reads|parses) (.*?)\](?: \[|$)/gm)].map(([, note]) => note);
const readsOf = (build) => notesOf(build(context().jsonLines(path))).join(' | ');

const name = 'e';
const settings = { field: 'a', fields: ['a', 'e'] };
const inner = (row) => row.b;
const pick = (row, key) => row[key];
const tools = { first: ({ a }) => a };
const fieldGetter = (key) => (row) => row[key];

describe('one function', () => {
  test.each([
    [(row) => row.a, 'a'],
    [() => 1, undefined],
    [({ a, b: { c } }) => a + c, 'a, b.c'],
    [({ a = 0, e: renamed }) => [a, renamed], 'a, e'],
    [(row) => row?.b?.c ?? row.a, 'b.c, a'],
    [(row) => row.b || row.a, 'b, a'],
    [(row) => (row.b ? row.b.d : 0), 'b.d'],
    [(row) => row[name], 'e'],
    [(row) => row[settings.field], 'a'],
    [(row) => settings.fields.map((field) => row[field]), 'a, e'],
    [(row) => inner(row).c, 'b.c'],
    [(row) => pick(row, 'a') + tools.first(row), 'a'],
    [fieldGetter('e'), 'e'],
    [(row) => ({ ...row, f: 1 }).a, 'a'],
    [(row) => [row, 1][0].a, 'a'],
    [({ a, ...rest }) => rest.e + a, 'a, e'],
    [(row) => pick(...[row, 'e']), 'e'],
    [(row) => row.e.toUpperCase().length, 'e'],
    [(row) => JSON.stringify(row.b), 'b'],
    [(row) => typeof row.a === 'number' && row.e.length > 0, 'a, e'],
    [
      function named(row) {
        const alias = row;
        let part = alias.b;
        if (alias.a) part = { c: 0 };
        return part.c;
      },
      'b.c, a',
    ],
    [
      (row) => {
        row.f = row.a;
        return row.e;
      },
      'a, e',
    ],
  ])('%s reads %s', (f, fields) => {
    expect(readsOf((rows) => rows.map(f))).toBe(fields ? `only ${fields}` : 'no fields');
  });

  test.each([
    [(row) => JSON.stringify(row), 'JSON.stringify(row)'],
    [(row) => Object.keys(row).length, 'Object.keys(row)'],
    [(row) => row[row.e], 'row[row.e]'],
    [(row) => 'a' in row, 'in row'],
    [({ a, ...rest }) => Object.values(rest).length + a, 'Object.values(rest)'],
    [(row) => ({ a: 0, ...row }).a, '...row'],
    [(row) => `${row}`, 'row'],
    [(row) => console.log(row), 'console.log(row)'],
    [(row) => row.toString(), 'row.toString()'],
  ])('%s reads all fields, and is named for it', (f, code) => {
    const note = readsOf((rows) => rows.map(f));
    expect(note).toMatch(/^all fields, for `.*` in map at .*demand\.test\.js:\d+$/);
    expect(note).toContain(code);
  });

  test('the line is that of the expression, within the helper', () => {
    const here = Number(/:(\d+):\d+\)?$/m.exec(new Error().stack)[1]);
    const describeRow = (row) => {
      const { a } = row;
      return a + JSON.stringify(row);
    };
    expect(readsOf((rows) => rows.map((row) => describeRow(row)))).toMatch(new RegExp(`demand.test.js:${here + 3}$`));
  });

  test('a captured key that the function changes is not trusted', () => {
    const state = { field: 'a' };
    const next = (row) => {
      const value = row[state.field];
      state.field = 'e';
      return value;
    };
    expect(readsOf((rows) => rows.map(next))).toMatch(/^all fields/);
  });

  test('a captured key counts as it was when the function was passed', async () => {
    const state = { field: 'a' };
    const rdd = context()
      .jsonLines(path)
      .map((row) => row[state.field]);
    state.field = 'e';
    expect(await rdd.collect()).toEqual([1]);
  });
});

describe('a plan', () => {
  const byE = (rows) => rows.keyBy((row) => row.e);
  test.each([
    [
      'filter and map',
      (rows) =>
        rows
          .filter((row) => row.a > 0)
          .map((row) => row.b)
          .map((b) => b.c),
      'only a, b.c',
    ],
    ['an object between steps', (rows) => rows.map(({ a, e }) => ({ a, e })).map(({ e }) => e), 'only e'],
    ['flatMap', (rows) => rows.flatMap((row) => [row.b, row.b]).map((b) => b.d), 'only b.d'],
    [
      'a group',
      (rows) =>
        byE(rows)
          .groupByKey()
          .mapValues((group) => group.map((row) => row.a)),
      'only e, a',
    ],
    [
      'a sorted group',
      (rows) =>
        byE(rows)
          .groupByKey()
          .mapValues((group) => group.sort((x, y) => x.a - y.a)[0].b.c),
      'only e, a, b.c',
    ],
    [
      'a join',
      (rows) =>
        byE(rows)
          .join(byE(context().jsonLines(path)))
          .map(([, [left, right]]) => left.a + right.b.d),
      'only e, a | only e, b.d',
    ],
    ['a sort', (rows) => rows.sortBy((row) => row.a).map((row) => row.e), 'only a, e'],
    ['a union', (rows) => rows.union(context().jsonLines(path)).map((row) => row.a), 'only a | only a'],
    [
      'aggregateByKey',
      (rows) =>
        byE(rows).aggregateByKey(
          0,
          (sum, row) => sum + row.a,
          (x, y) => x + y,
        ),
      'only e, a',
    ],
    [
      'mapPartitions',
      (rows) =>
        rows.mapPartitions(function* (all) {
          for (const row of all) yield row.a;
        }),
      'only a',
    ],
    ['mapAsync', (rows) => rows.mapAsync(async (row) => row.a), 'only a'],
    [
      'zipWithIndex and sample',
      (rows) =>
        rows
          .sample(false, 0.5, 1)
          .zipWithIndex()
          .map(([row]) => row.a),
      'only a',
    ],
  ])('%s', (_, build, expected) => {
    expect(readsOf(build)).toBe(expected);
  });

  test.each([
    ['the result', (rows) => rows.filter((row) => row.a)],
    ['cache', (rows) => rows.cache().map((row) => row.a)],
    ['distinct', (rows) => rows.distinct().map((row) => row.a)],
    [
      'reduceByKey',
      (rows) =>
        byE(rows)
          .reduceByKey((x) => x)
          .keys(),
    ],
    ['values', (rows) => rows.values()],
  ])('%s needs all fields', (cause, build) => {
    expect(readsOf(build)).toMatch(new RegExp(`^all fields, for ${cause}`));
  });

  test.each([
    [JSON.parse],
    [(line) => JSON.parse(line)],
    [
      function parse(text) {
        try {
          const parsed = JSON.parse(text);
          return parsed;
        } catch {
          return null;
        }
      },
    ],
  ])('%s is a reader', (parse) => {
    expect(
      notesOf(
        context()
          .textFile(path)
          .map(parse)
          .map((row) => row.b.c),
      ),
    ).toEqual(['only b.c']);
  });

  test('a function that is called JSON.parse is none', () => {
    // biome-ignore lint/suspicious/noShadowRestrictedNames: that is the point
    const JSON = { parse: (text) => ({ b: text }) };
    expect(
      notesOf(
        context()
          .textFile(path)
          .map((line) => JSON.parse(line).b),
      ),
    ).toEqual([]);
  });

  test('`optimize: false` turns the analysis off', () =>
    withContext({ inline: true, optimize: false }, (sc) => {
      expect(
        sc
          .jsonLines(path)
          .map((row) => row.a)
          .explain(),
      ).not.toMatch(/reads|compiled/);
    }));
});
