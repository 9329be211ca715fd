import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { failure, fileOf } from './support.js';

const context = useContext({ parallelism: 2, inline: true });
const bytes = Buffer.from(Array.from({ length: 210_000 }, (_, i) => i % 251));

test.each([
  [7, 1],
  [7, 13],
  [70_000, 2],
  [70_000, 9],
])('records of %i bytes are read once each, in %i splits', async (length, splits) => {
  const rdd = context().binaryRecords(fileOf(bytes), length, splits);
  const records = await rdd.collect();
  expect(rdd.getNumPartitions()).toBe(splits);
  expect(records.every((record) => Buffer.isBuffer(record) && record.length === length)).toBe(true);
  expect(Buffer.concat(records).equals(bytes)).toBe(true);
});

test('only a file that is named like an archive is decompressed', async () => {
  const read = (content, name) => context().binaryRecords(fileOf(content, name), 2, 3).map(String).collect();
  expect(await read(gzipSync('aabb'), 'a.bin.gz')).toEqual(['aa', 'bb']);
  expect(await read(Buffer.from('1f8b6162', 'hex'), 'a.bin')).toHaveLength(2);
  expect(await read('', 'a.bin')).toEqual([]);
  await expect(read(gzipSync('aab'), 'a.gz')).rejects.toMatchObject(failure('BAD_INPUT', /3 bytes, which leaves 1/));
});

test('a length that does not fit is refused', async () => {
  const first = context().binaryRecords(fileOf(bytes), 11).first();
  await expect(first).rejects.toMatchObject(failure('BAD_INPUT', /records of 11 bytes/));
  for (const length of [undefined, 0, 1.5, '8', 2 ** 31]) {
    expect(() => context().binaryRecords(fileOf(''), length)).toThrow(/length of a record/);
  }
});
