import { once } from 'node:events';
import { statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { failure } from '../files/support.js';
import { scratchFolder } from '../support/scratch.js';
import { startProxy } from './proxy.js';
import { startS3Server } from './server.js';
import { errorOf, numberedLines, useS3 } from './support.js';

const env = useS3();

const LINES = numberedLines(100_000);
const TEXT = `${LINES.join('\n')}\n`;
const bytesIn = (requests) => requests.reduce((sum, { bytes }) => sum + bytes, 0);

describe('paths name the same files as on a disk', () => {
  const NAMES = [
    ...['a.txt', 'a.txt.bak', 'b.txt', '_hidden', '.dot', 'odd + %41 é#.txt', 'logs [old]/x.txt'],
    ...['logs/1.txt', 'logs/2.txt', 'logs/10.log', 'logs/_SUCCESS', 'logs/_temporary/0/x', 'logs2/3.txt'],
    ...['deep/a/1.txt', 'deep/a/b/2.txt', 'deep/c/3.txt', 'table/y=1/m=a/p', 'table/y=2/m=b/p'],
    ...['star/a*b', 'star/axb', 'star/[1]*/y=1/p'],
  ];
  let folder;
  test.each([
    ...['a.txt', '_hidden', 'odd + %41 é#.txt', 'logs', 'logs/', 'log', 'logs [old]', 'logs [old]/*', 'table', 'deep'],
    ...['*.txt', '?.txt', 'logs*', 'logs/[12].*', 'logs/{1..3}.txt', '{logs,logs2}/*.txt', '*/1.txt', 'logs/*.none'],
    ...['deep/**', 'deep/**/*.txt', '**/2.txt', 'deep/*', 'deep/c*/', 'table/*', 'table/*/*', 'none/x'],
    ...['star/a*b', 'star/[1]*'],
  ])('%s', async (path) => {
    folder ??= env.folder(Object.fromEntries(NAMES.map((name) => [name, name])));
    const read = (root) =>
      env.sc
        .wholeTextFiles(`${root}/${path}`)
        .collect()
        .then(
          (rows) => rows.map(([name, text]) => [name.slice(root.length), text]),
          ({ code }) => code,
        );
    expect(await read(folder.url)).toEqual(await read(folder.local));
  });
});

test('an empty object with the name of a folder does not hide that folder', async () => {
  const { url } = env.folder({ 'data/a': 'a', empty: '' });
  expect(await env.sc.wholeTextFiles(`${url}/empty`).collect()).toEqual([[`${url}/empty`, '']]);
  // The server keeps objects as files, so it cannot hold both.
  await env.proxy.use(({ action }) => action === 'head' && { status: 200, headers: { 'content-length': 0 } });
  expect(await env.sc.textFile(`${url}/data`).collect()).toEqual(['a']);
});

test('such an object is no file of the folder above, also for a server in this process', async () => {
  const objects = { 't/y=1': '', 't/y=1/p': '{"a":1}' };
  const entries = Object.entries(objects).map(
    ([key, text]) => `<Contents><Key>${key}</Key><Size>${text.length}</Size></Contents>`,
  );
  const server = createServer(({ method, url }, response) => {
    if (method === 'HEAD') return response.writeHead(404).end();
    response.end(url.includes('list-type') ? `<ListBucketResult>${entries.join('')}</ListBucketResult>` : '{"a":1}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const sc = env.context({ parallelism: 1, s3: { ...env.s3, endpoint: `http://127.0.0.1:${server.address().port}` } });
  expect(await sc.wholeTextFiles('s3://bucket/t').keys().distinct().collect()).toEqual(['s3://bucket/t/y=1/p']);
});

test('a URL object is unescaped, and paths of all kinds mix', async () => {
  const { url, local } = env.folder({ 'a b.txt': 'a\n', 'empty.txt': '' });
  const paths = [new URL(`${url}/a b.txt`), `${url}/empty.txt`, join(local, 'a b.txt')];
  expect(await env.sc.textFile(paths, { withPath: true }).collect()).toEqual([
    [`${url}/a b.txt`, 'a'],
    [paths[2], 'a'],
  ]);
});

test('every reader gives what it gives from a disk, however the file is split', async () => {
  const rows = Array.from({ length: 20_000 }, (_, id) => ({ id, text: id % 7 ? `row ${id}` : `two\n"lines" ${id}` }));
  const { url, local } = env.folder({ array: JSON.stringify(rows), text: TEXT, 'text.gz': gzipSync(TEXT) });
  writeFileSync(join(local, 'unnamed'), gzipSync(TEXT));
  writeFileSync(join(local, 'plain.csv'), `a,b\n${LINES.map((line) => `${line},1\n`).join('')}`);
  const table = env.sc.parallelize(rows, 3);
  const saves = {
    csvFile: 'saveAsCsv',
    jsonLines: 'saveAsJsonLines',
    parquetFile: 'saveAsParquet',
    objectFile: 'saveAsObjectFile',
  };
  for (const [name, save] of Object.entries(saves)) await table[save](join(local, name), { singleFile: true });
  env.server.catchUp();
  const cases = [
    ...Object.keys(saves).map((name) => [name, name]),
    ...['text', 'text.gz', 'unnamed'].map((name) => ['textFile', name]),
    ['csvFile', 'plain.csv'],
    ['jsonFile', 'array'],
    ['wholeTextFiles', 'text'],
    ['binaryFiles', 'text.gz'],
    ['binaryRecords', 'text', 41_000],
  ];
  for (const [reader, name, ...rest] of cases) {
    const read = async (root) => {
      const rdd = env.sc[reader](`${root}/${name}`, ...rest, 7);
      return JSON.stringify(await (reader.endsWith('Files') ? rdd.values() : rdd).collect());
    };
    expect((await read(url)) === (await read(local)), `${reader} ${name}`).toBe(true);
  }
});

test('a listing comes in pages, and small files are fetched side by side', async () => {
  const names = numberedLines(1100, 5).sort();
  const folder = scratchFolder(Object.fromEntries(names.map((name) => [`bucket/${name}x`, name])));
  const server = await startS3Server({ folder, isStill: true });
  const proxy = await startProxy(server.endpoint);
  onTestFinished(() => Promise.all([proxy.stop(), server.stop()]));
  const sc = env.context({ inline: true, parallelism: 1, s3: { ...server.s3, endpoint: proxy.endpoint } });
  expect(sc.textFile('s3://bucket', 1).getNumPartitions()).toBe(1100);
  expect(await proxy.log()).toHaveLength(2);
  await proxy.use(({ action }) => action === 'get' && { delayMs: 200 });
  expect(await sc.textFile('s3://bucket/10*').collect()).toEqual(names.filter((name) => name.startsWith('10')));
  const gets = (await proxy.log()).filter(({ action }) => action === 'get');
  expect(gets).toHaveLength(111);
  const underWayAt = (time) => gets.filter(({ started, ended }) => started <= time && time < ended).length;
  expect(Math.max(...gets.map(({ started }) => underWayAt(started)))).toBeGreaterThan(8);
});

test('tasks fetch their own ranges, and little twice', async () => {
  const { url } = env.folder({ text: TEXT });
  expect(await env.sc.textFile(url).count()).toBe(LINES.length);
  expect(bytesIn(await env.requests('get'))).toBeLessThan(1.1 * TEXT.length);
});

test('Parquet fetches only the columns and row groups that are needed', async () => {
  const { url, local } = env.folder();
  const file = join(local, 'table.parquet');
  await env.sc
    .range(0, 200_000, 1, 1)
    .map((id) => ({ id: id + 0.5, a: Math.sin(id), b: Math.cos(id), c: Math.tan(id), d: Math.sqrt(id) }))
    .saveAsParquet(file, { singleFile: true, rowGroupRows: 20_000, compression: 'none' });
  env.server.catchUp();
  const column = statSync(file).size / 5;
  const sumOf = (rows) => rows.map((row) => row.b).sum();
  const late = (rows) => rows.filter((row) => row.id > 160_000);
  expect(await sumOf(env.sc.parquetFile(url))).toBe(await sumOf(env.sc.parquetFile(file)));
  expect(bytesIn(await env.requests('get'))).toBeLessThan(1.15 * column);
  await env.proxy.use();
  expect(await sumOf(late(env.sc.parquetFile(url)))).toBe(await sumOf(late(env.sc.parquetFile(file))));
  expect(bytesIn(await env.requests('get'))).toBeLessThan(0.55 * column);
});

describe('a bad network', () => {
  test('loses and doubles no row', async () => {
    const { url } = env.folder({ a: TEXT, b: TEXT });
    await env.proxy.use(({ index, repeats }) => {
      const faults = [
        { status: 503, code: 'SlowDown' },
        { cutAfter: 70_001 },
        { delayMs: 40 },
        { status: 500, code: 'InternalError' },
        { cutAfter: 0 },
        { status: 429, headers: { 'retry-after': '0' } },
        { cutAfter: 99 },
      ];
      return repeats < 2 && faults[index % faults.length];
    });
    expect((await env.sc.textFile(url, 5).collect()).join() === [...LINES, ...LINES].join()).toBe(true);
  });

  test('makes a read resume where it stopped, however often', async () => {
    const { url } = env.folder({ text: TEXT.slice(0, 41_000) });
    await env.proxy.use(({ action }) => action === 'get' && { cutAfter: 3000 });
    expect(await env.sc.textFile(url, 1).collect()).toEqual(LINES.slice(0, 1000));
    const ranges = (await env.requests('get')).map(({ range }) => range);
    expect([...new Set(ranges)]).toEqual(Array.from({ length: 14 }, (_, i) => `bytes=${3000 * i}-40999`));
  });

  test('that falls silent is tried again, and one that keeps failing is an error', async () => {
    const { url } = env.folder({ text: 'abc\ndef\n' });
    const s3 = { ...env.s3, maxAttempts: 3, requestHandler: { socketTimeout: 1500 } };
    const sc = env.context({ inline: true, parallelism: 1, s3 });
    await env.proxy.use(({ range }) => range === 'bytes=0-7' && { stallAfter: 5 });
    expect(await sc.textFile(url).collect()).toEqual(['abc', 'def']);
    await env.proxy.use(({ action }) => action === 'get' && { status: 503, code: 'SlowDown' });
    await expect(sc.textFile(url).collect()).rejects.toMatchObject(failure('BAD_INPUT', '503 SlowDown.*3 attempts'));
    expect(await env.requests('get')).toHaveLength(3);
  });
});

test('an object that has changed or gone since it was listed is an error', async () => {
  const { url, local } = env.folder({ text: 'old\n' });
  const lines = env.sc.textFile(url);
  expect(await lines.collect()).toEqual(['old']);
  await env.send('PutObject', { Key: `${url.slice(12)}/text`, Body: 'new\n' });
  await expect(lines.collect()).rejects.toMatchObject(failure('BAD_INPUT', 'text: it has changed'));
  writeFileSync(join(local, 'text'), '');
  env.server.catchUp();
  await expect(lines.collect()).rejects.toMatchObject(failure('BAD_INPUT', 'text: it has changed'));
  await env.send('DeleteObject', { Key: `${url.slice(12)}/text` });
  await expect(lines.collect()).rejects.toMatchObject(failure('INPUT_NOT_FOUND', 'removed after it was listed'));
});

test('an error names the line that a function failed on', async () => {
  const { url } = env.folder({ text: TEXT });
  const failing = env.sc.textFile(url).map((line) => (line.startsWith('77777.') ? JSON.parse(line) : 0));
  expect((await errorOf(failing.count())).message).toContain(`line 77778 of ${url}/text`);
});
