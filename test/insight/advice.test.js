import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withContext } from '../support/contexts.js';
import { scratchFolder } from '../support/scratch.js';

/** The report's text after `body`, and that of its advice by kind. */
function reportOn(options, body) {
  return withContext({ parallelism: 2, inline: true, ...options }, async (sc) => {
    await body(sc);
    const file = join(scratchFolder(), 'new', 'job.html');
    await sc.writeReport(file);
    const page = readFileSync(file, 'utf8');
    const textOf = (markup) => markup.replace(/<[^>]*>/g, ' ').replace(/&#(\d+);/g, (_, n) => String.fromCharCode(n));
    const cards = [...page.matchAll(/data-kind="(\w+)">([\s\S]*?)<\/section>/g)];
    const advice = (kind) => cards.filter((card) => card[1] === kind).map((card) => textOf(card[2]));
    return { text: textOf(page), advice };
  });
}

test('a skewed stage is named with its hot key', async () => {
  const { advice } = await reportOn({}, (sc) =>
    sc
      .range(0, 40_000)
      .keyBy((n) => (n % 5 > 0 ? 'guest' : `user ${n}`))
      .groupByKey(4)
      .count(),
  );
  expect(advice('skew')).toContainEqual(
    expect.stringMatching(/groupByKey at \S*advice.test.js:\d+[\s\S]*hot key is 'guest'/),
  );
});

test('a lopsided partitioner is not blamed on a key', async () => {
  const lopsided = { numPartitions: 4, getPartition: (key) => (key < 100 ? 1 : 0) };
  const { advice } = await reportOn({}, (sc) => sc.range(0, 20_000).keyBy(Number).groupByKey(lopsided).count());
  expect(advice('skew')).toContainEqual(expect.stringContaining('No single key stands out'));
});

test('a stage is named after both of its ends', async () => {
  const { text } = await reportOn({}, async (sc) => {
    const pairs = sc.range(100).keyBy(Number);
    const groups = pairs.groupByKey();
    await groups.sortBy(([, values]) => values.length).take(3);
  });
  expect(text).toMatch(/1\. range → groupByKey +advice.test.js:\d+-\d+.*2\. groupByKey → take .*3\. take /s);
});

test('a sort is listed once before a take on another line', async () => {
  const { text } = await reportOn({}, async (sc) => {
    const sorted = sc.range(100).sortBy((n) => -n);
    await sorted.take(3);
  });
  expect(text).toMatch(/range +→ +sortBy +→ +take/);
});

test('the stage that cuts a sort into ranges is named in plain words', async () => {
  const { text } = await reportOn({}, (sc) => sc.range(100).sortBy(Number, true, 3).collect());
  expect(text).toContain('partitioning for sortBy');
});

test('a failed job counts the tasks that it started', async () => {
  const { text } = await reportOn({ maxAttempts: 2 }, async (sc) => {
    await expect(sc.range(0, 1, 1, 1).foreach(() => JSON.parse(''))).rejects.toThrow();
    await expect(sc.range(1).take(-1)).rejects.toThrow();
  });
  expect(text).toMatch(/1 stage · 1 task · 2 failed attempts.*failed before any task started/s);
  expect(text).not.toMatch(/\b0 (tasks|stages)/);
});

test('a cache, a reused shuffle, a look at the first row and a broadcast are no cause for advice', async () => {
  const { advice, text } = await reportOn({}, async (sc) => {
    const table = sc.broadcast(Array.from({ length: 100_000 }, Math.random));
    const looked = sc.range(0, 5000).map((n) => table.value[n]);
    await looked.first();
    const kept = looked.keyBy(String).cache();
    const moved = kept.partitionBy(2);
    for (const rdd of [kept, kept, moved, moved]) await rdd.collect();
  });
  expect(['recomputed', 'capture', 'spill'].flatMap(advice)).toEqual([]);
  expect(text).toMatch(/skipped: read from cache[\s\S]*skipped: shuffle reused/);
});

test('too few partitions, a large capture and a spill are each named', async () => {
  const { advice } = await reportOn({ inline: false, memoryLimit: 0 }, async (sc) => {
    const [small, prices] = [[1, 2], Array.from({ length: 100_000 }, Math.random)];
    await sc
      .range(0, 200_000)
      .map((n) => small[0] + prices[n % 9])
      .repartition(1)
      .glom()
      .mapAsync(() => new Promise((resolve) => setTimeout(resolve, 300)))
      .count();
  });
  expect(advice('partitions')).toEqual([expect.stringMatching(/in repartition at[\s\S]*at least 2 partitions/)]);
  expect(advice('capture')).toEqual([expect.stringMatching(/in map at[\s\S]*KB[\s\S]*sc\.broadcast\(prices\)/)]);
  expect(advice('spill')).toEqual([expect.stringContaining('memoryLimit')]);
});

test('a quick stage needs no more partitions, however many rows it has', async () => {
  const { advice } = await reportOn({ inline: false }, async (sc) => {
    // Warms up the threads, whose first tasks are slow.
    await sc.range(0, 100_000).count();
    await sc.range(0, 100_000, 1, 1).count();
  });
  expect(advice('partitions')).toEqual([]);
});

test('only the latest jobs are kept', async () => {
  const { text } = await reportOn({}, async (sc) => {
    for (let i = 0; i < 230; i++) await sc.range(0, 1, 1, 1).count();
  });
  expect(text).toContain('30 earlier jobs left out');
  expect(text.match(/Job \d+:/g)).toEqual(Array.from({ length: 200 }, (_, i) => `Job ${i + 31}:`));
});

test('a report can be written before any job, during one and after stop', async () => {
  expect((await reportOn({}, () => {})).text).toContain('No job has run yet');
  expect((await reportOn({}, (sc) => sc.range(0, 9).toLocalIterator().next())).text).toContain('running');
  expect(
    (
      await reportOn({}, (sc) =>
        sc
          .range(0, 9)
          .count()
          .then(() => sc.stop()),
      )
    ).text,
  ).toContain('Job 1: count');
});

test('a path that cannot be written is named', () =>
  withContext({ inline: true }, async (sc) => {
    const dir = scratchFolder();
    await expect(sc.writeReport(dir)).rejects.toMatchObject({
      code: 'CANNOT_WRITE',
      message: expect.stringContaining(dir),
    });
    await expect(sc.writeReport()).rejects.toMatchObject({ code: 'BAD_ARGUMENT' });
  }));
