import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { taskContext } from 'kindling-rdd';
import { describe, expect, test } from 'vitest';
import { damages, failureOf, firstDifference, flipByte, numbers, startEngine } from '../support/engine.js';
import { scratchFolder } from '../support/scratch.js';

const ROWS = 30_000;
const keyOf = (i) => (i * 7919) % 5003;
/** Windows may keep a deleted file for as long as a task has it open, and then nothing is lost. */
const losesOpenFiles = process.platform !== 'win32';
const filesIn = (folder) => (existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : []);

describe.each(damages)('a spill file that is $name', ({ name, damage }) => {
  class Point {
    constructor(x) {
      this.x = x;
    }
  }

  test.each([
    ['a shuffle', (pairs) => pairs.groupByKey(3)],
    ['an aggregation', (pairs) => pairs.foldByKey('', (a, b) => `${a} ${b}`, 3)],
    ['a shuffle of instances', (pairs) => pairs.mapValues((i) => new Point(i)).repartition(2)],
    ['a sort', (pairs) => pairs.sortByKey(false, 3)],
    ['a cache', (pairs) => pairs.cache()],
    [
      'a chain of all those',
      (pairs) =>
        pairs
          .cache()
          .sortByKey()
          .join(pairs.reduceByKey((a, b) => a + b).cache()),
    ],
  ])('is computed again for %s, adding nothing to accumulators', async (_, build) => {
    const { sc, files } = startEngine({ memoryLimit: 0 });
    const log = join(scratchFolder(), 'log');
    const seen = sc.accumulator(0);
    const rdd = build(
      sc.range(0, ROWS, 1, 3).keyBy((i) => {
        if (i === 0) appendFileSync(log, 'x');
        seen.add(1);
        return keyOf(i);
      }),
    );
    const before = await rdd.collect();
    files().forEach(damage);
    expect(firstDifference(await rdd.collect(), before)).toBeUndefined();
    expect(readFileSync(log, 'utf8')).toBe('xx');
    expect(seen.value).toBe(ROWS);
  });

  test.runIf(losesOpenFiles || name !== 'missing')("is computed again when it was a task's own", async () => {
    const { sc, folder } = startEngine({ memoryLimit: 0 });
    const damaged = join(scratchFolder(), 'damaged');
    const rows = sc.range(0, 40_000, 1, 1).map((i) => {
      if (i === 39_999 && taskContext().attempt === 0) filesIn(folder).forEach(damage);
      if (taskContext().attempt === 1 && i === 0) writeFileSync(damaged, '');
      return i;
    });
    // The right side of a product is gathered in a temporary file.
    const product = await sc.range(0, 1, 1, 1).cartesian(rows).values().collect();
    expect(firstDifference(product, numbers(40_000))).toBeUndefined();
    expect(existsSync(damaged)).toBe(true);
  });

  test.each([
    ['swallows', () => {}],
    ['wraps', (cause) => Promise.reject(new Error('wrapped', { cause }))],
  ])('is computed again under a function that %s the error', async (_, handle) => {
    const { sc, files } = startEngine({ memoryLimit: 0 });
    const source = sc.range(0, ROWS, 1, 2);
    const sums = sc
      .union([source.repartition(2), source.sortBy(keyOf), source.map((i) => i).cache()])
      .mapPartitions(async (rows) => {
        let sum = 0;
        try {
          for (const row of rows) sum += row;
        } catch (error) {
          await handle(error);
        }
        return [sum];
      });
    const before = await sums.collect();
    files().forEach(damage);
    expect(await sums.collect()).toEqual(before);
  });

  test("is a clear error when it held parallelize's rows", async () => {
    const { sc, files } = startEngine({ memoryLimit: 0 });
    const rdd = sc.parallelize(numbers(ROWS));
    files().forEach(damage);
    const error = await failureOf(rdd.sum());
    expect(error.code).toBe('DATA_LOST');
    expect(error.message).toMatch(/only copy .* parallelize\(\) again/);
    expect(await sc.parallelize([1, 2]).sum()).toBe(3);
  });

  test('is a clear error, after only right rows, when it held a result', async () => {
    const { sc, files } = startEngine({ memoryLimit: 0 });
    const rows = [];
    const read = async () => {
      for await (const row of sc.range(0, 200_000, 1, 1)) if (rows.push(row) === 1) files().forEach(damage);
    };
    // A file that is open can still be read after its removal.
    const error = await read().catch((thrown) => thrown);
    if (error === undefined) expect(rows).toHaveLength(200_000);
    else expect(error).toMatchObject({ code: 'DATA_LOST', message: expect.stringContaining('Run the action again') });
    expect(firstDifference(rows, numbers(rows.length))).toBeUndefined();
  });
});

test('a change to any byte of a file is noticed', async () => {
  const { sc, files } = startEngine({ memoryLimit: 0 });
  const cached = sc
    .range(0, 3, 1, 1)
    .map((i) => [`key ${i}`, i / 2])
    .cache();
  const before = await cached.collect();
  for (let position = 0; position < statSync(files()[0]).size; position++) {
    const [file] = files();
    flipByte(file, position);
    expect(await cached.collect()).toEqual(before);
    expect(files()).not.toContain(file);
  }
});

test('a spill folder that a cleaner removed is made again', async () => {
  const { sc, spillDir } = startEngine({ memoryLimit: 0 });
  const rdd = sc.range(0, ROWS, 1, 40).cache().coalesce(1);
  const before = await rdd.sum();
  rmSync(spillDir, { recursive: true });
  expect(await rdd.sum()).toBe(before);
});

test('files that keep getting lost end the job with a clear error', async () => {
  const { sc, folder } = startEngine({ memoryLimit: 0 });
  const rdd = sc
    .range(0, 100)
    .repartition(1)
    .mapPartitions((rows) => {
      for (const file of filesIn(folder)) rmSync(file);
      return rows;
    });
  expect(await failureOf(rdd.count())).toMatchObject({
    code: 'DATA_LOST',
    message: expect.stringContaining('spillDir'),
  });
});

describe.each([
  ['deals rows out', (rdd) => rdd.repartition(2)],
  [
    'sorts',
    (rdd) =>
      rdd
        .zipWithUniqueId()
        .sortBy(([, position]) => position, true, 2)
        .keys(),
  ],
])('a shuffle that %s', (_, shuffle) => {
  test.runIf(losesOpenFiles)(
    'gives an error, not a mix of two versions, if its input comes back in another order',
    async () => {
      const { sc, files } = startEngine({ memoryLimit: 0 });
      const again = join(scratchFolder(), 'again');
      const rdd = shuffle(sc.range(0, 100, 1, 1).map((i) => (existsSync(again) ? 99 - i : i)));
      const read = async () => {
        for await (const _row of rdd) {
          if (existsSync(again)) continue;
          writeFileSync(again, '');
          for (const file of files()) rmSync(file);
        }
      };
      expect(await failureOf(read())).toMatchObject({
        code: 'DATA_LOST',
        message: expect.stringContaining('checkpoint()'),
      });
      // Whatever was computed from the first version may still be cached.
      expect(await failureOf(rdd.collect())).toMatchObject({ code: 'DATA_LOST' });
    },
  );
});
