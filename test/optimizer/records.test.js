// Objects that are spread over each other, and objects as combiners.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { numbers } from '../support/engine.js';
import { scratchFolder } from '../support/scratch.js';
import { agreeOn, fileOf, useContextPair } from './support.js';

const pair = useContextPair();

describe('a later spread', () => {
  const merged = (left, right) =>
    left
      .keyBy((row) => row.id)
      .join(right.keyBy((row) => row.id))
      .map(([, [a, b]]) => ({ ...a, ...b }))
      .map(({ city, amount }) => [city, amount]);

  test('reads only the fields that are used of CSV', async () => {
    const people = fileOf(['id,name,city', '1,Ann,Oslo', '2,Bo,Rome']);
    const orders = fileOf(['id,amount,note', '1,5,x', '2,7,y']);
    const rows = (sc) => merged(sc.csvFile(people), sc.csvFile(orders));
    expect((await rows(pair.optimized).collect()).sort()).toEqual([
      ['Oslo', '5'],
      ['Rome', '7'],
    ]);
    expect(rows(pair.optimized).explain()).not.toMatch(/all fields|not compiled/);
  });

  test('overrides nothing with a field that JSON lacks', async () => {
    const [people, orders] = ['{"id":1,"city":"Oslo"}', '{"id":1,"amount":5}'].map((line) => fileOf([line]));
    for (const read of [(sc, path) => sc.jsonLines(path), (sc, path) => sc.textFile(path).map(JSON.parse)]) {
      const [left, right] = [people, orders].map((path) => read(pair.optimized, path));
      expect(await merged(left, right).collect()).toEqual([['Oslo', 5]]);
      const withDefault = right.map((row) => ({ city: 'none', ...{ ...row, id: 0 } }).city);
      expect(await withDefault.collect()).toEqual(['none']);
    }
  });

  test('makes a shuffle wider that an earlier action has narrowed', async () => {
    const rows = pair.optimized.jsonLines(fileOf(['{"id":1,"note":"x"}'])).repartition(2);
    expect(await rows.map((row) => [row.city]).collect()).toEqual([[undefined]]);
    expect(await rows.map((row) => ({ city: 'none', ...row }).city).collect()).toEqual(['none']);
  });
});

test('an object with an iterator of its own may read any of its fields', async () => {
  const rows = pair.optimized.jsonLines(fileOf(['{"a":1,"b":{"c":2}}'])).map((row) => [
    ...{
      *[Symbol.iterator]() {
        yield this.row.b;
      },
      row,
    },
  ]);
  expect(await rows.map(([first]) => first.c).collect()).toEqual([2]);
});

describe('combiners with strings, Dates and booleans', () => {
  const rowOf = (i) => ({
    key: i % 7,
    n: (i * 37) % 101,
    name: `né${i}`,
    day: new Date(i * 864e5),
    isEven: i % 2 === 0,
  });
  const day = new Date(0);

  async function keyedRows(rows) {
    const path = join(scratchFolder(), 'table');
    await pair.plain.parallelize(rows, 1).saveAsParquet(path);
    return (sc) => sc.parquetFile(path).keyBy((row) => row.key);
  }

  test.each([
    (a, b) => (a.n > b.n ? a : b),
    (a, b) => ({ ...a, name: a.name < b.name ? b.name : `${a.name}!`, day: b.day, isEven: a.isEven !== b.isEven }),
    (a, b) => (b.n === 50 ? { ...a, name: null } : b.n < a.n ? b : a),
    (a, b) => (b.n > 90 ? { ...a, day } : b.n < 10 ? { ...a, n: a.n + Number(Object.is(a.day, day)) } : a),
    (a, b) => (b.n > 90 ? { ...a, day: [day].reverse()[0] } : b.n < 10 ? { ...a, n: +Object.is(a.day, day) } : a),
  ])('%s', async (merge) => {
    const keyed = await keyedRows(numbers(300, rowOf));
    expect((await agreeOn(pair, (sc) => keyed(sc).reduceByKey(merge).collect())).outcome).toContain('isEven');
  });

  test('one Date in two fields stays one', async () => {
    const keyed = await keyedRows(numbers(30, rowOf));
    const job = (sc) =>
      keyed(sc)
        .combineByKey(
          (row) => ({ first: row.day, last: row.day, repeats: 0 }),
          (range) => ({ ...range, repeats: range.repeats + (range.first === range.last ? 1 : 0) }),
          (range) => range,
        )
        .collect();
    expect((await agreeOn(pair, job)).outcome).toContain('repeats: 3');
  });

  test('sums are grouped alike when long strings fill the table', async () => {
    const path = fileOf(numbers(120_000, (i) => `${(i >> 1) % 30_000};${i / 7}`));
    const padding = 'x'.repeat(1000);
    const job = (sc) =>
      sc
        .textFile(path, 1)
        .map((line) => [line.split(';')[0], { n: Number(line.split(';')[1]), padding }])
        .reduceByKey((a, b) => ({ n: a.n / 3 + b.n, padding: a.padding }))
        .map(([, { n }]) => n)
        .sum();
    await agreeOn(pair, job);
  });
});
