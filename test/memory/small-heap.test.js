// Each case runs in a process of its own, because the failure that it guards against is V8 aborting the process.
import { describe, expect, test } from 'vitest';
import { runNode } from '../support/processes.js';
import { script } from '../support/scripts.js';

/** The result or error of `expression`, and the result of a small job after it. */
async function inSmallHeap(expression) {
  const { path } = script(`
    const sc = createContext({ parallelism: 1, memoryLimit: '32MB', spillDir });
    const text = (i, length) => Buffer.alloc(length, i + ' ').toString('latin1');
    const many = sc.range(0, 600_000, 1, 1).map((i) => ({ i, name: 'row ' + i, tags: [i] }));
    const big = sc.range(0, 800, 1, 1).map((i) => text(i, 100_000));
    const lists = sc.range(0, 800, 1, 1).map((i) => new Array(12_500).fill(i + 0.5));
    const push = (list, row) => list.push(row) && list;
    const outcome = await (${expression}).then((value) => ({ value }), ({ code, message }) => ({ code, message }));
    console.log(JSON.stringify({ ...outcome, next: await sc.range(0, 10).count() }));`);
  const { status, stdout, stderr } = await runNode(['--max-old-space-size=64', path]);
  expect(status, stderr.slice(0, 1000)).toBe(0);
  return JSON.parse(stdout);
}

async function expectTooLarge(expression, operation, alternative) {
  const { code, message, next } = await inSmallHeap(expression);
  expect({ code, next }, message).toEqual({ code: 'TOO_LARGE', next: 10 });
  expect(message).toContain(`${operation}() cannot hold`);
  expect(message).toMatch(alternative);
}

describe.each(['many', 'big'])('too much for the heap, in %s rows, is a clear error', (rows) => {
  test.each([
    ['collect', '.collect()', /for await/],
    ['glom', '.glom().count()', /repartition/],
    ['aggregateByKey', '.keyBy(() => 1).aggregateByKey([], push, (a) => a).count()', /summary/],
    ['aggregate', '.aggregate([], push, (a) => a)', /repartition/],
    ['mapPartitions', '.mapPartitions((rows) => [[...rows].length]).count()', /repartition/],
    ['countByValue', '.countByValue()', /for await|save/],
  ])('from %s', (operation, call, alternative) => expectTooLarge(rows + call, operation, alternative));
});

describe('too much for the heap is also a clear error', () => {
  test.each([
    // Long text from a shuffle lies outside the heap, so these big rows are lists.
    ['groupByKey', 'lists.keyBy(() => 1).groupByKey().count()', /reduceByKey/],
    ['groupByKey', 'many.keyBy(() => 1).groupByKey().count()', /reduceByKey/],
    ['take', 'big.take(800)', /for await/],
    [
      'glom',
      'sc.range(0, 1, 1, 1).flatMap(function* () { for (let i = 0; i < 800; i++) yield text(i, 100_000); }).glom().count()',
      /repartition/,
    ],
    [
      'aggregate',
      'sc.range(0, 1, 1, 1).mapPartitions(function* () { for (let i = 0; i < 800; i++) yield text(i, 100_000); }).aggregate([], push, (a) => a)',
      /repartition/,
    ],
    [
      'aggregateByKey',
      'lists.repartition(50).keyBy(() => 1).aggregateByKey([], push, (a, b) => a.concat(b), 1).count()',
      /summary/,
    ],
    ['countByValue', 'sc.range(0, 250_000, 1, 1).map((i) => [i, -i]).countByValue()', /for await|save/],
  ])('from %s of %s', (operation, expression, alternative) => expectTooLarge(expression, operation, alternative));
});

describe('what can be streamed finishes in the same heap', () => {
  test.each([
    ['big.sortBy((row) => row.slice(0, 5)).map((row) => row.length).count()', 800],
    ['big.distinct().count()', 800],
    ['big.keyBy((row) => row.slice(0, 5)).groupByKey().count()', 800],
    ['big.keyBy((row) => parseInt(row) % 100).aggregateByKey([], push, (a) => a).count()', 100],
    ['big.keyBy(() => 1).join(sc.parallelize([[1, 1], [1, 2]])).count()', 1600],
    ['big.cache().map((row) => row.length).sum()', 80_000_000],
    ['many.keyBy(() => 1).join(sc.parallelize([[1, 1]])).count()', 600_000],
    ['many.map((row) => row.name).distinct(1).count()', 600_000],
    ['(async () => { let rows = 0; for await (const row of big) rows++; return rows; })()', 800],
  ])('%s', async (expression, value) => {
    expect(await inSmallHeap(expression)).toEqual({ value, next: 10 });
  });
});
