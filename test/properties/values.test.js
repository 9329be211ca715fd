import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { exactText, Point, values } from './arbitraries.js';

const inIndexOrder = (rdd) => rdd.sortByKey().values();
const indexed = (rdd) => rdd.zipWithIndex().map(([row, index]) => [index, row]);

/** Ways through the engine that must give back what went in. */
const routes = {
  collect: (rdd) => rdd,
  cache: (rdd) => rdd.map((row) => row).cache(),
  disk: (rdd) => rdd.map((row) => row).persist('DISK_ONLY'),
  glom: (rdd) => rdd.glom().flatMap((rows) => rows.values()),
  sort: (rdd) => rdd.sortBy(() => 0),
  repartition: (rdd) => inIndexOrder(indexed(rdd).repartition(3)),
  reduceByKey: (rdd) => inIndexOrder(indexed(rdd).reduceByKey((a) => a)),
  groupByKey: (rdd) =>
    rdd
      .groupBy(() => 'all')
      .values()
      .flatMap((group) => group.values()),
  join: (rdd) => inIndexOrder(indexed(rdd).join(indexed(rdd))).map(([, right]) => right),
};

describe.each([
  { name: 'in memory', options: { parallelism: 2 }, seed: 1 },
  { name: 'spilling', options: { parallelism: 2, memoryLimit: 0 }, seed: 2 },
])('$name', ({ options, seed }) => {
  const context = useContext(options);

  test.each(Object.keys(routes))('arbitrary values survive %s', async (route) => {
    const survive = async (rows) => {
      const back = await routes[route](context().parallelize(rows, 2)).collect();
      expect(back.map(exactText)).toEqual(rows.map(exactText));
    };
    const lists = fc.array(values, { maxLength: 60, size: 'max' });
    await fc.assert(fc.asyncProperty(lists, survive), { seed, numRuns: 10, endOnFailure: true });
  });

  test.each(['cache', 'sort', 'repartition', 'groupByKey'])(
    'a column may change type in a batch or block, or between two, through %s',
    async (route) => {
      const odd = [-0, 2 ** 31, 'wide \u0100', undefined, 5n, [1, 2], [1, 2, 3], { a: 1 }, new Point(1, 2), new Map()];
      const changes = [1, 1023, 1024, 4095, 4096, 4097, 20_000, 32_767, 32_768, 32_769];
      const rows = Array.from({ length: 33_000 }, (_, i) => i);
      changes.forEach((at, i) => {
        rows[at] = odd[i];
      });
      const nested = rows.map((row, i) => (i < 32_768 ? { field: [i, row] } : { other: row }));
      for (const input of [rows, nested]) {
        const back = await routes[route](context().parallelize(input, 1)).collect();
        expect(back).toHaveLength(input.length);
        expect(back.findIndex((row, i) => row !== i && exactText(row) !== exactText(input[i]))).toBe(-1);
      }
    },
  );

  test('a cycle, a hole and a deep value survive among plain rows', async () => {
    const cycle = { name: 'ring' };
    cycle.self = [cycle];
    const deep = Array.from({ length: 40 }).reduce((inner) => [inner], 'core');
    const rows = [{ name: 'plain', self: [1] }, cycle, [1, 2], Object.assign(new Array(2), { 1: 2 }), deep, [3, 4]];
    for (const route of Object.values(routes)) {
      const back = await route(context().parallelize(rows, 1)).collect();
      expect(back).toStrictEqual(rows);
      expect(back[1].self[0]).toBe(back[1]);
    }
  });
});
