// Of the objects in an array, only the fields that are used are read.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openParquet } from '../files/parquet-support.js';
import { numbers } from '../support/engine.js';
import { scratchFolder } from '../support/scratch.js';
import { outcomeOf, useContextPair } from './support.js';

const pair = useContextPair();
const itemsOf = (i) => numbers(i % 4, (n) => ({ sku: `s"${n}`, cents: i + n, tags: ['a', 'b'].slice(n), box: { n } }));
const ORDERS = numbers(60, (i) => ({ id: i, items: i % 7 === 0 ? null : itemsOf(i) }));

async function writeOrders() {
  const folder = scratchFolder();
  const [json, parquet] = [join(folder, 'orders.jsonl'), join(folder, 'orders')];
  writeFileSync(json, ORDERS.map((order) => JSON.stringify(order)).join('\n'));
  await pair.plain.parallelize(ORDERS, 1).saveAsParquet(parquet);
  return { json, parquet };
}

test.each([
  ({ items }) => [items?.length],
  ({ id, items }) => (items ?? []).map((item) => [item.sku, item.cents * id]),
  ({ items }) => (items ?? []).flatMap((item) => item.tags.map((tag) => tag + item.box.n)),
  ({ items }) => [items?.[1]?.tags[0], items?.some((item) => item.tags.length === 0)],
  ({ items }) => items?.filter((item) => item.cents > 9) ?? [],
])('%s', async (f) => {
  const { json, parquet } = await writeOrders();
  for (const read of [(sc) => sc.jsonLines(json), (sc) => sc.parquetFile(parquet)]) {
    const job = (sc) => read(sc).flatMap(f).collect();
    expect(await job(pair.plain)).toEqual(ORDERS.flatMap(f));
    expect(await outcomeOf(pair.optimized, job)).toBe(await outcomeOf(pair.plain, job));
  }
});

test.each([
  [new Map([['cents', undefined]]), [{ cents: 2 }, { cents: 3 }]],
  [new Map(), [{}, {}]],
])('Parquet leaves out the other columns of a list', async (items, expected) => {
  const { parquet } = await writeOrders();
  const { rows } = await openParquet(
    join(
      parquet,
      readdirSync(parquet).find((name) => name.startsWith('part-')),
    ),
    {
      projection: new Map([['items', { items }]]),
    },
  );
  expect([...rows][2]).toEqual({ items: expected });
});

test.each([
  ['integers', (i) => (i * i) % 4001],
  ['doubles', (i) => [0, -0, Number.NaN, 2 ** 31, -(2 ** 31), 0.5, i % 90][i % 7]],
  ['strings', (i) => `s${i % 33}`],
  ['values of several types', (i) => [1, '1', null, undefined, true, 1n][i % 6]],
  ['objects', (i) => ({ n: i % 3 })],
])('the size of a new Set of %s needs no Set', async (_, valueFor) => {
  const pairs = numbers(3000, (i) => [Math.floor(Math.log2(i + 1)), valueFor(i)]);
  const job = (sc) =>
    sc
      .parallelize(pairs, 2)
      .groupByKey()
      .mapValues((values) => new Set(values).size)
      .collect();
  const { compiledRows, slowRows } = pair.counts;
  expect(await job(pair.optimized)).toEqual(await job(pair.plain));
  expect([pair.counts.compiledRows - compiledRows, pair.counts.slowRows - slowRows]).toEqual([12, 0]);
});
