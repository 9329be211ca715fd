import { describe, expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';

const context = useContext();
const rows = Array.from({ length: 3000 }, (_, id) => ({ id, score: (id * 7919) % 41 }));
const byScore = (a, b) => a.score - b.score;

describe('the first rows of a sort', () => {
  const sorts = {
    ascending: (rdd) => rdd.sortBy((row) => row.score),
    descending: (rdd) => rdd.sortBy((row) => [row.score % 3, `s${row.score}`], false, 5),
    'by a comparator': (rdd) => rdd.sortBy((row) => row, false, 2, byScore),
    'of pairs': (rdd) => rdd.keyBy((row) => row.score).sortByKey(false),
    'of keys': (rdd) =>
      rdd
        .keyBy((row) => row.score)
        .sortByKey()
        .keys(),
  };

  test.each(Object.keys(sorts))('%s are those of the whole sort, ties too', async (name) => {
    const sorted = () => sorts[name](context().parallelize(rows, 3));
    const all = await sorted().collect();
    for (const count of [0, 1, 100, 2999, 5000]) expect(await sorted().take(count)).toEqual(all.slice(0, count));
  });

  test('are found in one pass that shuffles only candidates', async () => {
    const sc = context();
    const calls = sc.accumulator(0);
    let bytes = 0;
    const stopListening = sc.on('jobEnd', ({ metrics }) => (bytes += metrics.shuffleBytesWritten));
    const sorted = sc.range(0, 100_000, 1, 4).sortBy((n) => {
      calls.add(1);
      return -n;
    });
    expect(await sorted.take(2)).toEqual([99_999, 99_998]);
    stopListening();
    expect([calls.value, bytes < 1000]).toEqual([100_000, true]);
  });

  test('come from the stored sort once there is one, and fill its cache', async () => {
    const random = () =>
      context()
        .range(0, 1000, 1, 2)
        .map(() => Math.random())
        .sortBy((n) => n);
    const sorted = random();
    const all = await sorted.collect();
    expect(await sorted.take(3)).toEqual(all.slice(0, 3));
    const cached = random().cache();
    expect(await cached.take(3)).toEqual((await cached.collect()).slice(0, 3));
  });

  test('share the sort with an action that needs all of it', async () => {
    const calls = context().accumulator(0);
    const sorted = context()
      .range(0, 100)
      .sortBy((n) => calls.add(1) ?? -n);
    const [first, all] = await Promise.all([sorted.first(), sorted.collect()]);
    expect([first, all.length, calls.value]).toEqual([99, 100, 100]);
  });

  test('are refused where the sort would be', async () => {
    const sc = context();
    await expect(
      sc
        .parallelize([{}])
        .sortBy((row) => row)
        .first(),
    ).rejects.toMatchObject({ code: 'NO_ORDER' });
    await expect(
      sc
        .parallelize([1, 'a'])
        .sortBy((row) => row)
        .first(),
    ).rejects.toMatchObject({ code: 'NO_ORDER' });
    await expect(sc.parallelize([1]).sortByKey().first()).rejects.toThrow(/sortByKey\(\) needs/);
  });
});

test.each([
  ['all', () => true],
  ['some', (id) => id % 500 < 300],
])('a sort in which %s rows are their own key is stable and keeps every row whole', async (_, isOwnKey) => {
  const tagged = rows.map(({ id, score }) => Object.assign([id], { score }));
  const sorted = context()
    .parallelize(tagged, 2)
    .sortBy((row) => (isOwnKey(row[0]) ? row : { score: row.score }), true, 3, byScore);
  expect(await sorted.collect()).toEqual(tagged.toSorted(byScore));
});
