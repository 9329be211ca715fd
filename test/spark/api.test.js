import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import dayjs from 'dayjs';
import fc from 'fast-check';
import { fromModule, perThread, TaskError, taskContext } from 'kindling-rdd';
import lodash from 'lodash';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { useContext, withContext } from '../support/contexts.js';
import { failureOf, firstDifference, until } from '../support/engine.js';
import { build, pipelines } from '../support/model.js';
import { scratchFolder, scratchProject } from '../support/scratch.js';
import { childrenOf, isRunning, spark } from './cluster.js';

const options = { parallelism: 2, maxAttempts: 2, setup: () => void (globalThis.isSetUp = true) };
// Little memory, so that the larger jobs spill in the driver and in the executors' Node processes.
const cluster = useContext({ ...options, memoryLimit: '4MB', spark });
const local = useContext(options);

class Point {
  constructor(x) {
    this.x = x;
  }
  double() {
    return 2 * this.x;
  }
}

describe('the same rows in the same order as on one machine', () => {
  const scrambled = (sc, rows, parts) => sc.range(0, rows, 1, parts).map((i) => [(i * 7919) % 10_007, `row ${i}`]);
  const jobs = {
    'groups of many blocks': (sc) => scrambled(sc, 300_000, 3).groupByKey(4),
    'a sort of many runs': (sc) => scrambled(sc, 200_000, 3).sortByKey(false, 5).zipWithIndex(),
    'a join placed by a sort': (sc) =>
      scrambled(sc, 3000, 2)
        .sortByKey()
        .join(scrambled(sc, 2000, 3)),
    'a join whose larger side is filtered': (sc) => scrambled(sc, 2 ** 20, 3).join(scrambled(sc, 50, 2)),
    'sums of fractions': (sc) =>
      sc
        .range(0, 100_000, 1, 3)
        .map((i) => [i % 77, 1 / (i + 1)])
        .reduceByKey((a, b) => a + b),
    "the driver's rows": (sc) =>
      sc
        .parallelize(
          Array.from({ length: 60_000 }, (_, i) => ({ i, text: 'x'.repeat(i % 200) })),
          3,
        )
        .repartition(2),
    'a product of merged partitions': (sc) =>
      scrambled(sc, 40, 4).partitionBy(4).coalesce(2).cartesian(sc.range(0, 3).cache()),
    'a sample': (sc) => sc.range(0, 1000, 1, 3).sample(true, 0.1, 5),
  };

  test.each(Object.keys(jobs))('%s', async (name) => {
    const rowsOn = (sc) =>
      jobs[name](sc)
        .mapPartitionsWithIndex((index, rows) => [index, ...rows])
        .collect();
    expect(firstDifference(await rowsOn(cluster()), await rowsOn(local()))).toBeUndefined();
  });

  test('random pipelines', async () => {
    for (const pipeline of fc.sample(pipelines({ scale: 10 }), { seed: 9, numRuns: 8 })) {
      const [there, here] = [cluster(), local()].map((sc) => build(sc, pipeline).glom().collect());
      expect(await there).toStrictEqual(await here);
    }
  });

  test('exact values and instances, through a shuffle', async () => {
    const odd = [-0, Number.NaN, '\ud800', 2n ** 70n, new Date(1), new Map([[1, new Set([undefined])]]), Buffer.of(1)];
    const rows = await cluster()
      .parallelize(odd)
      .map((value, i = 0) => [i, { value, point: new Point(4) }])
      .groupByKey()
      .values()
      .first();
    expect(rows).toStrictEqual(odd.map((value) => ({ value, point: new Point(4) })));
    expect(
      await cluster()
        .parallelize([new Point(1)])
        .repartition(2)
        .map((point) => point.double())
        .collect(),
    ).toEqual([2]);
  });
});

describe('the optimizer', () => {
  const plain = useContext({ ...options, optimize: false });
  const known = new Set(['k1', 'k2']);
  const scale = (x) => x / 7;
  const lineAt = (i) => JSON.stringify(i % 9973 === 0 ? { key: 'k1', x: '5' } : { key: `k${i % 3}`, x: i, y: i % 11 });

  test('reads less and compiles there too, and widens a shuffle for a later action', async () => {
    const path = join(scratchFolder(), 'rows.jsonl');
    writeFileSync(path, Array.from({ length: 100_000 }, (_, i) => lineAt(i)).join('\n'));
    const answersOn = async (sc) => {
      const rows = sc
        .textFile(path, 2)
        .map((line) => JSON.parse(line))
        .filter((row) => known.has(row.key));
      const totals = rows
        .map(({ key, x }) => [key, { sum: scale(x), rows: 1 }])
        .reduceByKey((a, b) => ({ sum: a.sum + b.sum, rows: a.rows + b.rows }));
      const groups = rows.groupBy((row) => row.key);
      return [
        await totals.collect(),
        await groups.mapValues((group) => group.at(-1).x).collect(),
        await groups.mapValues((group) => group.at(-1).y).collect(),
      ];
    };
    const jobs = [];
    const off = cluster().on('jobEnd', ({ metrics }) => jobs.push(metrics));
    expect(await answersOn(cluster())).toStrictEqual(await answersOn(plain()));
    off();
    expect(jobs[0].compiledRows).toBeGreaterThan(90_000);
  });
});

describe('shared values and caches', () => {
  test('a broadcast arrives whole, typed arrays too, until it is destroyed', async () => {
    const table = cluster().broadcast({ squares: new Float64Array(100_000).map((_, i) => i * i) });
    const squares = cluster()
      .parallelize([3, 99_999])
      .map((i) => table.value.squares[i]);
    expect(await squares.collect()).toEqual([9, 99_999 ** 2]);
    table.destroy();
    expect((await failureOf(squares.collect())).code).toBe('BROADCAST_DESTROYED');
  });

  test.each(['MEMORY_ONLY', 'DISK_ONLY'])('a %s cache is computed once, and again after unpersist()', async (level) => {
    const calls = cluster().accumulator(0);
    const counted = cluster()
      .range(0, 10)
      .map((n) => calls.add(1) ?? n)
      .persist(level);
    expect([await counted.first(), calls.value]).toEqual([0, 5]);
    expect([await counted.sum(), await counted.sortBy((n) => -n).collect(), calls.value]).toEqual([
      45,
      [9, 8, 7, 6, 5, 4, 3, 2, 1, 0],
      10,
    ]);
    counted.unpersist();
    expect([await counted.count(), calls.value]).toEqual([10, 20]);
  });

  test.each(['checkpoint', 'localCheckpoint'])('%s() cuts the lineage', async (method) => {
    cluster().setCheckpointDir(scratchFolder());
    const kept = cluster()
      .range(0, 4)
      .map(() => new Point(Math.random()))
      [method]();
    const points = await kept.collect();
    expect(kept.toDebugString()).not.toContain('range');
    expect(await kept.map((point) => point.double()).collect()).toEqual(points.map((point) => point.double()));
  });
});

test('a lineage of 230 cached steps fits on the stack', async () => {
  let rows = cluster().range(0, 3, 1, 1).localCheckpoint();
  for (let step = 0; step < 230; step++) rows = rows.map((n) => n + 1).cache();
  expect(await rows.collect()).toEqual([230, 231, 232]);
});

test('files are read and written on a shared path', async () => {
  const dir = scratchFolder({ 'in.csv': 'name,n\na,1\nb,2\na,3\n' });
  const rows = cluster().csvFile(join(dir, 'in.csv'), { columns: { n: 'number' }, minPartitions: 2 });
  await Promise.all([
    rows.saveAsParquet(join(dir, 'parquet')),
    rows.map(({ name }) => name).saveAsTextFile(join(dir, 'text')),
  ]);
  expect(await cluster().parquetFile(join(dir, 'parquet')).collect()).toEqual([
    { name: 'a', n: 1 },
    { name: 'b', n: 2 },
    { name: 'a', n: 3 },
  ]);
  const names = readdirSync(join(dir, 'text')).sort();
  expect([names[0], names.map((name) => readFileSync(join(dir, 'text', name), 'utf8')).join('')]).toEqual([
    '_SUCCESS',
    'a\nb\na\n',
  ]);
});

describe('what travels with a job', () => {
  test('npm packages, and what they made', async () => {
    const schema = z.object({ day: z.string() });
    const labels = cluster()
      .parallelize([{ day: '2024-02-29' }])
      .map((row) => lodash.kebabCase(dayjs(schema.parse(row).day).format('MMMM D')));
    expect(await labels.collect()).toEqual(['february-29']);
    const loaded = await cluster()
      .range(0, 1)
      .map(() => lodash.keys(process.getBuiltinModule('node:module')._cache))
      .first();
    expect(loaded.filter((file) => /lodash|piscina/.test(file)).length).toBeGreaterThan(1);
    expect(loaded.filter((file) => !/\/kindling-[^/]+\/modules\//.test(file))).toEqual([]);
  });

  test('a module, with all that it imports, even once it is gone from the driver', async () => {
    const dir = scratchProject({
      'job/label.mjs': `import { taskContext } from 'kindling-rdd'; import { prefix } from '../prefix.mjs'; import shout from 'shout';
        export default async (n) => prefix + shout(n) + taskContext().partitionId + (await import('./late.cjs')).default;`,
      'job/late.cjs': "module.exports = '.';",
      'prefix.mjs': "export const prefix = '#';",
      'node_modules/shout/package.json': '{ "dependencies": { "mark": "1" } }',
      'node_modules/shout/index.js': "module.exports = (n) => n + require('mark');",
      'node_modules/mark/index.js':
        "module.exports = require('fs').readFileSync(__dirname + '/linked/mark.md', 'utf8');",
      'marks/mark.md': '!',
    });
    symlinkSync('../../marks', join(dir, 'node_modules/mark/linked'));
    const label = fromModule(join(dir, 'job/label.mjs'));
    // Sends the files, but loads nothing that is imported late.
    await cluster().range(0, 0).mapAsync(label).count();
    for (const name of ['job', 'marks', 'prefix.mjs', 'node_modules']) rmSync(join(dir, name), { recursive: true });
    expect(await cluster().range(0, 4, 1, 4).mapAsync(label).collect()).toEqual(['#0!0.', '#1!1.', '#2!2.', '#3!3.']);
  });

  test('setup has run, and Node processes are used again', async () => {
    const token = perThread(() => Math.random());
    const seen = await cluster()
      .range(0, 12, 1, 12)
      .map(() => [process.pid, token(), globalThis.isSetUp])
      .distinct()
      .collect();
    expect(seen.length).toBeLessThanOrEqual(2);
    expect(seen.every(([pid, , isSetUp]) => pid !== process.pid && isSetUp)).toBe(true);
  });

  test("what tasks and their children print disturbs no stream, and a task's own reaches the driver", async () => {
    const { write } = process.stdout;
    let printed = '';
    process.stdout.write = (chunk) => Boolean((printed += chunk));
    const noisy = cluster()
      .range(0, 1)
      .map((n) => {
        console.log('from a task');
        execFileSync('echo', ['from a child'], { stdio: 'inherit' });
        return n;
      });
    const rows = await noisy
      .pipe(['cat'])
      .collect()
      .finally(() => (process.stdout.write = write));
    expect([rows, printed]).toEqual([['0'], 'from a task\n']);
  });
});

describe('failures', () => {
  test("a TaskError points at the user's line, after maxAttempts and no more", async () => {
    const log = join(scratchFolder(), 'attempts');
    const failing = cluster()
      .range(0, 4)
      .keyBy((n) => {
        if (n < 3) return n;
        writeFileSync(log, String(taskContext().attempt), { flag: 'a' });
        throw Object.assign(new RangeError('too large'), { n }); // the line
      });
    const error = await failureOf(failing.groupByKey().count());
    const line =
      1 +
      readFileSync(import.meta.filename, 'utf8')
        .split('\n')
        .findIndex((text) => text.endsWith('// the line'));
    expect(error).toBeInstanceOf(TaskError);
    expect(error).toMatchObject({
      code: 'TASK_FAILED',
      partitionId: 1,
      attempts: 2,
      cause: { name: 'RangeError', n: 3 },
    });
    expect(error.cause.stack).toContain(`api.test.js:${line}:`);
    expect(readFileSync(log, 'utf8')).toBe('01');
  });

  test("a failed attempt's updates do not count", async () => {
    const calls = cluster().accumulator(0);
    await cluster()
      .range(0, 6)
      .foreach((n) => {
        calls.add(1);
        if (n === 2 && taskContext().attempt === 0) throw new Error('once');
      });
    expect(calls.value).toBe(6);
  });

  test('a partition that take() does not reach cannot fail it', async () => {
    const rows = cluster()
      .range(0, 4, 1, 4)
      .map((n) => (n < 3 ? n : n.missing.field))
      .cache();
    expect(await rows.take(3)).toEqual([0, 1, 2]);
  });

  test('a thread that keeps dying is reported, and a Node process that dies once is not', async () => {
    const error = await failureOf(
      cluster()
        .range(0, 1)
        .foreach(() => process.exit(3)),
    );
    expect(error).toMatchObject({ code: 'THREAD_DIED', attempts: 3 });
    const once = cluster()
      .range(0, 1, 1, 1)
      .map(
        () =>
          taskContext().attempt ||
          process.kill(process.pid, 'SIGKILL') + Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0),
      );
    expect(await once.collect()).toEqual([1]);
  });

  test('cancelling ends a busy task, and the context goes on', async () => {
    const file = join(scratchFolder(), 'pid');
    const controller = new AbortController();
    const endless = cluster()
      .range(0, 1)
      .map(() => {
        writeFileSync(file, String(process.pid));
        for (;;);
      });
    const failure = failureOf(endless.count({ signal: controller.signal }));
    await until(() => existsSync(file) && readFileSync(file, 'utf8') !== '');
    controller.abort();
    expect((await failure).code).toBe('CANCELLED');
    await until(() => !isRunning(readFileSync(file, 'utf8')));
    expect(await cluster().range(0, 5).count()).toBe(5);
  });
});

test('events tell of every stage and task, with their metrics', async () => {
  const events = [];
  const names = ['jobStart', 'stageStart', 'taskStart', 'taskEnd', 'stageEnd', 'jobEnd'];
  const stops = names.map((name) => cluster().on(name, (event) => events.push(event)));
  await cluster()
    .range(0, 1000, 1, 3)
    .keyBy((n) => n % 10)
    .groupByKey(2)
    .collect();
  for (const stop of stops) stop();
  expect(names.map((name) => events.filter(({ type }) => type === name).length)).toEqual([1, 2, 5, 5, 2, 1]);
  const { status, metrics } = events.at(-1);
  expect([status, metrics.rowsIn, metrics.shuffleBytesWritten > 0]).toEqual(['succeeded', 2000, true]);
  expect(metrics.shuffleBytesRead).toBe(metrics.shuffleBytesWritten);
});

describe('an executor is killed between the stages of a job', () => {
  /** Kills an executor that ran a map task, as soon as the map stage has ended. Also gives how many of those tasks ran. */
  async function withKill(keyOf) {
    const log = join(scratchFolder(), 'executors');
    const rows = cluster().accumulator(0);
    const executors = () => readFileSync(log, 'utf8').trim().split('\n').map(Number);
    const stop = cluster().on('stageEnd', () => {
      stop();
      process.kill(executors()[0], 'SIGKILL');
    });
    const pairs = cluster()
      .range(0, 4000, 1, 4)
      .mapPartitions((numbers) => {
        writeFileSync(log, `${process.ppid}\n`, { flag: 'a' });
        return Array.from(numbers, (n) => rows.add(1) ?? [keyOf(n), n]);
      });
    const outcome = await pairs
      .groupByKey()
      .collect()
      .catch((error) => error);
    return { outcome, rows: rows.value, mapTasks: executors().length };
  }

  test('Spark computes its blocks again, and the answer and the accumulators are right', async () => {
    const { outcome, rows, mapTasks } = await withKill((n) => n % 7);
    expect(outcome).toEqual(
      await local()
        .range(0, 4000, 1, 4)
        .keyBy((n) => n % 7)
        .groupByKey()
        .collect(),
    );
    expect([rows, mapTasks > 4]).toEqual([4000, true]);
  });

  test('a chain of caches is computed again without a Node process for each step', async () => {
    const base = cluster().range(0, 2, 1, 1).cache();
    let rows = base;
    for (let step = 0; step < 8; step++) {
      const before = rows;
      rows = base.zipPartitions(before, (_, numbers) => Array.from(numbers, (n) => n + 1)).cache();
      await rows.count();
      if (before !== base) before.unpersist();
    }
    const executors = cluster()
      .range(0, 4, 1, 4)
      .map(() => process.ppid);
    for (const pid of new Set(await executors.collect())) process.kill(pid, 'SIGKILL');
    const [[numbers, executor]] = await rows.mapPartitions((all) => [[[...all], process.ppid]]).collect();
    expect(numbers).toEqual([8, 9]);
    expect(childrenOf(executor).length).toBeLessThanOrEqual(3);
  });

  test('blocks that come out differently are an error, not a mix of both', async () => {
    const { outcome } = await withKill(() => Math.floor(Math.random() * 7));
    expect(outcome).toMatchObject({ code: 'DATA_LOST', message: expect.stringContaining('other rows than before') });
  });
});

test('codecs travel, with the packages that only they use', async () => {
  class Day {
    #text;
    constructor(text) {
      this.#text = text;
    }
    get text() {
      return this.#text;
    }
  }
  const codec = { class: Day, pack: (day) => day.text, unpack: (text) => new Day(dayjs(text).format('YYYY-MM-DD')) };
  // The cluster's cores all go to one application.
  await cluster().stop();
  await withContext({ parallelism: 2, spark, codecs: [codec] }, async (sc) => {
    const days = sc.parallelize(['2025-03-04', '2025-03-03', '2025-03-04']).map((text) => new Day(text));
    const sorted = await days
      .distinct()
      .sortBy((day) => day)
      .collect();
    expect(sorted.map((day) => day.text)).toEqual(['2025-03-03', '2025-03-04']);
  });
});
