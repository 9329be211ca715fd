// Each task waits for another to be running, so these pass only if the two really overlap.
import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { rendezvous, sharedCounters, upTo } from './helpers.js';

const context = useContext({ parallelism: 2 });

function meeting() {
  const arrivals = sharedCounters(context());
  return (tasks) =>
    context()
      .range(0, tasks, 1, tasks)
      .map(() => ['met', rendezvous(arrivals.value, 2)]);
}

test('the tasks of a stage run at the same time', async () => {
  expect(await meeting()(2).values().collect()).toEqual([true, true]);
});

test('independent stages run at the same time', async () => {
  const side = meeting();
  expect(await side(1).join(side(1)).values().collect()).toEqual([[true, true]]);
});

test('the shuffles under a union run at the same time', async () => {
  const side = meeting();
  expect(await side(1).groupByKey().union(side(1).sortByKey()).values().collect()).toEqual([[true], true]);
});

test('jobs run at the same time', async () => {
  const job = meeting();
  expect(await Promise.all([job(1).values().first(), job(1).values().first()])).toEqual([true, true]);
});

test('many jobs at once keep their results, and their failures, to themselves', async () => {
  const shared = context().range(0, 100, 1, 4).repartition(3).cache();
  const jobs = upTo(30).map((n) => shared.map((x) => (n % 3 === 0 ? x.missing.field : x * n)).sum());
  const outcomes = (await Promise.allSettled(jobs)).map(({ value, reason }) => value ?? reason.code);
  expect(outcomes).toEqual(upTo(30).map((n) => (n % 3 === 0 ? 'TASK_FAILED' : 4950 * n)));
});
