import { TaskError } from 'kindling-rdd';
import { describe, expect, test } from 'vitest';
import { regimes, useContext } from '../support/contexts.js';
import { failureOf, plus } from './helpers.js';

class Refusal extends Error {
  name = 'Refusal';
  status = 402;
}

function refuse() {
  throw new Refusal('not today');
}

describe.each(regimes.filter(({ name }) => name === '2 threads' || name === 'inline'))('$name', ({ options }) => {
  const context = useContext(options);
  const pairs = () =>
    context()
      .range(0, 8, 1, 4)
      .keyBy((x) => x % 2);

  test('a TaskError names the partition, and its cause is what was thrown', async () => {
    const error = await failureOf(() =>
      pairs()
        .map(([, x]) => x === 5 && refuse())
        .collect(),
    );
    expect(error).toBeInstanceOf(TaskError);
    expect(error).toMatchObject({ name: 'TaskError', code: 'TASK_FAILED', partitionId: 2, attempts: 1 });
    expect(error.message).toMatch(/collect\(\).*not today/);
    expect(error.cause).toBeInstanceOf(Refusal);
    expect(error.cause).toMatchObject({ name: 'Refusal', message: 'not today', status: 402 });
    expect(error.cause.stack).toContain('task-errors.test.js');
  });

  test.each([[null], [undefined], ['text'], [{ reason: 1 }]])('throwing %o fails the job', async (thrown) => {
    const error = await failureOf(() =>
      pairs().foreach(() => {
        throw thrown;
      }),
    );
    expect(error.cause).toEqual(thrown);
  });

  test.each([
    ['a merge', (rdd) => rdd.reduceByKey(refuse).count()],
    ['a comparison', (rdd) => rdd.sortByKey(refuse).count()],
    ['a partitioner', (rdd) => rdd.partitionBy({ numPartitions: 2, getPartition: refuse }).count()],
    ['the last merge of an action', (rdd) => rdd.values().aggregate(0, plus, refuse)],
    ['an earlier stage', (rdd) => rdd.map(refuse).groupByKey().sortByKey().first()],
    ['a cache', (rdd) => rdd.map(refuse).cache().count()],
    ['mapAsync', (rdd) => rdd.mapAsync(async () => refuse()).count()],
    ['an async foreach', (rdd) => rdd.foreach(async () => refuse())],
    ['an async foreachPartition', (rdd) => rdd.foreachPartition(async () => refuse())],
    ['the input of a pipe', (rdd) => rdd.map(refuse).pipe(['cat']).count()],
    ['an iterator', (rdd) => rdd.map(refuse).toLocalIterator().next()],
  ])('an error in %s fails the action, and the context goes on', async (_, run) => {
    expect((await failureOf(() => run(pairs()))).cause).toMatchObject({ message: 'not today' });
    expect(await pairs().reduceByKey(plus).values().collect()).toEqual([12, 16]);
  });
});
