import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ArrayColumn } from '../../dist/executor/src/columns/column.js';
import { Reducer } from '../../dist/executor/src/kernels/reducer.js';
import { Loop } from '../../dist/executor/src/loops/loop.js';
import { workspaceOf } from './workspace.js';

const add = (a, b) => a + b;

/** A reducer, the pairs that it passes on, and the modes that it has been in. */
function reducerOf(merge, workBytes = 1 << 20) {
  const written = [];
  const output = {
    kind: 'pairs',
    operation: 'reduceByKey',
    add: (key, value) => written.push([key, value]),
    addNumbers: (keys, values) => keys.forEach((key, i) => void written.push([key, values[i]])),
  };
  const [create, merging] = [(value) => value, merge].map((call) => ({ call, code: String(call) }));
  const reducer = new Reducer(workspaceOf(workBytes), { operation: 'reduceByKey', create, merge: merging }, output);
  const loop = new Loop([], reducer);
  const modes = new Set();
  const push = (pairs, batchRows = 4096) => {
    for (let from = 0; from < pairs.length; from += batchRows) {
      loop.push({ rows: new ArrayColumn(pairs), from, to: Math.min(pairs.length, from + batchRows) });
      modes.add(reducer.dense ? `dense, ${reducer.mode === 'dense' ? 'direct' : 'queued'}` : reducer.mode);
    }
  };
  return { reducer, written, modes, push };
}

/** Each key as it first came, with its values merged from left to right. */
function folded(pairs, merge) {
  const totals = new Map();
  for (const [key, value] of pairs) {
    const known = totals.get(key);
    totals.set(key, known ? [known[0], merge(known[1], value)] : [key, value]);
  }
  return totals;
}

function reduce(pairs, merge = add, { workBytes, batchRows } = {}) {
  const { reducer, written, modes, push } = reducerOf(merge, workBytes);
  push(pairs, batchRows);
  reducer.flush();
  const [found, expected] = [written, pairs].map((rows) => folded(rows, merge));
  expect(found.size).toBe(expected.size);
  const isWrong = ([key, total]) => !Object.is(found.get(key)[0], key) || !Object.is(found.get(key)[1], total);
  expect([...expected.values()].find(isWrong)).toBeUndefined();
  return { written, modes: [...modes] };
}

const ones = (rows, keyAt) => Array.from({ length: rows }, (_, i) => [keyAt(i), 1]);

describe('with keys that are far apart', () => {
  const sparse = (n) => n * 2 ** 33;

  test('few keys are merged completely', () => {
    const { written, modes } = reduce(ones(100_000, (i) => sparse(i % 1000)));
    expect([written.length, modes]).toEqual([1000, ['table']]);
  });

  test.each([256 << 10, 1 << 30])(
    'a table that fills without shrinking the data is bypassed, in %i bytes',
    (workBytes) => {
      const { written, modes } = reduce(
        ones(600_000, (i) => sparse(i % 300_000)),
        add,
        { workBytes },
      );
      expect([written.length, modes]).toEqual([600_000, ['table', 'bypass']]);
    },
  );

  test('a table that fills but shrinks the data goes on merging', () => {
    const { written, modes } = reduce(ones(900_000, (i) => sparse(Math.floor(i / 3))));
    expect(modes).toEqual(['table']);
    expect(written.length).toBeLessThan(300_010);
  });

  test('merging is tried again after a long bypass', () => {
    const { reducer, written, push } = reducerOf(add);
    push(ones(300_000, sparse));
    expect(reducer.mode).toBe('bypass');
    const same = ones(100_000, () => 0.5);
    for (let round = 0; round < 90; round++) {
      written.length = 0;
      push(same);
    }
    expect([reducer.mode, written.length]).toEqual(['table', 0]);
  });
});

describe('with integer keys from a narrow range', () => {
  test.each([
    ['a few', (i) => i % 1000, 1000, ['dense, direct']],
    ['negative', (i) => -(i % 1000) - 2 ** 30, 1000, ['dense, direct']],
    ['rising', (i) => i >> 1, 100_000, ['dense, direct', 'dense, queued']],
    [
      'falling to the least integer',
      (i) => -(2 ** 31) + 99_999 - (i >> 1),
      100_000,
      ['dense, direct', 'dense, queued'],
    ],
    ['rising to the largest integer', (i) => 2 ** 31 - 100_000 + (i >> 1), 100_000, ['dense, direct', 'dense, queued']],
    ['scattered', (i) => (i * 7919) % 50_000, 50_000, ['dense, queued']],
  ])('%s keys are merged completely', (_, keyAt, keys, expected) => {
    const { written, modes } = reduce(ones(200_000, keyAt));
    expect([written.length, modes.filter((mode) => mode !== 'table')]).toEqual([keys, expected]);
  });

  test('keys that stop being integers go back to the table', () => {
    const { written, modes } = reduce(ones(100_000, (i) => (i < 10_000 ? i % 10 : `k${i % 10}`)));
    expect(modes).toEqual(['dense, direct', 'table']);
    expect(written.length).toBeLessThan(10_000);
  });

  const oddPairs = fc.tuple(
    fc.constantFrom(0, -0, 1, 7, -1, 0.5, 2 ** 31, 2 ** 32 + 7, 3_000_000, Number.NaN, '7', null),
    fc.constantFrom(3, -0, Number.NaN, Infinity, 'text', null, undefined),
  );
  // Associative but not commutative, so any value out of turn shows. The last makes what no array of numbers can hold.
  const merges = [
    (first) => first,
    (_, last) => last,
    (a, b) => (a === 3 || a === 'saw 3' || b === 3 || b === 'saw 3' ? 'saw 3' : b),
  ];

  test.each([100, 40_000])(
    'odd keys and values among %i keys keep their order, however the rows are batched',
    (keys) => {
      const cases = fc.tuple(fc.array(fc.tuple(fc.nat(19_999), oddPairs), { minLength: 20, maxLength: 60 }), fc.nat(2));
      const property = fc.property(cases, ([odd, which]) => {
        const pairs = Array.from({ length: 30_000 }, (_, i) => [1 + ((i * 7919) % keys), i + 4]);
        for (const [at, pair] of odd) pairs[10_000 + at] = pair;
        const [usual, small] = [4096, 7].map((batchRows) => reduce(pairs, merges[which], { batchRows }));
        expect(usual.modes).toContain(keys === 100 ? 'dense, direct' : 'dense, queued');
        expect(JSON.stringify(small.written)).toBe(JSON.stringify(usual.written));
      });
      fc.assert(property, { seed: 11, numRuns: 12 });
    },
  );

  test('two reducers can take turns on one thread', () => {
    const [small, large] = [reducerOf(add), reducerOf(add)];
    for (let round = 0; round < 3; round++) {
      small.push(ones(10_000, (i) => i % 10));
      large.push(ones(50_000, (i) => i));
    }
    for (const { reducer } of [small, large]) reducer.flush();
    expect(small.written).toEqual(Array.from({ length: 10 }, (_, key) => [key, 3000]));
    expect([large.written.length, large.written.every(([, total]) => total === 3)]).toEqual([50_000, true]);
  });
});
