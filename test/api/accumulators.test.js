import { taskContext } from 'kindling-rdd';
import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { actions, operators, PAIRS } from './catalogue.js';
import { failureOf, upTo } from './helpers.js';

const context = useContext({ parallelism: 2, maxAttempts: 2 });

function counted() {
  const seen = context().accumulator(0);
  const rdd = context()
    .parallelize(PAIRS, 3)
    .map((row) => {
      seen.add(1);
      return row;
    });
  return [rdd, seen];
}

test.each(Object.keys(operators))('a row counts once through %s', async (name) => {
  const [rdd, seen] = counted();
  await operators[name](rdd).count();
  expect(seen.value).toBe(3);
});

test.each(Object.keys(actions))('a row counts once in each %s that reads it', async (name) => {
  const [rdd, seen] = counted();
  await actions[name](rdd);
  await actions[name](rdd);
  expect(seen.value).toBe(2 * ({ first: 1, isEmpty: 1, take: 2 }[name] ?? 3));
});

test.each([
  ['a cache', (rdd) => rdd.cache()],
  ['a shuffle', (rdd) => rdd.groupByKey()],
])('%s that is reused adds nothing', async (_, keep) => {
  const [rdd, seen] = counted();
  const kept = keep(rdd);
  await Promise.all([kept.count(), kept.count()]);
  await kept.count();
  expect(seen.value).toBe(3);
});

test('a retry adds nothing', async () => {
  const [rdd, seen] = counted();
  await rdd.foreach((row) => taskContext().attempt > 0 || row.missing.field);
  expect(seen.value).toBe(3);
});

test('a starting value counts once, and the driver can add too', async () => {
  const [total, large] = [context().accumulator(100), context().accumulator(1n)];
  total.add(10);
  await context()
    .range(0, 4, 1, 4)
    .foreach((x) => [total.add(x), large.add(2n ** 64n)]);
  expect([total.value, large.value]).toEqual([116, 2n ** 66n + 1n]);
});

test('a merge function gets updates in partition order', async () => {
  const list = context().accumulator([], (a, b) => a.concat(b));
  await context()
    .range(0, 40, 1, 20)
    .foreach((x) => list.add([x]));
  expect(list.value).toEqual(upTo(40));
});

test('a task cannot read the value', async () => {
  const total = context().accumulator(0);
  expect(
    (
      await failureOf(() =>
        context()
          .range(0, 1)
          .foreach(() => total.value),
      )
    ).code,
  ).toBe('DRIVER_ONLY');
});
