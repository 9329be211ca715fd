import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RecordColumn } from '../../dist/columns/src/batches/nested.js';
import { useContextPair } from '../optimizer/support.js';
import { failure, fileOf, latin1, openBytes, utf16, watchWarnings } from './support.js';

const pair = useContextPair();
const read = (content, options) => pair.plain.jsonFile(fileOf(content), options).collect();
const FORMAT = { type: 'jsonArray', maxLineBytes: 1 << 20, bigIntegers: 'bigint' };

test('any array gives what JSON.parse does, wherever the reads end', async () => {
  const tricky = fc.string({ unit: fc.constantFrom(...'"\\,[]{}\n aé😀') });
  const values = fc.array(fc.oneof(fc.jsonValue({ maxDepth: 2 }), tricky, fc.record({ a: tricky })), { maxLength: 5 });
  for (const [i, array] of fc.sample(values, { seed: 1, numRuns: 200 }).entries()) {
    const json = JSON.stringify(array, (_, n) => (Number.isInteger(n) ? n % 1e9 : n), [0, 2, '\t'][i % 3]);
    const bytes = Buffer.from(i % 2 ? json.replaceAll('\n', '\r\n') : ` ${json}\n`);
    expect([...(await openBytes(FORMAT, bytes, { mostBytes: 1 + (i % 7) })).rows]).toEqual(JSON.parse(json));
  }
});

test('a file is streamed, in typed columns under a projection', async () => {
  const rows = Array.from({ length: 20_000 }, (_, id) => ({ id, user: { name: `u${id}` }, tags: ['a', 'b'] }));
  const bytes = Buffer.from(JSON.stringify(rows, null, 2));
  const opened = await openBytes(FORMAT, bytes, { projection: new Map([['id', undefined]]) });
  const { value: batch } = opened.batches.next();
  expect(batch.rows).toBeInstanceOf(RecordColumn);
  expect(batch.rows.at(3)).toEqual({ id: 3 });
  expect(opened.bytesRead).toBeLessThan(bytes.length / 10);

  const file = pair.optimized.jsonFile(fileOf(bytes), 4);
  expect(file.getNumPartitions()).toBe(1);
  expect(await file.map((row) => row.id).sum()).toBe((20_000 * 19_999) / 2);
  expect(pair.counts.compiledRows).toBe(20_000);
});

test.each([
  ['a byte-order mark', Buffer.from('\ufeff["café au lait",\n9007199254740993]')],
  ['UTF-16', utf16('\ufeff["café au lait",\n9007199254740993]')],
  ['Windows-1252', latin1('["café au lait",\n9007199254740993]')],
  ['gzip', gzipSync('["café au lait",\n9007199254740993]')],
])('a file with %s is read', async (_, bytes) => {
  watchWarnings();
  expect(await read(bytes)).toEqual(['café au lait', 9007199254740993n]);
});

test('a bad element fails with its line, or is skipped', async () => {
  const text = `[\r\n${'{"a":\r\n1},\r\n'.repeat(20_000)}{"a":\r\n  oops},\r\n{"a":2}]`;
  const place = /line 40002, element 20001: it is not JSON.*`\{"a": oops\}`/;
  await expect(read(text)).rejects.toMatchObject(failure('BAD_INPUT', place));
  const skipped = pair.optimized.accumulator(0);
  const rows = pair.optimized.jsonFile(fileOf(text), { badRows: 'skip', skipped });
  expect([await rows.map((row) => row.a).sum(), skipped.value]).toEqual([20_002, 1]);
});

test.each([
  ['{"a":1}\n{"a":2}\n', /line 1: it starts with '\{'.*jsonLines/],
  ['[1]\n[2]\n', /line 2: more follows.*jsonLines/],
  ['[1,\n{"a":\n2', /never closed.*starts on line 2/],
  ['[1,', /never closed/],
  ['[1,,2]', /a comma too many/],
  ['[1,\n]', /line 2: it has a comma too many/],
  ['[1,"a\n,"b"]', /line 1: a string is not closed/],
  ['[1,2}]', /brace/],
])('what is wrong with the array %j is never skipped', async (text, message) => {
  await expect(read(text, { badRows: 'skip' })).rejects.toMatchObject(failure('BAD_INPUT', message));
});

test('the elements before a fault are given, and only an element has a limit', async () => {
  expect(await pair.plain.jsonFile(fileOf('[1,2,,3]')).take(2)).toEqual([1, 2]);
  expect(await read(`[${'1,'.repeat(99)}1]`, { maxLineBytes: 10 })).toHaveLength(100);
  const long = read(`[1,"${'x'.repeat(20)}"]`, { maxLineBytes: 10 });
  await expect(long).rejects.toMatchObject(failure('TOO_LARGE', /an element/));
});

test('other readers point to jsonFile', async () => {
  const sc = pair.plain;
  const warnings = watchWarnings();
  const [pretty, compact] = [fileOf('[\n{"a":1},\n{"a":2}\n]\n'), fileOf('[{"a":1},{"a":2}]')];
  const last = sc.jsonLines(pretty, 20).mapPartitionsWithIndex((index, rows) => (index > 10 ? rows : []));
  for (const rdd of [sc.jsonLines(pretty), last, sc.jsonLines(compact, { maxLineBytes: 9 }), sc.csvFile(compact)]) {
    const { message } = await rdd.collect().catch((error) => error);
    expect(message).toMatch(/jsonFile\(\)/);
    expect(message).not.toMatch(/badRows/);
  }
  await sc.jsonLines(pretty, { badRows: 'skip' }).count();
  expect(warnings).toContainEqual(failure('JSON_ARRAY', /jsonFile/));
  const arrays = sc.jsonLines(fileOf('[1,\n[2]\n[3]\n')).collect();
  await expect(arrays).rejects.toMatchObject(failure('BAD_INPUT', /badRows/));
});
