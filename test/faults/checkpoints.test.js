import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { HashPartitioner, taskContext } from 'kindling-rdd';
import { describe, expect, test } from 'vitest';
import { damages, failureOf, numbers, startEngine } from '../support/engine.js';
import { scratchFolder } from '../support/scratch.js';

class Point {
  constructor(x) {
    this.x = x;
  }

  doubled() {
    return this.x * 2;
  }
}

function start(options) {
  const engine = startEngine(options);
  const dir = scratchFolder();
  engine.sc.setCheckpointDir(dir);
  return { ...engine, dir };
}

describe.each([
  ['checkpoint', undefined],
  ['localCheckpoint', undefined],
  ['localCheckpoint', 0],
])('%s with a memoryLimit of %s', (method, memoryLimit) => {
  test('is lazy, computes every partition once at the first action, and cuts the lineage', async () => {
    const { sc, dir } = start({ memoryLimit });
    const factor = sc.broadcast(10);
    const seen = sc.accumulator(0);
    const rdd = sc
      .range(0, 8, 1, 4)
      .map((i) => seen.add(1) ?? i * factor.value)
      [method]();
    const earlierChild = rdd.map((i) => i + 1);
    expect([rdd.isCheckpointed(), readdirSync(dir)]).toEqual([false, []]);
    expect(await rdd.first()).toBe(0);
    expect([rdd.isCheckpointed(), seen.value]).toEqual([true, 8]);
    factor.destroy();
    expect(await earlierChild.collect()).toEqual(numbers(8, (i) => i * 10 + 1));
    expect([rdd.getNumPartitions(), seen.value]).toEqual([4, 8]);
  });

  test('keeps the partitioner, also that of a sort', async () => {
    const { sc } = start({ memoryLimit });
    const pairs = sc.range(0, 100).keyBy((i) => i);
    const partitioner = new HashPartitioner(3);
    for (const placed of [pairs.partitionBy(partitioner), pairs.sortByKey(true, 3)]) {
      const before = placed.partitioner;
      await placed[method]().count();
      expect(placed.partitioner).toBe(before);
      expect(await placed.lookup(41)).toEqual([41]);
      const joined = placed.join(pairs);
      expect(joined.partitioner).toBe(before);
      expect(await joined.count()).toBe(100);
    }
  });

  test('keeps instances of classes', async () => {
    const { sc } = start({ memoryLimit });
    const points = sc
      .range(0, 3)
      .map((i) => new Point(i))
      [method]();
    expect(await points.collect()).toStrictEqual(numbers(3, (i) => new Point(i)));
    expect(await points.map((point) => point.doubled()).collect()).toEqual([0, 2, 4]);
  });

  test.each(['before', 'after'])('with cache() %s it computes once, and survives unpersist()', async (when) => {
    const { sc } = start({ memoryLimit });
    const log = join(scratchFolder(), 'log');
    const rdd = sc.range(0, 4, 1, 4).map((i) => appendFileSync(log, 'x') ?? i);
    if (when === 'before') await rdd.cache().take(1);
    await rdd[method]().cache().count();
    expect(await rdd.unpersist().collect()).toEqual([0, 1, 2, 3]);
    expect(readFileSync(log, 'utf8')).toBe('xxxx');
  });

  test('works on given rows, on no rows, and for jobs that start together', async () => {
    const { sc } = start({ memoryLimit });
    const given = sc.parallelize([1, 2, 3], 5)[method]();
    expect(await Promise.all([given.sum(), given.count(), given.collect()])).toEqual([6, 3, [1, 2, 3]]);
    expect(await sc.emptyRDD()[method]().collect()).toEqual([]);
  });

  test('is whole after a retry, and absent after a failure', async () => {
    const { sc, dir } = start({ memoryLimit, maxAttempts: 2 });
    const failing = (tries) =>
      sc
        .range(0, 4, 1, 2)
        .map((i) => (i === 3 && taskContext().attempt < tries ? JSON.parse('{') : i))
        [method]();
    const failed = failing(2);
    expect(await failureOf(failed.count())).toMatchObject({ code: 'TASK_FAILED' });
    expect([failed.isCheckpointed(), readdirSync(dir)]).toEqual([false, []]);
    expect(await failing(1).collect()).toEqual([0, 1, 2, 3]);
  });
});

test('checkpoint() without a folder says how to set one', () => {
  expect(() => startEngine().sc.range(0, 1).checkpoint()).toThrow(/setCheckpointDir/);
});

test('a local checkpoint can be made a reliable one later', async () => {
  const { sc } = start();
  const rdd = sc
    .range(0, 4)
    .map((i) => i * 2)
    .localCheckpoint();
  await rdd.count();
  expect(await rdd.checkpoint().collect()).toEqual([0, 2, 4, 6]);
  expect(readdirSync(rdd.getCheckpointFile())).toContain('_SUCCESS');
});

test('the files outlive the context, in version 1 of the format', async () => {
  const { sc } = start();
  const rdd = sc
    .range(0, 40_000, 1, 2)
    .coalesce(1)
    .map((i) => new Point(i))
    .union(sc.range(0, 0, 1, 1))
    .checkpoint();
  await rdd.count();
  const folder = rdd.getCheckpointFile();
  await sc.stop();
  expect(readdirSync(folder).sort()).toEqual(['_SUCCESS', 'part-00000', 'part-00001']);
  const [full, empty] = ['part-00000', 'part-00001'].map((name) => {
    const bytes = readFileSync(join(folder, name));
    expect(bytes.toString('latin1', 0, 12)).toBe('KINDLING\x01\0\0\0');
    const frames = [];
    for (let at = 12; at < bytes.length; ) {
      const [kind, rows, length, checksum] = numbers(4, (word) => bytes.readUInt32LE(at + 4 * word));
      const payload = bytes.subarray(at + 16, at + 16 + length);
      expect([payload.length, crc32(payload)]).toEqual([length, checksum]);
      frames.push({ kind, rows, payload });
      at += 16 + length;
    }
    const end = frames.pop();
    expect(end).toMatchObject({ kind: 2, rows: 0 });
    expect(frames.filter(({ kind }) => kind !== 1)).toEqual([]);
    expect(bytes.includes('this.x * 2')).toBe(false);
    return {
      rows: frames.reduce((sum, { rows }) => sum + rows, 0),
      classes: Object.values(JSON.parse(end.payload).classes),
    };
  });
  expect(full).toEqual({ rows: 40_000, classes: ['Point'] });
  expect(empty).toEqual({ rows: 0, classes: [] });
});

describe.each(damages)('a file that is $name', ({ damage }) => {
  test.each(['checkpoint', 'localCheckpoint'])('in a %s is a clear error that names it', async (method) => {
    const { sc, files } = start({ memoryLimit: 0 });
    const rdd = sc.range(0, 10_000, 1, 1)[method]();
    await rdd.count();
    const path = method === 'checkpoint' ? join(rdd.getCheckpointFile(), 'part-00000') : files()[0];
    damage(path);
    const error = await failureOf(rdd.sum());
    expect(error.code).toBe('DATA_LOST');
    expect(error.message).toContain(path);
    expect(error.message).toContain('lineage is gone');
  });
});
