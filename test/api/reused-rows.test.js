import { describe, expect, test } from 'vitest';
import { regimes, useContext } from '../support/contexts.js';

function* inOneBox(rows) {
  const box = { n: 0 };
  for (const n of rows) yield [n % 2, Object.assign(box, { n })];
}
const push = (list, value) => {
  list.push(value);
  return list;
};
const concat = (a, b) => a.concat(b);

describe.each(regimes)('$name', ({ options }) => {
  const context = useContext(options);

  test.each([
    ['mapPartitions', (rdd) => rdd.mapPartitions(inOneBox)],
    ['flatMap', (rdd) => rdd.glom().flatMap(inOneBox)],
    [
      'an async generator',
      (rdd) =>
        rdd.mapPartitions(async function* (rows) {
          yield* inOneBox(rows);
        }),
    ],
  ])('a combiner may keep an object that %s yields again and again', async (_, lend) => {
    const pairs = lend(context().range(0, 6, 1, 2));
    const lists = await pairs.aggregateByKey([], push, concat).collectAsMap();
    expect(lists.get(0)).toEqual([{ n: 0 }, { n: 2 }, { n: 4 }]);
    expect((await pairs.values().aggregate([], push, concat)).map(({ n }) => n)).toEqual([0, 1, 2, 3, 4, 5]);
  });

  test('take reads an RDD that one task uses twice as collect does, far past what is kept on the heap', async () => {
    const rows = context()
      .range(0, 30_000, 1, 1)
      .map((n) => ({ n }));
    const twice = rows.union(rows.map((row) => Object.assign(row, { seen: true }))).coalesce(1);
    expect(await twice.take(59_000)).toEqual((await twice.collect()).slice(0, 59_000));
    const apart = rows.zipPartitions(rows, function* (a, b) {
      for (const row of a) if (row.n % 3 === 0) yield [row.n, b.next().value.n];
    });
    expect(await apart.take(9000)).toEqual(Array.from({ length: 9000 }, (_, i) => [3 * i, i]));
  });
});
