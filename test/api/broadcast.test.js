import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { failureOf, upTo } from './helpers.js';

const context = useContext({ parallelism: 1 });

test('tasks and the driver read the value as it was when broadcast', async () => {
  const names = context().broadcast(new Map([[0, 'zero']]));
  expect(names.value.get(0)).toBe('zero');
  names.value.set(1, 'too late');
  expect(
    await context()
      .range(0, 2)
      .map((x) => names.value.get(x))
      .collect(),
  ).toEqual(['zero', undefined]);
});

test('a thread decodes it once, for all tasks and jobs', async () => {
  const marks = context().broadcast([]);
  const mark = () =>
    context()
      .range(0, 3, 1, 3)
      .map(() => marks.value.push(0) - 1)
      .collect();
  expect([...(await mark()), ...(await mark())]).toEqual(upTo(6));
});

test('typed arrays in it are shared between threads', async () => {
  const model = context().broadcast({ weights: Float64Array.of(1, 2, 3).subarray(1) });
  const seen = context()
    .range(0, 1)
    .map(() => [model.value.weights.buffer instanceof SharedArrayBuffer, ...model.value.weights]);
  expect(await seen.first()).toEqual([true, 2, 3]);
});

test('destroying one leaves an equal one alone, and later uses say what happened', async () => {
  const [gone, kept] = [context().broadcast([7]), context().broadcast([7])];
  const [useGone, useKept] = [gone, kept].map((shared) =>
    context()
      .range(0, 1)
      .map((i) => shared.value[i]),
  );
  expect(await useGone.first()).toBe(7);
  gone.destroy();
  expect(await useKept.first()).toBe(7);
  for (const use of [() => gone.value, () => useGone.first()]) {
    expect((await failureOf(use)).code).toBe('BROADCAST_DESTROYED');
  }
});
