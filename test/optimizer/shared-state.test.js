// State that outlives a row, and so could show that compiled steps run a batch ahead or trust what was packed.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { numbers } from '../support/engine.js';
import { scratchFolder } from '../support/scratch.js';
import { useContextPair } from './support.js';

const pair = useContextPair();
const LINES = numbers(12, (id) => JSON.stringify({ id, other: -id, key: `k${id % 3}` }));
const rowsIn = (sc) => sc.jsonLines(join(scratchFolder({ rows: LINES.join('\n') }), 'rows'), 1);

async function expectOfBoth(job, expected) {
  for (const sc of [pair.plain, pair.optimized]) expect(await job(sc)).toEqual(expected);
}

test.each([
  ['an object', () => ({ field: 'id', factor: 1 }), (value) => value],
  ['an object with a function', () => ({ field: 'id', factor: 1, f: () => 0 }), (value) => value],
  [
    'a function',
    () =>
      (
        (state) => () =>
          state
      )({ field: 'id', factor: 1 }),
    (value) => value(),
  ],
])('a broadcast of %s that an earlier job has changed', (_, make, open) =>
  expectOfBoth(
    async (sc) => {
      const shared = sc.broadcast(make());
      await sc.range(1).foreach(() => Object.assign(open(shared.value), { field: 'other', factor: 2 }));
      return rowsIn(sc)
        .map((row) => ({ n: row[open(shared.value).field] * open(shared.value).factor }))
        .take(3);
    },
    [{ n: 0 }, { n: -2 }, { n: -4 }],
  ),
);

test('a broadcast of a Date that an earlier job has changed', () =>
  expectOfBoth(async (sc) => {
    const since = sc.broadcast(new Date(0));
    await sc.range(1).foreach(() => since.value.setTime(10));
    return rowsIn(sc)
      .filter((row) => row.id >= since.value)
      .count();
  }, 2));

class Remover {
  constructor(shared) {
    this.shared = shared;
  }

  remove(key) {
    this.shared.value[key] = false;
  }
}

test.each([
  ['delete', (shared) => (key) => delete shared.value[key]],
  ['Object.assign', (shared) => (key) => Object.assign(shared.value, { [key]: false })],
  [
    'a method',
    (shared) =>
      (
        (remover) => (key) =>
          remover.remove(key)
      )(new Remover(shared)),
  ],
])('a broadcast that a later step changes with %s', (name, removerOf) =>
  expectOfBoth(async (sc) => {
    // Broadcasts of equal content share their copy.
    const wanted = sc.broadcast({ k0: true, k1: true, name });
    const rows = rowsIn(sc)
      .map((row) => row.key)
      .filter((key) => wanted.value[key])
      .map(removerOf(wanted));
    if (sc === pair.optimized) expect(rows.explain()).toMatch(/filter.*not compiled: .*broadcast/);
    return rows.count();
  }, 2),
);

test('a step that reads a broadcast is compiled beside one that only counts', async () => {
  const sc = pair.optimized;
  const [wanted, seen] = [sc.broadcast(new Set(['k0'])), sc.accumulator(0)];
  const before = pair.counts.compiledRows;
  await rowsIn(sc)
    .filter((row) => wanted.value.has(row.key))
    .foreach(() => seen.add(1));
  expect([seen.value, pair.counts.compiledRows - before]).toEqual([4, LINES.length]);
});

test.each([
  () => RegExp.$1,
  () => RegExp.lastParen,
  () => {
    const { $1 } = RegExp;
    return $1;
  },
])('the latest match of an earlier step: %s', (read) =>
  expectOfBoth(
    (sc) =>
      rowsIn(sc)
        .filter((row) => /k(\d)/.test(row.key))
        .map(read)
        .take(4),
    ['0', '1', '2', '0'],
  ),
);

test('a RegExp literal is one object, and another in each round of a loop', async () => {
  const same = (row) => {
    const pattern = /a/;
    return { isSame: [pattern, row.id][0] === pattern };
  };
  const distinct = (row) => ({ size: new Set(row.key.split('').map(() => /a/)).size });
  await expectOfBoth((sc) => rowsIn(sc).map(same).first(), { isSame: true });
  await expectOfBoth((sc) => rowsIn(sc).map(distinct).first(), { size: 2 });
});
