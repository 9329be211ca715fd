// A shuffle carries only what its first action reads. Later actions must not be able to tell.
import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { watchWarnings } from '../files/support.js';
import { alwaysSpilling, useContext } from '../support/contexts.js';
import { numbers } from '../support/engine.js';
import { scratchFolder } from '../support/scratch.js';

const ROWS = numbers(400, (i) => ({ key: i % 7, a: i, text: `row ${i} `.repeat(20) }));
const byA = (x, y) => x.a - y.a;

describe.each([{ name: '2 threads', options: { parallelism: 2 } }, alwaysSpilling])('$name', ({ options }) => {
  const context = useContext(options);
  let path;
  beforeEach(() => {
    const lines = [...ROWS.map((row) => JSON.stringify(row)), 'damaged'];
    path = join(scratchFolder({ 'rows.jsonl': `${lines.join('\n')}\n` }), 'rows.jsonl');
  });
  const read = (skipped = context().accumulator(0)) => context().jsonLines(path, { badRows: 'skip', skipped });
  const grouped = (rows) => rows.groupBy((row) => row.key).flatMap(([, group]) => group);

  async function shuffledBytesOf(action) {
    const ended = new Promise((resolve) => context().on('jobEnd', resolve));
    await action();
    return (await ended).metrics.shuffleBytesWritten;
  }

  test.each([
    ['a group', grouped],
    ['a sort', (rows) => rows.sortBy((row) => -row.key)],
    [
      'a join',
      (rows) =>
        rows
          .keyBy((row) => row.key)
          .join(context().range(0, 7).keyBy(Number))
          .map(([, [row]]) => row),
    ],
    ['two shuffles', (rows) => grouped(rows.repartition(3))],
  ])('a second action gets the other fields of %s', async (_, shuffle) => {
    const skipped = context().accumulator(0);
    const rdd = shuffle(read(skipped));
    const firsts = rdd.map((row) => row.a);
    let [narrow, whole] = [[], []];
    const narrowBytes = await shuffledBytesOf(async () => (narrow = await firsts.collect()));
    expect(await shuffledBytesOf(() => firsts.collect())).toBe(0);
    const wholeBytes = await shuffledBytesOf(async () => (whole = await rdd.collect()));
    expect(narrowBytes).toBeLessThan(wholeBytes / 4);
    expect(whole.map(({ a }) => a)).toEqual(narrow);
    expect(whole.toSorted(byA)).toEqual(ROWS);
    expect(await shuffledBytesOf(() => rdd.map((row) => row.text).collect())).toBe(0);
    expect(skipped.value).toBe(1);
  });

  test.each([0, 1, 5, 20])('an action that starts %i ms after another gets its own fields', async (ms) => {
    const rdd = read().sortBy((row) => row.a);
    const first = rdd.map((row) => row.key).collect();
    await new Promise((resolve) => setTimeout(resolve, ms));
    expect(await Promise.all([first, rdd.collect()])).toEqual([ROWS.map(({ key }) => key), ROWS]);
  });

  test('a cache that is added later gets whole rows', async () => {
    const rdd = grouped(read());
    expect(await rdd.count()).toBe(ROWS.length);
    expect(await rdd.cache().count()).toBe(ROWS.length);
    rmSync(path);
    expect((await rdd.collect()).sort(byA)).toEqual(ROWS);
  });

  test('a file that has grown meanwhile gives its earlier rows', async () => {
    watchWarnings();
    const rdd = grouped(read());
    await rdd.map((row) => row.a).sum();
    appendFileSync(path, '{"key":0,"a":1}\n');
    expect((await rdd.collect()).sort(byA)).toEqual(ROWS);
  });

  test('a file that has changed meanwhile is an error, and only for an action that needs more', async () => {
    const rdd = grouped(read());
    const total = await rdd.map((row) => row.a).sum();
    writeFileSync(path, '{"key":0,"a":1}\n');
    await expect(rdd.collect()).rejects.toMatchObject({
      code: 'BAD_INPUT',
      message: expect.stringMatching(/rows\.jsonl has changed.*groupBy\(\).*cache\(\)/),
    });
    expect(await rdd.map((row) => row.a).sum()).toBe(total);
  });

  test.each([
    ['destroyed', (shared) => shared.destroy()],
    [
      'changed',
      (shared) =>
        context()
          .range(0, 8, 1, 8)
          .foreach(() => shared.value.keys.clear()),
    ],
  ])('a broadcast that is %s meanwhile makes no difference', async (name, spoil) => {
    // Broadcasts of equal content share their copy.
    const shared = context().broadcast({ name, keys: new Set([0, 1]) });
    const rdd = grouped(read().filter((row) => shared.value.keys.has(row.key)));
    await rdd.count();
    await spoil(shared);
    expect((await rdd.collect()).sort(byA)).toEqual(ROWS.filter(({ key }) => key < 2));
  });

  test('nor does shared memory or a captured object that is changed meanwhile', async () => {
    const [memory, settings] = [new Int32Array(new SharedArrayBuffer(4)), { least: 0 }];
    const rdds = [(row) => row.a >= memory[0], (row) => row.a >= settings.least].map((f) => grouped(read().filter(f)));
    for (const rdd of rdds) await rdd.count();
    memory[0] = settings.least = 100;
    for (const rdd of rdds) expect((await rdd.collect()).sort(byA)).toEqual(ROWS);
  });

  test.each([
    ['adds to an accumulator', (calls) => (row) => calls.add(1) ?? row.a >= 0],
    ['is random', () => (row) => Math.random() < 2 + row.a],
    ['reads the clock', () => (row) => new Date() > row.a],
  ])('a shuffle after a function that %s carries all fields', async (_, make) => {
    const rdd = grouped(read().filter(make(context().accumulator(0))));
    expect(rdd.map((row) => row.a).explain()).toMatch(
      /reads all fields, for `.*` in filter at .*, which must not run again for groupBy/,
    );
    await rdd.count();
    rmSync(path);
    expect((await rdd.collect()).sort(byA)).toEqual(ROWS);
  });
});
