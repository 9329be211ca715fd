import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { taskContext } from 'kindling-rdd';
import { describe, expect, test, vi } from 'vitest';
import { failure, newFolder } from '../files/support.js';
import { errorOf, filesIn, useS3 } from './support.js';

const env = useS3();

/** The parts differ in their columns, and one has no rows. */
const uneven = () =>
  env.sc
    .range(0, 40, 1, 4)
    .filter((n) => n < 30)
    .map((n) => (n < 15 ? { id: n, kind: `k ${n % 2}` } : { id: n, kind: 'é/+', extra: n / 2 }));

describe('a save makes the same files as on a disk', () => {
  const methods = ['saveAsJsonLines', 'saveAsCsv', 'saveAsParquet'];
  const layouts = [{}, { singleFile: true }, { partitionBy: ['kind'] }, { compression: 'gzip', extension: true }];
  test.each(methods.flatMap((method) => layouts.map((options) => [method, options])))(
    '%s %j',
    async (method, options) => {
      const { url, local } = env.folder();
      const disk = newFolder();
      for (const [overwrite, rows] of [
        [false, uneven()],
        [true, uneven().coalesce(3)],
        [true, uneven().coalesce(1)],
      ]) {
        await rows[method](`${url}/out`, { ...options, overwrite });
        await rows[method](join(disk, 'out'), { ...options, overwrite });
        expect(filesIn(local)).toEqual(filesIn(disk));
      }
      expect(await env.unfinishedUploads()).toEqual([]);
    },
  );

  test.each([{}, { singleFile: true }])('without rows %j', async (options) => {
    const { url, local } = env.folder();
    const disk = newFolder();
    for (const method of ['saveAsTextFile', 'saveAsParquet', 'saveAsObjectFile']) {
      await env.sc.emptyRDD()[method](`${url}/${method}`, options);
      await env.sc.emptyRDD()[method](join(disk, method), options);
    }
    expect(filesIn(local)).toEqual(filesIn(disk));
  });
});

test('object files and the types of folders come back', async () => {
  const { url } = env.folder();
  const rows = [new Map([[1n, new Date(5)]]), undefined, -0];
  await env.sc.parallelize(rows, 2).saveAsObjectFile(`${url}/one`, { singleFile: true });
  expect(await env.sc.objectFile(`${url}/one`).collect()).toEqual(rows);
  await env.sc.parallelize([{ a: 1, zip: '10', b: '2' }]).saveAsParquet(`${url}/table`, { partitionBy: ['zip', 'b'] });
  expect(await env.sc.parquetFile(`${url}/table`).collect()).toEqual([{ a: 1, zip: '10', b: '2' }]);
  expect(await env.sc.parquetFile(`${url}/table/zip=10`).collect()).toEqual([{ a: 1, b: '2' }]);
});

test('a large file goes up in parts, each request fails once, and the marker comes last', async () => {
  const { url, local } = env.folder();
  await env.proxy.use(({ action, repeats }) => {
    if (repeats > 0) return undefined;
    return action === 'complete' || action === 'create'
      ? { status: 500, lost: true }
      : { status: 503, code: 'SlowDown' };
  });
  await env.sc
    .range(0, 18_000, 1, 1)
    .map((n) => `${n}`.padEnd(999))
    .saveAsTextFile(url);
  const expected = Array.from({ length: 18_000 }, (_, n) => `${`${n}`.padEnd(999)}\n`).join('');
  expect(readFileSync(join(local, 'part-00000'), 'latin1') === expected).toBe(true);
  expect(await env.requests('part')).toHaveLength(2 * 3);
  const writes = (await env.proxy.log()).filter(({ action }) => ['complete', 'put', 'part'].includes(action));
  expect(writes.at(-1).path).toMatch(/_SUCCESS$/);
  expect(await env.unfinishedUploads()).toEqual([]);
});

test('only the accepted attempts are completed, and those that threw or died are aborted', async () => {
  const { url, local } = env.folder();
  const sc = env.context({ parallelism: 2, maxAttempts: 3, s3: env.s3 });
  await sc
    .range(0, 24, 1, 2)
    .map((n) => {
      const { attempt, partitionId } = taskContext();
      if (attempt === 0 && n === 11) throw new Error('once');
      if (attempt === 0 && n === 23) process.exit(1);
      return attempt === 0 ? 'x'.repeat(1 << 20) : `${partitionId}`;
    })
    .saveAsTextFile(url);
  expect(filesIn(local)).toEqual({ _SUCCESS: '', 'part-00000': '0\n'.repeat(12), 'part-00001': '1\n'.repeat(12) });
  expect(await env.requests('create')).toHaveLength(4);
  expect(await env.requests('complete')).toHaveLength(2);
  expect(await env.unfinishedUploads()).toEqual([]);
});

test('a save can be cancelled while the server has not answered yet', async () => {
  await env.proxy.use(() => ({ delayMs: 1000 }));
  const controller = new AbortController();
  const saving = env.sc.range(3).saveAsTextFile(env.folder().url, { signal: controller.signal });
  await expect.poll(() => env.proxy.log(), { timeout: 30_000 }).toHaveLength(3);
  controller.abort();
  await expect(saving).rejects.toMatchObject({ code: 'CANCELLED' });
  // Had it waited, it would have gone on to look for uploads to abort.
  expect(await env.proxy.log()).toHaveLength(3);
});

describe('overwrite', () => {
  const OLD = { _SUCCESS: '', 'part-00000': 'a\n', 'part-00007': 'b\n' };

  test.each(['saveAsTextFile', 'saveAsParquet'])('%s leaves the old output if a task fails', async (method) => {
    const { url, local } = env.folder(OLD);
    const rows = env.sc.range(0, 6, 1, 6).map((n) => (n < 5 ? { n } : JSON.parse('{')));
    await expect(rows[method](url, { overwrite: true })).rejects.toMatchObject({ code: 'TASK_FAILED' });
    expect(filesIn(local)).toEqual(OLD);
    expect(await env.unfinishedUploads()).toEqual([]);
  });

  test('leaves the old output if a repair fails', async () => {
    const { url, local } = env.folder(OLD);
    await env.proxy.use(({ action }) => action === 'get' && { status: 403, code: 'AccessDenied' });
    await expect(uneven().saveAsCsv(url, { overwrite: true })).rejects.toThrow('AccessDenied');
    expect(filesIn(local)).toEqual(OLD);
  });

  test('shows nothing while tasks run, and cleans up when it is cancelled', async () => {
    const { url, local } = env.folder(OLD);
    const controller = new AbortController();
    const saving = env.sc
      .range(0, 3, 1, 3)
      .mapAsync((n) => (n < 2 ? n : new Promise(() => setInterval(() => {}, 1000))))
      .saveAsTextFile(url, { overwrite: true, signal: controller.signal });
    await vi.waitFor(async () => expect(await env.unfinishedUploads()).toHaveLength(3), { timeout: 50_000 });
    expect(filesIn(local)).toEqual(OLD);
    controller.abort();
    await expect(saving).rejects.toMatchObject({ code: 'CANCELLED' });
    expect(filesIn(local)).toEqual(OLD);
    expect(await env.unfinishedUploads()).toEqual([]);
  });

  test('takes the marker away first, and says so if the commit then fails', async () => {
    const { url, local } = env.folder(OLD);
    await env.proxy.use(({ action, path }) => action === 'complete' && path.endsWith('1') && { status: 403 });
    const error = await errorOf(env.sc.range(0, 2, 1, 2).saveAsTextFile(url, { overwrite: true }));
    expect(error).toMatchObject(failure('CANNOT_WRITE', 'has no _SUCCESS'));
    expect(filesIn(local)).toEqual({ 'part-00000': '0\n', 'part-00007': 'b\n' });
    expect(await env.unfinishedUploads()).toEqual([]);
  });

  test('touches nothing if an upload has been aborted from outside', async () => {
    const { url, local } = env.folder(OLD);
    await env.proxy.use(({ action }) => action === 'listParts' && { status: 404, code: 'NoSuchUpload' });
    await expect(env.sc.range(2).saveAsTextFile(url, { overwrite: true })).rejects.toThrow('aborted from outside');
    expect(filesIn(local)).toEqual(OLD);
  });

  test("is needed, and removes only a job's output", async () => {
    const { url } = env.folder({ 'out/part-00000': 'a', 'mine/notes.txt': 'b', file: 'c', 'outer/part-00000': 'd' });
    const save = (name, options) => env.sc.range(1).saveAsTextFile(`${url}/${name}`, options);
    await expect(save('out')).rejects.toMatchObject(failure('OUTPUT_EXISTS', 'because it exists'));
    await expect(save('file', { singleFile: true })).rejects.toMatchObject(failure('OUTPUT_EXISTS', 'it exists'));
    await expect(save('mine', { overwrite: true })).rejects.toMatchObject(failure('OUTPUT_EXISTS', "'notes.txt'"));
    await expect(save('file', { overwrite: true })).rejects.toMatchObject(failure('OUTPUT_EXISTS', 'not a folder'));
    expect(await env.requests('create')).toEqual([]);
    await save('out/', { overwrite: true });
    expect(await env.sc.textFile(`${url}/out*`).collect()).toEqual(['0', 'd']);
  });

  test('may replace the input of its own job', async () => {
    const { url } = env.folder(OLD);
    await env.sc
      .textFile(url)
      .map((line) => line.toUpperCase())
      .saveAsTextFile(url, { overwrite: true });
    expect(await env.sc.textFile(url).collect()).toEqual(['A', 'B']);
  });
});

test('a new output whose commit fails is removed, and uploads of others stay', async () => {
  const { url, local } = env.folder();
  const Key = `${url.slice('s3://bucket/'.length)}/part-00009`;
  const { UploadId } = await env.send('CreateMultipartUpload', { Key });
  await env.proxy.use(({ action }) => action === 'put' && { status: 403, code: 'AccessDenied' });
  await expect(env.sc.range(4).saveAsTextFile(url)).rejects.toMatchObject(failure('CANNOT_WRITE', 'AccessDenied'));
  expect(filesIn(local)).toEqual({});
  expect(await env.unfinishedUploads()).toEqual([Key]);
  await env.send('AbortMultipartUpload', { Key, UploadId });
});

test('a checkpoint is written there, and later jobs read it', async () => {
  const { url, local } = env.folder();
  const calls = env.sc.accumulator(0);
  env.sc.setCheckpointDir(url);
  const pairs = env.sc.range(0, 1000, 1, 3).map((n) => {
    calls.add(1);
    return [n % 10, n];
  });
  const kept = pairs.reduceByKey((a, b) => a + b).checkpoint();
  expect(await kept.count()).toBe(10);
  expect(await kept.join(kept).count()).toBe(10);
  expect(await kept.values().sum()).toBe(499_500);
  expect(calls.value).toBe(1000);
  const [marker] = Object.keys(filesIn(local));
  expect(existsSync(join(local, marker)) && marker).toMatch(/^rdd-.*\/_SUCCESS$/);
  expect(await env.sc.objectFile(`${url}/rdd-*`).collect()).toEqual(await kept.collect());
});
