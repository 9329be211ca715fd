import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { failureOf, sharedCounters, upTo } from './helpers.js';

const context = useContext();

function watched() {
  const calls = sharedCounters(context());
  const rdd = context()
    .range(0, 8, 1, 4)
    .filter(() => Atomics.add(calls.value, 0, 1) >= 0);
  return [rdd, () => calls.value[0]];
}

test.each([undefined, 'MEMORY_ONLY_SER', 'MEMORY_AND_DISK', 'DISK_ONLY'])(
  'persist(%s) lasts until unpersist',
  async (level) => {
    const [rdd, calls] = watched();
    expect(rdd.persist(level)).toBe(rdd);
    expect([await rdd.collect(), await rdd.map((x) => x).collect(), calls()]).toEqual([upTo(8), upTo(8), 8]);
    expect(rdd.unpersist().getStorageLevel()).toBeUndefined();
    expect([await rdd.collect(), await rdd.collect(), calls()]).toEqual([upTo(8), upTo(8), 24]);
  },
);

test('an RDD that was derived earlier uses the cache too', async () => {
  const [rdd, calls] = watched();
  const derived = rdd.map((x) => x + 1);
  rdd.cache();
  expect([await derived.sum(), await derived.sum(), calls()]).toEqual([36, 36, 8]);
});

test('first caches one partition, whole', async () => {
  const [rdd, calls] = watched();
  expect([await rdd.cache().first(), calls()]).toEqual([0, 2]);
  expect([await rdd.collect(), calls()]).toEqual([upTo(8), 8]);
});

test('unpersist does not disturb a job that is reading the cache', async () => {
  const [rdd] = watched();
  await rdd.cache().count();
  const reading = rdd.collect();
  rdd.unpersist();
  expect(await reading).toEqual(upTo(8));
});

test('a level can be changed only after unpersist', async () => {
  const rdd = watched()[0].cache().cache();
  expect((await failureOf(() => rdd.persist('DISK_ONLY'))).message).toContain('unpersist()');
  expect(rdd.unpersist().persist('DISK_ONLY').getStorageLevel()).toBe('DISK_ONLY');
});
