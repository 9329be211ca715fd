import { getEventListeners } from 'node:events';
import { expect, test, vi } from 'vitest';
import { useContext } from '../support/contexts.js';
import { actions, PAIRS } from './catalogue.js';
import { failureOf, plus, rendezvous, sharedCounters } from './helpers.js';

const context = useContext();
const pairs = () => context().parallelize(PAIRS, 2);
const CANCELLED = { code: 'CANCELLED', name: 'AbortError', cause: 'enough' };

test.each(Object.keys(actions))('%s takes a signal straight after its required arguments', async (name) => {
  expect(await failureOf(() => actions[name](pairs(), { signal: AbortSignal.abort('enough') }))).toMatchObject(
    CANCELLED,
  );
  const { signal } = new AbortController();
  expect(await actions[name](pairs(), { signal })).toEqual(await actions[name](pairs()));
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

const minus = (a, b) => a - b;

test.each([
  ['top', [1], minus],
  ['takeOrdered', [1], minus],
  ['min', [], minus],
  ['max', [], minus],
  ['takeSample', [false, 1], 7],
  ['treeReduce', [plus], 3],
  ['treeAggregate', [0, plus, plus], 3],
  ['countApproxDistinct', [], 0.1],
])('%s also takes it after its optional argument, given or undefined', async (name, required, optional) => {
  for (const argument of [optional, undefined]) {
    const call = () =>
      pairs()
        .values()
        [name](...required, argument, { signal: AbortSignal.abort('enough') });
    expect(await failureOf(call)).toMatchObject(CANCELLED);
  }
});

test('a signal stops a running job, and the context goes on', async () => {
  const arrivals = sharedCounters(context());
  const controller = new AbortController();
  const stuck = context()
    .range(0, 1, 1, 1)
    .map(() => rendezvous(arrivals.value, 2));
  const failure = failureOf(() => stuck.count({ signal: controller.signal }));
  await vi.waitUntil(() => Atomics.load(arrivals.value, 0) === 1, { timeout: 30_000 });
  controller.abort('enough');
  expect(await failure).toMatchObject(CANCELLED);
  expect(await pairs().count()).toBe(3);
});
