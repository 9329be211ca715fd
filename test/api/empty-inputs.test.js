import { describe, expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { actions, operators, PAIRS } from './catalogue.js';
import { failureOf, layoutOf, sorted } from './helpers.js';

const context = useContext();
const NEED_A_ROW = ['first', 'min', 'max', 'reduce', 'treeReduce', 'histogram'];
const ofNothing = [
  [['collect', 'take', 'top', 'takeOrdered', 'lookup', 'toLocalIterator'], []],
  [['count', 'takeSample', 'fold', 'treeAggregate', 'countApproxDistinct', 'sum'], 0],
  [['isEmpty'], true],
  [['aggregate'], ''],
  [['foreach', 'foreachPartition'], undefined],
  [['countByValue', 'countByKey', 'collectAsMap', 'reduceByKeyLocally'], new Map()],
  [['mean', 'variance', 'stdev', 'sampleVariance', 'sampleStdev'], Number.NaN],
  [['stats'], expect.objectContaining({ count: 0, sum: 0, mean: Number.NaN })],
  [['histogram by edges'], [0, 0]],
].flatMap(([names, result]) => names.map((name) => [name, result]));

describe.each([
  ['no partitions', () => context().emptyRDD()],
  ['empty partitions', () => context().parallelize([], 3)],
])('%s', (_, empty) => {
  test.each(Object.keys(operators))('%s gives no rows, in the partitions that it announces', async (name) => {
    const rdd = operators[name](empty());
    expect(await layoutOf(rdd)).toEqual(Array.from({ length: rdd.getNumPartitions() }, () => []));
  });

  test.each(ofNothing)('%s gives %o', async (name, result) => {
    expect(await actions[name](empty())).toEqual(result);
  });

  test.each(NEED_A_ROW)('%s says that the RDD is empty', async (name) => {
    expect((await failureOf(() => actions[name](empty()))).code).toBe('EMPTY_RDD');
  });

  test('the result of a shuffle can be joined with rows, either way round', async () => {
    const rows = context().parallelize(PAIRS, 2);
    for (const nothing of [empty().groupByKey(), empty().sortByKey()]) {
      const results = [
        nothing.fullOuterJoin(rows),
        rows.leftOuterJoin(nothing),
        nothing.union(rows),
        rows.subtract(nothing),
      ];
      expect(await Promise.all(results.map((rdd) => rdd.count()))).toEqual([3, 3, 3, 3]);
      const none = [
        nothing.subtractByKey(rows),
        nothing.subtract(rows),
        nothing.intersection(rows),
        rows.cartesian(nothing),
      ];
      expect(await Promise.all(none.map((rdd) => rdd.count()))).toEqual([0, 0, 0, 0]);
      expect(await nothing.lookup(1)).toEqual([]);
    }
  });
});

test.each(Object.keys(operators))('%s gives the same rows from more partitions than rows', async (name) => {
  const [few, many] = [1, 5].map((slices) => sorted(operators[name](context().parallelize(PAIRS, slices))));
  expect(await many).toEqual(await few);
});

test('sources of nothing', async () => {
  const sc = context();
  const sources = [sc.union([]), sc.range(5, 5), sc.range(5, 0), sc.range(0, 5, -1), await sc.fromAsync([])];
  expect(await Promise.all(sources.map((rdd) => rdd.count()))).toEqual([0, 0, 0, 0, 0]);
});
