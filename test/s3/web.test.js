import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { inspect } from 'node:util';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { failure, newFolder } from '../files/support.js';
import { useContext, withContext } from '../support/contexts.js';
import { scratchFolder } from '../support/scratch.js';
import { errorOf, numberedLines } from './support.js';

const sc = useContext();
const LINES = numberedLines(50_000);
const TEXT = Buffer.from(`${LINES.join('\n')}\n`);

let handle;
let requests;
let origin;
// In this process, as a user's test would have it.
const server = createServer((request, response) => handle(request, response, requests.push(request.headers) - 1));
beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  origin = `http://127.0.0.1:${server.address().port}`;
});
afterAll(() => server.close().closeAllConnections());

function serve(handler) {
  [handle, requests] = [handler, []];
  return `${origin}/data`;
}

function withRanges(request, response, bytes, headers = { etag: '"1"' }) {
  const [, from, to] = /(\d+)-(\d+)/.exec(request.headers.range)?.map(Number) ?? [];
  if (from === undefined) return response.writeHead(200, { ...headers, 'content-length': bytes.length }).end(bytes);
  if (from >= bytes.length) return response.writeHead(416).end();
  const range = `bytes ${from}-${Math.min(to, bytes.length - 1)}/${bytes.length}`;
  response.writeHead(206, { ...headers, 'content-range': range }).end(bytes.subarray(from, to + 1));
}

const joined = async (rows) => (await rows.collect()).join();

test('tasks read their own ranges, through redirects, throttling and cuts', async () => {
  const url = serve((request, response, index) => {
    if (request.url === '/data') return response.writeHead(302, { location: '/moved' }).end();
    if (index % 11 === 1 && index < 40) return response.writeHead(503).end();
    if (index % 5 === 3 && index < 40) return response.destroy();
    withRanges(request, response, TEXT);
  });
  const rows = sc().textFile(url, 4);
  expect((await joined(rows)) === LINES.join()).toBe(true);
  expect(rows.getNumPartitions()).toBe(4);
  expect(requests.every(({ range }) => range !== undefined)).toBe(true);
});

test.each([
  ['no ranges', (_, response) => response.writeHead(200, { 'content-length': TEXT.length }).end(TEXT)],
  ['no length', (_, response) => response.writeHead(200).end(TEXT)],
  ['no versions', (request, response) => withRanges(request, response, TEXT, {})],
  ['compression', (_, response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(TEXT))],
])('a server with %s is read by one task', async (_, handler) => {
  const rows = sc().textFile(serve(handler), 4);
  expect((await joined(rows)) === LINES.join()).toBe(true);
  expect([rows.getNumPartitions(), requests.length]).toEqual([1, 2]);
});

test('without ranges, a cut starts the file again, Parquet works, and no copy is left', async () => {
  const file = newFolder();
  await sc()
    .parallelize([{ a: 1 }, { a: 2 }])
    .saveAsParquet(file, { singleFile: true });
  const bytes = readFileSync(file);
  const url = serve((_, response, index) =>
    index === 1 ? response.write(bytes.subarray(0, 50), () => response.destroy()) : response.writeHead(200).end(bytes),
  );
  const spillDir = scratchFolder();
  await withContext({ parallelism: 1, spillDir }, async (own) => {
    expect(await own.parquetFile(url).collect()).toEqual([{ a: 1 }, { a: 2 }]);
    expect(readdirSync(spillDir, { recursive: true }).filter((path) => /\/\d+$/.test(path))).toEqual([]);
  });
});

test('a server may ignore a range that it has offered', async () => {
  const url = serve((request, response, index) => withRanges(index === 0 ? request : { headers: {} }, response, TEXT));
  expect((await joined(sc().textFile(url, 2))) === LINES.join()).toBe(true);
});

test('an empty file has no rows', async () => {
  const url = serve((request, response) => withRanges(request, response, Buffer.alloc(0)));
  expect(await sc().textFile(url).collect()).toEqual([]);
  expect(await sc().wholeTextFiles(url).collect()).toEqual([[url, '']]);
});

test.each([
  ['ETag', (index) => ({ etag: `"${index < 3}"` })],
  ['time', (index) => ({ 'last-modified': new Date(index < 3 ? 0 : 1000).toUTCString() })],
])('a file whose %s changes during a job is an error', async (_, headersOf) => {
  const url = serve((request, response, index) => withRanges(request, response, TEXT, headersOf(index)));
  await expect(sc().textFile(url).count()).rejects.toMatchObject(failure('BAD_INPUT', 'data: it has changed'));
});

test('a file without versions that changes during an action is an error, unless it is cached', async () => {
  const url = serve((_, response, index) => response.end(`${100 + index}`));
  const rows = sc().textFile(url);
  expect([await rows.collect(), await rows.collect()]).toEqual([['101'], ['102']]);
  const [rows1, rows2] = [rows.map((n) => [0, n]), rows.map((n) => [0, -n])];
  for (const twice of [rows.union(rows), rows1.join(rows2)])
    await expect(twice.collect()).rejects.toMatchObject(failure('BAD_INPUT', 'twice, and it has changed'));
  expect(new Set(await rows.cache().union(rows).collect()).size).toBe(1);
  expect(
    await sc()
      .textFile([`${url}?1`, `${url}?2`])
      .count(),
  ).toBe(2);
});

test('the password and the query are sent and never shown, and tell files apart', async () => {
  const url = serve((request, response, index) => {
    if (index > 3) return response.writeHead(403).end(request.url);
    withRanges(request, response, Buffer.from(`a\n${request.url.at(-1)}\n`));
  });
  const signed = (n) => `${url.replace('//', '//me:hush@')}?sig=hush${n}`;
  const rows = sc().csvFile([signed(1), new URL(signed(2))], { withPath: true, minPartitions: 1 });
  expect(await rows.collect()).toEqual([
    [url, { a: '1' }],
    [url, { a: '2' }],
  ]);
  expect(requests[0].authorization).toBe(`Basic ${btoa('me:hush')}`);
  const errors = [await errorOf(rows.count()), await errorOf(sc().textFile(signed(3)).count())];
  expect(errors).toMatchObject([failure('BAD_INPUT', '403 Forbidden'), failure('BAD_INPUT', '403 Forbidden')]);
  expect(inspect(errors, { depth: 9 }) + rows.explain() + rows.toDebugString()).not.toContain('hush');
});

test('a missing file and endless redirects are errors', async () => {
  const url = serve((_, response) => response.writeHead(404).end());
  await expect(sc().textFile(url).count()).rejects.toMatchObject(failure('INPUT_NOT_FOUND', '404 Not Found'));
  expect(requests).toHaveLength(1);
  serve((_, response) => response.writeHead(307, { location: '/data' }).end());
  await expect(sc().textFile(url).count()).rejects.toMatchObject(failure('BAD_INPUT', 'redirects more than'));
});

test('an action can be cancelled while it lists', async () => {
  const controller = new AbortController();
  const url = serve(() => controller.abort());
  const summing = sc().textFile(url).map(Number).sum({ signal: controller.signal });
  await expect(summing).rejects.toMatchObject({ code: 'CANCELLED' });
});

test.each([
  ['countByValue', [], new Map([['1', 1]])],
  ['top', [1], ['1']],
  ['max', [], '1'],
  ['fold', ['', (a, b) => a + b], '1'],
])('%s lists without blocking', async (action, args, expected) => {
  const url = serve((request, response) => withRanges(request, response, Buffer.from('1')));
  expect([
    ...(await sc()
      .textFile(url)
      [action](...args)),
  ]).toEqual([...expected]);
});

test.each([
  ['ranges', (request, response) => withRanges(request, response, TEXT)],
  ['no ranges', (_, response) => response.end(TEXT)],
])('a transformation needs no answer from a server with %s in this process', async (_, handler) => {
  const url = serve(handler);
  for (const [copies, minPartitions] of [[1], [1, 7], [5, 3]]) {
    const rows = sc().textFile(Array(copies).fill(url), { minPartitions });
    const counts = rows.map((line) => [line.length, 1]).reduceByKey((a, b) => a + b);
    const promised = rows.getNumPartitions();
    expect(counts.explain()).toContain('reduceByKey');
    expect(await counts.collect()).toEqual([[40, copies * LINES.length]]);
    const partitions = await rows.glom().collect();
    expect(partitions).toHaveLength(promised);
    expect(partitions.flat().join() === Array(copies).fill(LINES).join()).toBe(true);
  }
});

test('an inline task that would wait for its own process says so', async () => {
  const url = serve((request, response) => withRanges(request, response, TEXT));
  await withContext({ inline: true }, async (own) => {
    await expect(own.textFile(url).count()).rejects.toThrow('its server is in this process');
  });
});

test('a password follows a redirect only to the same server', async () => {
  const other = createServer((request, response) => response.end(`other ${request.headers.authorization}`));
  await once(other.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => other.close().closeAllConnections());
  const url = serve(({ url, headers }, response) => {
    const location = new URL(url, origin).searchParams.get('to');
    return location ? response.writeHead(302, { location }).end() : response.end(headers.authorization);
  });
  const urls = [url, `http://127.0.0.1:${other.address().port}`].map((to) => `${url.replace('//', '//a:b@')}?to=${to}`);
  expect(await sc().textFile(urls).collect()).toEqual([`Basic ${btoa('a:b')}`, 'other undefined']);
});

test('a compression that cannot be read is an error', async () => {
  const url = serve((_, response) =>
    response.writeHead(200, { 'content-encoding': 'br' }).end(brotliCompressSync('a')),
  );
  await expect(sc().textFile(url).count()).rejects.toMatchObject(failure('BAD_INPUT', 'compresses it with br'));
});

test('a signed URL in the wrong place is not shown', async () => {
  const url = `${serve((_, response) => response.writeHead(404).end()).replace('//', '//me:hush@')}?sig=hush`;
  for (const args of [[url, url], [[[url]]], [{ url }], [url, new URL(url)], [[[new URL(url)]]], [` ${url}`]]) {
    const error = await errorOf(
      (async () =>
        sc()
          .textFile(...args)
          .count())(),
    );
    expect(error.code).toMatch(/BAD_ARGUMENT|INPUT_NOT_FOUND/);
    expect(error.message).not.toContain('hush');
  }
});
