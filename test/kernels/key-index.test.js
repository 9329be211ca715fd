import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ArrayColumn, Column, PairColumn } from '../../dist/columns/src/batches/column.js';
import { DateColumn, Float64Column, Int32Column } from '../../dist/columns/src/batches/numbers.js';
import { StringColumn } from '../../dist/columns/src/encodings/strings.js';
import { canonicalText } from '../../dist/core/src/keys/equality.js';
import { hashCode } from '../../dist/core/src/keys/hash-code.js';
import { tableHash } from '../../dist/core/src/keys/table-hash.js';
import { KeyTable } from '../../dist/executor/src/kernels/key-table.js';
import { hashCodes, tableHashes } from '../../dist/executor/src/keys/column-hashes.js';
import { keyIndexFor } from '../../dist/executor/src/keys/key-index.js';
import { columnOf, comparable, drawsFrom, keyLists, listsWithOddKeys } from './key-columns.js';

function expectHashes(column, from, to) {
  const out = new Int32Array(to - from + 1).fill(7);
  const keys = column.slice(from, to);
  hashCodes(column, from, to, out);
  deepStrictEqual([...out], [...keys.map(hashCode), 7]);
  tableHashes(column, from, to, out);
  deepStrictEqual([...out], [...keys.map(tableHash), 7]);
}

test('a column of any class has the hashes of its values', () => {
  const agrees = (keys, seed) => {
    const draw = drawsFrom(seed);
    expectHashes(columnOf(keys, draw), draw(Math.min(3, keys.length)), keys.length);
  };
  fc.assert(fc.property(listsWithOddKeys, fc.nat(), agrees), { seed: 1, numRuns: 250 });
});

test('times that a Date rounds or refuses are hashed and numbered as it holds them', () => {
  const dates = new DateColumn(new Float64Column(Float64Array.of(1.5, 1, -0.5, 0, 9e15, Number.NaN, -1.5)));
  expectHashes(dates, 0, 7);
  const ids = new Int32Array(7);
  keyIndexFor(dates, 0).identify(dates, 0, 7, ids);
  expect([...ids]).toEqual([0, 0, 1, 1, 2, 2, 3]);
});

test('hashing names the first bad key', () => {
  const column = new PairColumn(new ArrayColumn([1, Symbol('second')]), new ArrayColumn([Symbol('first'), 1]));
  for (const hash of [hashCodes, tableHashes]) expect(() => hash(column, 0, 2, new Int32Array(2))).toThrow(/first/);
});

/** Gives an index and a table the same keys in batches, and gives how many fitted. */
function expectIdsOfTable(index, keys, draw, batchRows, columnFor = columnOf) {
  const table = new KeyTable();
  let done = 0;
  for (let isFitting = true; isFitting && done < keys.length; ) {
    const from = draw(3);
    const batch = [...Array(from).fill(keys.at(-1)), ...keys.slice(done, done + 1 + draw(batchRows))];
    const column = columnFor(batch, draw);
    const ids = new Int32Array(batch.length - from);
    const found = batch.slice(from, index.find(column, from, batch.length, ids)).map((key) => table.find(key));
    deepStrictEqual([...ids.subarray(0, found.length)], found);
    const end = index.identify(column, from, batch.length, ids);
    const expected = batch.slice(from, end).map((key) => table.idOf(key));
    deepStrictEqual([...ids.subarray(0, end - from), index.size], [...expected, table.keys.length]);
    done += end - from;
    isFitting = end === batch.length;
    if (!isFitting) expect(index.idOf(batch[end])).toBe(-1);
    else if (done < keys.length && index.idOf(keys[done]) >= 0)
      deepStrictEqual(index.idOf(keys[done]), table.idOf(keys[done]));
    if (draw(4) === 0 && index.size > 0)
      deepStrictEqual(comparable(index.keys.at(index.size - 1)), comparable(table.keys.at(-1)));
  }
  deepStrictEqual(index.keys.slice(0, index.size).map(comparable), table.keys.map(comparable));
  deepStrictEqual(index.idsByHash(), table.idsByHash());
  return done;
}

const isWhole = (key) => key !== null && key !== undefined && (!Array.isArray(key) || key.every(isWhole));

test('keys of one kind all fit, and get the IDs that a table gives them, also after the index is cleared', () => {
  const agrees = (keys, seed) => {
    const draw = drawsFrom(seed);
    fc.pre(keys.some(isWhole));
    const index = keyIndexFor(new ArrayColumn(keys), keys.findIndex(isWhole));
    for (const list of [keys, keys.toReversed()]) {
      expect(expectIdsOfTable(index, list, draw, keys.length)).toBe(keys.length);
      index.clear();
    }
  };
  fc.assert(fc.property(keyLists, fc.nat(), agrees), { seed: 2, numRuns: 120 });
});

test('an index stops at a key that does not fit, and has added none from there on', () => {
  const agrees = (keys, seed) => {
    const draw = drawsFrom(seed);
    const index = keyIndexFor(columnOf(keys, draw), 0);
    if (index !== undefined) expectIdsOfTable(index, keys, draw, keys.length);
  };
  fc.assert(fc.property(listsWithOddKeys, fc.nat(), agrees), { seed: 3, numRuns: 200 });
});

test.each([
  ['close integers', (n) => n],
  ['doubles', (n) => n / 8 - 100],
  ['short strings', (n) => (n === 77 ? null : `é${n}`)],
  ['strings that differ late', (n) => `https://example.com/${n}/page`],
  ['tuples', (n) => [n % 700, `k${n % 11}`, BigInt(n >> 6)]],
])('many %s keep their IDs as the index grows', (_, keyOf) => {
  const draw = drawsFrom(4);
  const keys = Array.from({ length: 12_000 }, (_, row) => keyOf(draw(1 + row)));
  const index = keyIndexFor(new ArrayColumn(keys), 0);
  expect(expectIdsOfTable(index, keys, draw, 600)).toBe(keys.length);
});

function asciiColumn(strings) {
  const offsets = new Int32Array(strings.length + 1);
  for (let row = 0; row < strings.length; row++) offsets[row + 1] = offsets[row] + strings[row].length;
  return new StringColumn(offsets, Buffer.from(strings.join('')));
}

test.each([
  ['numbers', (rows) => new Float64Column(Float64Array.from(rows, (n) => Math.sqrt(n)))],
  ['heads of strings', (rows) => asciiColumn(Array.from(rows, (n) => `${Math.imul(n, 0x2c1b3c6d) >>> 0} id`))],
  [
    'tails of strings',
    (rows) => asciiColumn(Array.from(rows, (n) => `sixteen bytes in ${Math.imul(n, 0x2c1b3c6d) >>> 0} end`)),
  ],
])('%s stay apart where there are so many that hashes collide', (_, columnFor) => {
  const rows = Int32Array.from({ length: 200_000 }, (_, row) => row);
  const column = columnFor(rows);
  const index = keyIndexFor(column, 0);
  const ids = new Int32Array(rows.length);
  for (let round = 0; round < 2; round++) {
    index.identify(column, 0, rows.length, ids);
    deepStrictEqual(ids, rows);
  }
  const hashes = new Int32Array(rows.length);
  tableHashes(column, 0, rows.length, hashes);
  const precedes = (a, b) =>
    hashes[a] === hashes[b]
      ? canonicalText(column.at(a)) < canonicalText(column.at(b))
      : hashes[a] >>> 0 < hashes[b] >>> 0;
  expect(index.idsByHash().every((id, at, order) => at === 0 || precedes(order[at - 1], id))).toBe(true);
});

test.each([
  ['-0 before 0', [-0, 0, 1], 3],
  [
    '-0 in a tuple whose field has been 0',
    [
      [0, 1],
      [-0, 2],
    ],
    1,
  ],
  ['a lone surrogate', ['\ufffd', '\ud800'], 1],
  ['a string of a megabyte', ['é'.repeat(1 << 19), `${'é'.repeat(1 << 19)}a`, 'é'.repeat(1 << 19)], 3],
  ['a BigInt that a double rounds', [1n, 2n ** 53n + 1n], 1],
  ['a Date with a property', [new Date(1), Object.assign(new Date(2), { zone: 'UTC' })], 1],
  ['a match', [['a', 'b'], /(b)/.exec('b')], 1],
  ['an array with a hole', [['a', 'b'], Object.assign(Array(2), ['a'])], 1],
])('%s is kept exactly or does not fit', (_, keys, fitting) => {
  const index = keyIndexFor(new ArrayColumn(keys), 0);
  expect(expectIdsOfTable(index, keys, drawsFrom(5), 3, (batch) => new ArrayColumn(batch))).toBe(fitting);
});

test('a row that throws does not fit', () => {
  class Broken extends Column {
    at(row) {
      if (row === 2) throw new Error('unreadable');
      return row;
    }
  }
  const index = keyIndexFor(new Int32Column(new Int32Array(1)), 0);
  expect([index.identify(new Broken(), 0, 4, new Int32Array(4)), index.size]).toEqual([2, 2]);
  expect(keyIndexFor(new Broken(), 2)).toBeUndefined();
});
