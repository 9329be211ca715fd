import { expect, test } from 'vitest';
import { PairQueue } from '../../dist/executor/src/kernels/pair-queue.js';
import { Reducer } from '../../dist/executor/src/kernels/reducer.js';
import { Loop } from '../../dist/executor/src/loops/loop.js';
import { workspaceOf } from './workspace.js';

/** Sends `rows` ones through a reducer, and says what came out. */
function reduce(rows, keyAt, workBytes = 1 << 20) {
  const totals = new Int32Array(rows);
  let written = 0;
  const output = {
    kind: 'pairs',
    operation: 'reduceByKey',
    queue: new PairQueue(),
    settle() {
      const { keys, values, length } = this.queue;
      for (let i = 0; i < length; i++) totals[keys[i]] += values[i];
      written += length;
      this.queue.length = 0;
    },
  };
  const [create, merge] = [(value) => value, (a, b) => a + b].map((call) => ({ call, code: String(call) }));
  const reducer = new Reducer(workspaceOf(workBytes), { operation: 'reduceByKey', create, merge }, output);
  const expected = new Int32Array(rows);
  let bypassed = false;
  function* pairs() {
    for (let i = 0; i < rows; i++) {
      expected[keyAt(i)]++;
      bypassed ||= reducer.bypass !== undefined;
      yield [keyAt(i), 1];
    }
  }
  new Loop([], reducer).pushEach(pairs());
  reducer.flush();
  expect(totals.findIndex((total, key) => total !== expected[key])).toBe(-1);
  return { written, bypassed, merging: reducer.bypass === undefined };
}

test('few keys are merged completely', () => {
  expect(reduce(100_000, (i) => i % 1000)).toEqual({ written: 1000, bypassed: false, merging: true });
});

test('a table that fills without shrinking the data is bypassed, whatever the memory, and no row is lost', () => {
  const outcomes = [256 << 10, 1 << 30].map((bytes) => reduce(600_000, (i) => i % 300_000, bytes));
  expect(outcomes).toEqual(outcomes.map(() => ({ written: 600_000, bypassed: true, merging: false })));
});

test('a table that fills but shrinks the data goes on merging', () => {
  const { written, bypassed } = reduce(900_000, (i) => Math.floor(i / 3));
  expect(bypassed).toBe(false);
  expect(written).toBeLessThan(300_010);
});

test('merging is tried again after a long bypass', () => {
  const { written, bypassed, merging } = reduce(9_500_000, (i) => (i < 300_000 ? i : 0));
  expect([bypassed, merging]).toEqual([true, true]);
  expect(written).toBeLessThan(9_000_000);
});
