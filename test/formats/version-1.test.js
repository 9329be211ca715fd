// A new encoding or kind of value needs a new fixture beside these, which must stay as they are.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { Tag, unpackTokens } from '../../dist/closures/src/format/tokens.js';
import { Encoding } from '../../dist/columns/src/encodings/lane.js';
import { useContext } from '../support/contexts.js';
import { classes, partitions } from './fixtures/version-1-rows.js';

const context = useContext();
const CHECKPOINT = new URL('./fixtures/version-1-checkpoint/', import.meta.url);
const SAVED = new URL('./fixtures/version-1-saved/', import.meta.url);

/** What equality overlooks: the order and attributes of properties, and which parts are one and the same. */
function structureOf(value, seen = new Map()) {
  if (typeof value !== 'object' || value === null) return value;
  if (seen.has(value)) return { sameAs: seen.get(value) };
  seen.set(value, seen.size);
  const properties = Reflect.ownKeys(value).map((key) => {
    const { enumerable, configurable, writable = true } = Object.getOwnPropertyDescriptor(value, key);
    return [key, enumerable, configurable, writable, structureOf(value[key], seen)];
  });
  const isUrl = value instanceof URL || value instanceof URLSearchParams;
  let contents = [];
  if (value instanceof Map || value instanceof Set) contents = [...value];
  // Node chooses the memory behind a Buffer.
  else if (ArrayBuffer.isView(value) && !Buffer.isBuffer(value)) contents = [value.buffer, value.byteOffset];
  return {
    type: Object.getPrototypeOf(value)?.constructor,
    text: inspect(value, { depth: 0 }),
    isExtensible: Object.isExtensible(value),
    properties: isUrl ? String(value) : properties,
    contents: contents.map((item) => structureOf(item, seen)),
  };
}

test.each([
  ['a checkpoint', CHECKPOINT],
  ['a compressed folder from saveAsObjectFile', SAVED],
])('%s of version 1 opens', async (_, folder) => {
  const read = await context().objectFile(folder, { classes }).collect();
  const rows = Object.values(partitions).flat();
  expect(read.map((row) => structureOf(row))).toStrictEqual(rows.map((row) => structureOf(row)));
});

/** The one block of each part, which follows the headers of the file and of its frame. */
const blocks = readdirSync(CHECKPOINT)
  .filter((name) => name.startsWith('part-'))
  .map((name) => readFileSync(new URL(name, CHECKPOINT)).subarray(12 + 16));
const encodingOf = (block) => block.readInt32LE(4);

test('the fixtures hold every encoding that a file can', () => {
  const { selfKeyed, bigint, set, map, ...inFiles } = Encoding;
  expect(new Set(blocks.map(encodingOf))).toEqual(new Set(Object.values(inFiles)));
});

test('a saved file and a checkpoint hold BigInts packed, as version 1 has them', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'kindling-version-1-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const rows = context().parallelize([1n], 1);
  await rows.saveAsObjectFile(join(folder, 'saved'));
  context().setCheckpointDir(folder);
  await rows
    .map((row) => row + 1n)
    .checkpoint()
    .count();
  const parts = readdirSync(folder, { recursive: true }).filter((name) => name.includes('part-'));
  const encodings = parts.map((name) => encodingOf(readFileSync(join(folder, name)).subarray(12 + 16)));
  expect(encodings).toEqual([Encoding.packed, Encoding.packed]);
});

test('the fixtures hold every tag that a row can', () => {
  const block = blocks.find((each) => encodingOf(each) === Encoding.packed);
  const rows = block.readInt32LE(0);
  const startOf = (row) => 8 + 4 * (rows + 1) + block.readInt32LE(8 + 4 * row);
  const tokens = partitions.packed.flatMap((_, row) => unpackTokens(block.subarray(startOf(row), startOf(row + 1))));
  const onlyInFunctions = 'Shared Handle Reference Function Bound PrototypeOf Made Members Weak Overlay'.split(' ');
  expect(Object.keys(Tag).filter((name) => !tokens.includes(Tag[name]))).toEqual(onlyInFunctions);
});
