import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ArrayColumn } from '../../dist/columns/src/batches/column.js';
import { Loop } from '../../dist/compiler/src/loops/loop.js';
import { Reducer } from '../../dist/executor/src/kernels/reducer.js';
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
  const earlier = (first) => first;
  /** About a thousand of these fill a table. */
  const LARGE = 'x'.repeat(24_000);
  const large = (rows, keyAt) => Array.from({ length: rows }, (_, i) => [keyAt(i), LARGE]);

  test('few keys are merged completely', () => {
    const { written, modes } = reduce(ones(20_000, (i) => sparse(i % 1000)));
    expect([written.length, modes]).toEqual([1000, ['table']]);
  });

  test.each([256 << 10, 1 << 30])(
    'a table that fills without shrinking the data is bypassed, in %i bytes',
    (workBytes) => {
      const pairs = large(6000, (i) => sparse(i % 3000));
      const { written, modes } = reduce(pairs, earlier, { workBytes, batchRows: 500 });
      expect([written.length, modes]).toEqual([6000, ['table', 'bypass']]);
    },
  );

  test('a table that fills but shrinks the data goes on merging', () => {
    const pairs = large(9000, (i) => sparse(Math.floor(i / 3)));
    const { written, modes } = reduce(pairs, earlier, { batchRows: 500 });
    expect(modes).toEqual(['table']);
    expect(written.length).toBeLessThan(3004);
  });

  test('merging is tried again after a long bypass', () => {
    const { reducer, written, push } = reducerOf(earlier);
    push(large(2000, sparse));
    expect(reducer.mode).toBe('bypass');
    const same = ones(10_000, () => 0.5);
    for (let round = 0; round < 6; round++) {
      written.length = 0;
      push(same);
    }
    expect([reducer.mode, written.length]).toEqual(['table', 0]);
  });

  test('small keys fill a table by their number, and all come out once', () => {
    const { reducer, written, push } = reducerOf(add);
    push(ones(270_000, sparse));
    expect(reducer.mode).toBe('bypass');
    expect([written.length, written.every(([key, one], i) => key === sparse(i) && one === 1)]).toEqual([270_000, true]);
  });
});

describe('with integer keys from a narrow range', () => {
  const BOTH = ['dense, direct', 'dense, queued'];

  test.each([
    ['a few', (i) => i % 1000, 1000, ['dense, direct']],
    ['negative', (i) => -(i % 1000) - 2 ** 30, 1000, ['dense, direct']],
    ['rising', (i) => i >> 1, 40_000, BOTH],
    ['falling to the least integer', (i) => -(2 ** 31) + 39_999 - (i >> 1), 40_000, BOTH],
    ['rising to the largest integer', (i) => 2 ** 31 - 40_000 + (i >> 1), 40_000, BOTH],
    ['scattered', (i) => (i * 7919) % 40_000, 40_000, ['dense, queued']],
  ])('%s keys are merged completely', (_, keyAt, keys, expected) => {
    const { written, modes } = reduce(ones(80_000, keyAt));
    expect([written.length, modes.filter((mode) => mode !== 'table')]).toEqual([keys, expected]);
  });

  test.each([
    ['least', -(2 ** 31), 1],
    ['largest', 2 ** 31 - 1, -1],
  ])('a range that grows to the %s integer does not wrap round', (_, end, inwards) => {
    const range = ones(8000, (i) => end + inwards * (1 + (i % 100)));
    const { modes } = reduce([...range, [end, 1], [~end, 7], [end - inwards, 9]], add, { batchRows: 1 });
    expect(modes).toContain('dense, direct');
  });

  test('keys that stop being integers go back to the table', () => {
    const { written, modes } = reduce(ones(40_000, (i) => (i < 10_000 ? i % 10 : `k${i % 10}`)));
    expect(modes).toEqual(['dense, direct', 'table']);
    expect(written.length).toBeLessThan(10_000);
  });

  test('totals that are no numbers stay in the table', () => {
    const pairs = Array.from({ length: 10_000 }, (_, i) => [i % 100, 'a']);
    const { written, modes } = reduce(pairs);
    expect([written.length, modes]).toEqual([100, ['table']]);
  });

  test.each([100, 40_000])('a total among %i that becomes NaN stays so', (keys) => {
    const { reducer, written, push } = reducerOf(add);
    const spoiling = (key) => [Infinity, -Infinity, 1].map((value) => [key, value]);
    push([...ones(10_000, (i) => (i * 7919) % keys), ...spoiling(1)]);
    for (const [key, value] of spoiling(2)) reducer.add(key, value);
    expect(reducer.dense).toBeDefined();
    reducer.flush();
    const totals = folded(written, add);
    expect([totals.get(1)[1], totals.get(2)[1]]).toEqual([Number.NaN, Number.NaN]);
  });

  test('the row at which queued merging ends does not depend on the batches', () => {
    const pairs = ones(24_000, (i) => ((i * 7919) % 40_000) + (i > 9000 && i % 2 === 0 ? 0.5 : 0));
    const [usual, small] = [4096, 7].map((batchRows) => reduce(pairs, add, { batchRows }));
    expect([small.modes, small.written.at(-1)]).toEqual([['table', 'dense, queued'], pairs.at(-1)]);
    expect(isDeepStrictEqual(small.written, usual.written)).toBe(true);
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

  describe.each([
    [100, 'dense, direct'],
    [40_000, 'dense, queued'],
  ])('among %i keys', (keys, mode) => {
    test.each([0, 1, 2])('odd keys and values keep their order under merge %i, however they are batched', (which) => {
      const pairs = Array.from({ length: 16_000 }, (_, i) => [1 + ((i * 7919) % keys), i + 4]);
      const odd = fc.sample(fc.tuple(fc.nat(7000), oddPairs), { seed: which, numRuns: 500 });
      for (const [at, pair] of odd) pairs[8900 + at] = pair;
      const [usual, small] = [4096, 7].map((batchRows) => reduce(pairs, merges[which], { batchRows }));
      expect(usual.modes.at(-1)).toBe(mode);
      expect(isDeepStrictEqual(small.written, usual.written)).toBe(true);
    });
  });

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

test('a value that becomes the total is copied, in a loop and outside one', () => {
  const { reducer, written, push } = reducerOf((_, last) => last);
  const reused = { n: 1 };
  push(['a', 'a'].map((key) => [key, reused]));
  for (const key of ['b', 'b']) reducer.add(key, reused);
  reused.n = 2;
  reducer.flush();
  expect(written).toEqual(['a', 'b'].map((key) => [key, { n: 1 }]));
});
