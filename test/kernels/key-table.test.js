import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tableHash } from '../../dist/core/src/keys/table-hash.js';
import { KeyTable } from '../../dist/executor/src/kernels/key-table.js';
import { keys, respelled } from '../properties/arbitraries.js';
import { textOf } from '../support/model.js';

function expectIdsOfAList(all, table = new KeyTable()) {
  const seen = [];
  const expected = all.map(textOf).map((text) => (seen.includes(text) ? seen.indexOf(text) : seen.push(text) - 1));
  expect(all.map((key) => table.idOf(key))).toEqual(expected);
  expect(all.map((key) => table.find(respelled(key)))).toEqual(expected);
}

/** Pairs of different keys with one hash, found by the birthday paradox. */
function collisions() {
  const byHash = new Map();
  const found = [];
  for (let i = 0; found.length < 6; i++) {
    const key = i % 2 === 0 ? `a long key ${i}` : [i, 0.5];
    if (byHash.has(tableHash(key))) found.push(byHash.get(tableHash(key)), key);
    else byHash.set(tableHash(key), key);
  }
  return found;
}

test('keys are numbered as a list would number them, also after the table is emptied', () => {
  const table = new KeyTable();
  const agrees = (all, emptying) => {
    table[emptying]();
    expectIdsOfAList(all, table);
  };
  const lists = fc.array(keys, { maxLength: 150, size: 'max' });
  fc.assert(fc.property(lists, fc.constantFrom('clear', 'reset'), agrees), { seed: 1, numRuns: 60 });
});

test('keys that would pack into the same words stay apart', () => {
  const texts = ['', '\0', '\0\0', 'a', '\0a', 'a\0', '\u0161', '\u0001a', 'abcdefg', 'bbcdefg', '\0abcdefg'];
  const integers = [
    0,
    97,
    -1,
    2 ** 32 - 1,
    2 ** 32,
    -(2 ** 32),
    2 ** 31,
    -(2 ** 31),
    2 ** 53 - 1,
    1 - 2 ** 53,
    2 ** 53,
  ];
  expectIdsOfAList([...texts, ...integers, ...texts.map(tableHash)]);
});

test('keys with one hash stay apart as the table grows, and come out in one order however they went in', () => {
  const all = [...collisions(), ...Array.from({ length: 100 }, (_, i) => i)];
  const orders = [all, all.toReversed()].map((list) => {
    const table = new KeyTable();
    expectIdsOfAList(list, table);
    return Array.from(table.idsByHash(), (id) => table.keys[id]);
  });
  expect(orders[0]).toEqual(orders[1]);
  const hashes = orders[0].map((key) => tableHash(key) >>> 0);
  expect(hashes).toEqual(hashes.toSorted((a, b) => a - b));
});

test.each([
  ['ascending', (i) => i],
  ['descending', (i) => 20_000 - i],
  ['scattered', (i) => (i * 7919) % 9001],
  ['among other keys', (i) => [i % 5000, -(i % 50), `k${i % 70}`, i % 3000, 2 ** 31 - 1 - (i % 9), i % 4000][i % 6]],
])('%s integers of a narrow range get the IDs that a Map gives them', (_, keyAt) => {
  const table = new KeyTable();
  for (let round = 0; round < 2; round++) {
    const ids = new Map();
    const keys = Array.from({ length: 40_000 }, (_, i) => keyAt(i + round));
    for (const key of keys) if (!ids.has(key)) ids.set(key, ids.size);
    expect(keys.map((key) => table.idOf(key))).toEqual(keys.map((key) => ids.get(key)));
    expect(keys.map((key) => table.find(key))).toEqual(keys.map((key) => ids.get(key)));
    table.clear();
  }
});
