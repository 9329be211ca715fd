// The index of a footer must agree with the library, which decodes all of it.
import { readFileSync } from 'node:fs';
import { parquetMetadata } from 'hyparquet';
import { expect, test } from 'vitest';
import { indexFooter } from '../../dist/formats/src/parquet/decoding/footer-index.js';
import { readParquet } from '../files/parquet-support.js';

function fixture(name) {
  const file = readFileSync(new URL(`../files/fixtures/parquet/${name}.parquet`, import.meta.url));
  return { file, footer: file.subarray(-8 - file.readUInt32LE(file.length - 8), -8) };
}

test.each(['deltas', 'dictionaries'])('the row groups of %s.parquet', (name) => {
  const { file, footer } = fixture(name);
  const expected = parquetMetadata(file).row_groups.map(({ num_rows, columns }) => [
    Number(num_rows),
    columns.length,
    columns.reduce((sum, { meta_data }) => sum + Number(meta_data.total_compressed_size), 0),
  ]);
  const { groups } = indexFooter(footer);
  expect(groups.map(({ rows, chunks, storedBytes }) => [rows, chunks.length, storedBytes])).toEqual(expected);
});

test('a footer that is cut short, or claims a huge list, is refused', () => {
  const { footer } = fixture('deltas');
  for (let length = 0; length < footer.length; length += 97)
    expect(() => indexFooter(footer.subarray(0, length))).toThrow('it ends too early');
  // Field 1 is a list of 2 ** 34 items, once of structs and once of the type that takes no room.
  for (const type of [0xfc, 0xf0])
    expect(() => indexFooter(Uint8Array.of(0x19, type, 0x80, 0x80, 0x80, 0x80, 0x40, 0))).toThrow('it ends too early');
});

test('a row group that damage has emptied is not passed over', async () => {
  const { file, footer } = fixture('deltas');
  const { chunks, rows } = indexFooter(footer).groups.at(-1);
  // The count is a field of 64 bits that follows the one before it, in two bytes of a zigzag varint.
  const count = footer.lastIndexOf(Uint8Array.of(0x16, (2 * rows) | 0x80, rows >> 6));
  expect(count).toBeGreaterThan(chunks.at(-1));
  footer.set([0x80, 0], count + 1);
  await expect(readParquet(file)).rejects.toThrow(/its metadata is damaged.*row groups have \d+ of its \d+ rows/);
});
