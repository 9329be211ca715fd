import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { taskContext } from 'kindling-rdd';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { useContext, withContext } from '../support/contexts.js';
import { scratchFolder } from '../support/scratch.js';

const NAMES = ['jobStart', 'jobEnd', 'stageStart', 'stageEnd', 'taskStart', 'taskEnd'];

/** The events of `action`, having checked that each start has one end, inside its parent's. */
async function eventsOf(sc, action) {
  const all = [];
  const offs = NAMES.map((name) => sc.on(name, (event) => all.push(event)));
  await action();
  for (const off of offs) off();
  const open = new Set();
  for (const { type, jobId, stageId, thread } of all) {
    const id = type.startsWith('job')
      ? `job ${jobId}`
      : type.startsWith('stage')
        ? `stage ${stageId}`
        : `thread ${thread}`;
    if (type.startsWith('task')) expect(open).toContain(`stage ${stageId}`);
    expect(open.has(id), `${type} of ${id}`).toBe(type.endsWith('End'));
    if (!open.delete(id)) open.add(id);
  }
  expect(open).toEqual(new Set());
  return { all, ...Object.fromEntries(NAMES.map((name) => [name, all.filter(({ type }) => type === name)])) };
}

const summary = ({ kind, operation, status, metrics }) => [kind, operation, status, metrics.rowsIn, metrics.rowsOut];
const pairsOf = (sc, rows, keys) => sc.range(0, rows, 1, 4).map((n) => [n % keys, n]);

describe.each([
  { name: 'threads', options: { parallelism: 2, maxAttempts: 2 } },
  { name: 'inline, always spilling', options: { parallelism: 2, maxAttempts: 2, inline: true, memoryLimit: 0 } },
])('$name', ({ options }) => {
  const context = useContext(options);

  test('a shuffle gives two stages with exact counts, and is not run again', async () => {
    const groups = pairsOf(context(), 20_000, 50).groupByKey(3);
    const { all, stageEnd, taskEnd, jobEnd } = await eventsOf(context(), () => groups.count());
    expect(stageEnd.map(summary)).toEqual([
      ['shuffle', 'groupByKey', 'succeeded', 20_000, 20_000],
      ['count', 'count', 'succeeded', 20_000, 50],
    ]);
    const [map, reduce] = stageEnd;
    expect(map.steps.map(({ operation }) => operation)).toEqual(['range', 'map', 'groupByKey']);
    expect(reduce.inputs).toMatchObject([{ from: 'shuffle', rddId: map.rddId, partitions: 3 }]);
    expect(map.metrics.shuffleBytesWritten).toBeGreaterThan(20_000);
    expect(reduce.metrics.shuffleBytesRead).toBe(map.metrics.shuffleBytesWritten);
    // The index of the blocks spills with them.
    expect(map.metrics.spilledBytes / map.metrics.shuffleBytesWritten).toBeCloseTo(
      options.memoryLimit === 0 ? 1.05 : 0,
      1,
    );
    expect(taskEnd.map(({ hotKey }) => hotKey)).toEqual(Array(7).fill(undefined));
    expect(jobEnd).toMatchObject([{ operation: 'count', status: 'succeeded', metrics: { rowsIn: 40_000 } }]);
    expect(jobEnd[0].site.file).toBe(fileURLToPath(import.meta.url));
    expect(JSON.parse(JSON.stringify(all))).toEqual(all);
    expect((await eventsOf(context(), () => groups.count())).stageEnd.map(({ kind }) => kind)).toEqual(['count']);
  });

  test('sorts, caches, joins and files count each row once', async () => {
    const dir = scratchFolder({ 'in.txt': 'a\nb\nc\n'.repeat(1000) });
    const lines = context().textFile(join(dir, 'in.txt'), 2).keyBy(String).cache();
    const sorted = lines.join(context().parallelize([['a', 1]], 1), 2).sortByKey();
    const { stageEnd } = await eventsOf(context(), () => sorted.saveAsTextFile(join(dir, 'out')));
    expect(stageEnd.map(summary).sort()).toEqual([
      ['cache', 'keyBy', 'succeeded', 3000, 3000],
      ['ranges', 'sortByKey', 'succeeded', 0, 0],
      ['result', 'saveAsTextFile', 'succeeded', 1000, 1000],
      ['shuffle', 'join', 'succeeded', 1, 1],
      ['shuffle', 'join', 'succeeded', 3000, 3000],
      ['shuffle', 'sortByKey', 'succeeded', 3001, 1000],
    ]);
  });

  test('a retry is a failed attempt and then a good one', async () => {
    const flaky = context()
      .range(0, 10, 1, 1)
      .map((n) => {
        if (taskContext().attempt === 0) throw new RangeError('not yet');
        return n;
      });
    const { taskEnd, stageEnd } = await eventsOf(context(), () => flaky.collect());
    expect(taskEnd).toMatchObject([
      { attempt: 0, status: 'failed', error: 'RangeError: not yet' },
      { attempt: 1, status: 'succeeded', error: undefined },
    ]);
    expect(stageEnd.map(summary)).toEqual([['result', 'collect', 'succeeded', 10, 10]]);
  });

  test('failed, cancelled and shortened jobs end all that they started', async () => {
    const sc = context();
    const broken = pairsOf(sc, 100, 5)
      .mapValues((n) => n.no.such)
      .groupByKey();
    const failed = await eventsOf(sc, () => expect(broken.count()).rejects.toThrow());
    expect(failed.stageEnd).toMatchObject([{ status: 'failed' }]);
    expect(failed.jobEnd).toMatchObject([{ status: 'failed', error: expect.stringContaining('such') }]);

    const controller = new AbortController();
    const off = sc.on('taskEnd', () => controller.abort());
    const cancelled = await eventsOf(sc, () =>
      expect(sc.range(0, 100, 1, 50).count({ signal: controller.signal })).rejects.toThrow(),
    );
    off();
    expect([...cancelled.stageEnd, ...cancelled.jobEnd]).toMatchObject([
      { status: 'cancelled' },
      { status: 'cancelled' },
    ]);

    const taken = await eventsOf(sc, () => sc.range(0, 100, 1, 10).cache().take(1));
    expect(taken.stageEnd.map(({ status }) => status)).toEqual(['succeeded', 'succeeded']);
    expect(taken.taskEnd).toHaveLength(2);
  });

  test('a shared shuffle is reported once, and ends even if its first job is cancelled', async () => {
    const groups = pairsOf(context(), 1000, 7).groupByKey();
    const controller = new AbortController();
    onTestFinished(context().on('taskStart', () => controller.abort()));
    const { stageEnd, jobEnd } = await eventsOf(context(), () =>
      Promise.allSettled([groups.count({ signal: controller.signal }), groups.collect()]),
    );
    expect(stageEnd.map(({ kind, status }) => `${kind} ${status}`)).toEqual(['shuffle succeeded', 'result succeeded']);
    expect(jobEnd.map(({ status }) => status)).toEqual(['cancelled', 'succeeded']);
  });

  test.each([
    ['groupByKey', (rdd) => rdd.groupByKey(4)],
    ['partitionBy', (rdd) => rdd.partitionBy(4)],
    ['sortByKey', (rdd) => rdd.sortByKey(true, 4)],
    ['join', (rdd) => rdd.join(rdd.context.parallelize([[['hot', 1], 0]]), 4)],
  ])('the hot key of %s is found', async (_, shuffle) => {
    const skewed = context()
      .range(0, 20_000, 1, 4)
      .map((n) => [n % 4 > 0 ? ['hot', 1] : ['cold', n], n]);
    const { taskEnd } = await eventsOf(context(), () => shuffle(skewed).values().count());
    const found = taskEnd.flatMap(({ hotKey }) => hotKey ?? []);
    expect(found).toMatchObject([{ key: "[ 'hot', 1 ]" }]);
    expect(Math.abs(found[0].rows - 15_000)).toBeLessThan(1500);
  });
});

test('a thread that dies is a failed attempt', () =>
  withContext({ parallelism: 1 }, async (sc) => {
    const dying = sc.range(0, 1).map((n) => (taskContext().attempt === 0 ? process.exit(1) : n));
    const { taskEnd } = await eventsOf(sc, () => dying.count());
    expect(taskEnd).toMatchObject([
      { status: 'failed', error: expect.stringContaining('thread died') },
      { attempt: 1 },
    ]);
  }));

test('a listener that throws, rejects or edits its event harms nothing, and can be removed', () =>
  withContext({ inline: true }, async (sc) => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    sc.on('taskEnd', (event) => {
      event.metrics.rowsIn = -1;
      throw new Error('sync');
    });
    sc.on('taskStart', () => Promise.reject(new Error('async')));
    const rows = [];
    const off = sc.on('taskEnd', ({ metrics }) => rows.push(metrics.rowsIn));
    expect(await sc.range(0, 6, 1, 3).count()).toBe(6);
    off();
    await sc.range(0, 6).count();
    expect(rows).toEqual([2, 2, 2]);
    expect(warn.mock.calls.map(([, { code }]) => code)).toEqual(Array(2).fill('KINDLING_LISTENER_FAILED'));
    expect(() => sc.on('taskDone', () => {})).toThrow(/'taskDone'.*'taskEnd'/);
    expect(() => sc.on('taskEnd')).toThrow(/its listener/);
  }));
