import { HashPartitioner, hashCode, Partitioner, RangePartitioner } from 'kindling-rdd';
import { describe, expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { failureOf, layoutOf, plus, sorted, upTo } from './helpers.js';

const context = useContext();
/** 'a1 b2' is the pairs ['a', 1] and ['b', 2]. */
const rows = (text) => text.split(' ').map(([key, value]) => [key, Number(value)]);
const pairs = (text, slices = 2) => context().parallelize(rows(text), slices);
const range = (end, slices = 2) => context().range(0, end, 1, slices);
/** Partitions as text, such as '0 1 | 2'. */
const picture = async (rdd) =>
  (await layoutOf(rdd)).map((part) => part.map((row) => [row].flat(3).join('')).join(' ')).join(' | ');

test.each([
  ['parallelize', (sc) => sc.parallelize(new Set('abcde'), 3), 'a | b c | d e'],
  ['makeRDD', (sc) => sc.makeRDD('abcd'), 'a b | c d'],
  ['range', (sc) => sc.range(10, 0, -3, 2), '10 7 | 4 1'],
  ['range past 32 bits', (sc) => sc.range(2 ** 31 - 1, 2 ** 31 + 1, 1, 1), '2147483647 2147483648'],
  ['union of a list', (sc) => sc.union([range(2), sc.emptyRDD(), range(1, 1)]), '0 | 1 | 0'],
  ['map', () => range(4).map((x) => x * x), '0 1 | 4 9'],
  ['map, which passes the row alone', (sc) => sc.parallelize(['7', '7', '7'], 1).map(Number.parseInt), '7 7 7'],
  ['filter', () => range(6).filter((x) => x % 2), '1 | 3 5'],
  ['flatMap', () => range(4).flatMap((x) => new Set(upTo(x))), '0 | 0 1 0 1 2'],
  ['keyBy', () => range(2).keyBy((x) => 'ab'[x]), 'a0 | b1'],
  ['mapPartitions', () => range(4).mapPartitions((items) => [[...items].reduce(plus)]), '1 | 5'],
  ['mapPartitionsWithIndex', () => range(4).mapPartitionsWithIndex((i, [head]) => [[i, head]]), '00 | 12'],
  ['zipPartitions', () => range(2).zipPartitions(range(4), (a, b) => [...a, ...b]), '0 0 1 | 1 2 3'],
  ['coalesce', () => range(4, 4).coalesce(2), '0 1 | 2 3'],
  ['coalesce, which cannot add partitions', () => range(2).coalesce(5), '0 | 1'],
  ['union', () => range(2).union(range(1, 1)), '0 | 1 | 0'],
  ['union of RDDs placed alike', () => pairs('a1 b2').partitionBy(2).union(pairs('a3').partitionBy(2)), 'b2 | a1 a3'],
  ['cartesian', () => range(2).cartesian(range(4)), '00 01 | 02 03 | 10 11 | 12 13'],
  ['zip', () => range(2).zip(pairs('a1 b2').keys()), '0a | 1b'],
  ['zipWithIndex', (sc) => sc.parallelize('abcde', 3).zipWithIndex(), 'a0 | b1 c2 | d3 e4'],
  ['zipWithUniqueId', (sc) => sc.parallelize('abcde', 3).zipWithUniqueId(), 'a0 | b1 c4 | d2 e5'],
  ['values', () => pairs('a1 b2').values(), '1 | 2'],
  ['mapValues', () => pairs('a1 b2').mapValues((x) => x + 1), 'a2 | b3'],
  ['flatMapValues', () => pairs('a1 b2').flatMapValues(upTo), 'a0 | b0 b1'],
  ['partitionBy', () => pairs('c1 b2 a3 d4').partitionBy(new HashPartitioner(2)), 'b2 d4 | c1 a3'],
  ['partitionBy ranges', () => pairs('c1 b2 a3').partitionBy(new RangePartitioner(['b'])), 'b2 a3 | c1'],
  ['partitionBy falling ranges', () => pairs('c1 b2').partitionBy(new RangePartitioner(['b'], false)), 'c1 | b2'],
  ['sortBy', () => range(5).sortBy((x) => x % 2, false, 1), '1 3 0 2 4'],
  ['sortByKey', () => pairs('b1 a2 b3 a4').sortByKey(), 'a2 a4 | b1 b3'],
  ['sortByKey as in Java', () => pairs('a1 B2 A3').sortByKey((a, b) => a.localeCompare(b), false, 1), 'B2 A3 a1'],
  ['sorting within partitions', () => pairs('c1 d2 a3 b4').repartitionAndSortWithinPartitions(2), 'b4 d2 | a3 c1'],
  ['filterByRange', () => pairs('d1 c2 b3 a4').sortByKey().filterByRange('b', 'c'), 'b3 | c2'],
])('%s', async (_, make, expected) => {
  expect(await picture(make(context()))).toBe(expected);
});

describe('by key', () => {
  const left = () => pairs('a1 b2 a3');
  const right = () => pairs('a4 c5');
  const list = (all, value) => [...all, value];

  test.each([
    ['distinct', () => pairs('a1 a2 a1').distinct(), '[["a",1],["a",2]]'],
    ['intersection', () => pairs('a1 a1 b2').intersection(pairs('a1 a1 b3')), '[["a",1]]'],
    ['subtract', () => pairs('a1 a1 b2').subtract(pairs('b2 a2')), '[["a",1],["a",1]]'],
    ['subtractByKey', () => left().subtractByKey(right()), '[["b",2]]'],
    ['groupBy', () => range(5).groupBy((x) => x % 2), '[[0,[0,2,4]],[1,[1,3]]]'],
    ['groupByKey', () => left().groupByKey(), '[["a",[1,3]],["b",[2]]]'],
    ['reduceByKey', () => left().reduceByKey(plus), '[["a",4],["b",2]]'],
    ['foldByKey, with a zero per key and partition', () => left().foldByKey(10, plus), '[["a",24],["b",12]]'],
    ['aggregateByKey', () => left().aggregateByKey([], list, list), '[["a",[1,[3]]],["b",[2]]]'],
    ['combineByKey', () => left().combineByKey((x) => [x], list, list), '[["a",[1,[3]]],["b",[2]]]'],
    [
      'combineByKey after the shuffle',
      () => left().combineByKey(Array.of, list, list, 2, false),
      '[["a",[1,3]],["b",[2]]]',
    ],
    ['countApproxDistinctByKey', () => left().countApproxDistinctByKey(0.01), '[["a",2],["b",1]]'],
    ['join', () => left().join(right()), '[["a",[1,4]],["a",[3,4]]]'],
    ['cogroup', () => left().cogroup(right()), '[["a",[[1,3],[4]]],["b",[[2],[]]],["c",[[],[5]]]]'],
    ['groupWith a list', () => pairs('a1').groupWith([pairs('a2'), pairs('a3')]), '[["a",[[1],[2],[3]]]]'],
  ])('%s', async (_, make, expected) => {
    expect(await sorted(make())).toEqual(JSON.parse(expected));
  });

  test('outer joins leave a missing side undefined', async () => {
    const [both, onlyLeft, onlyRight] = [
      ['a', [1, 4]],
      ['b', [2, undefined]],
      ['c', [undefined, 5]],
    ];
    expect(await sorted(pairs('a1 b2').leftOuterJoin(right()))).toStrictEqual([both, onlyLeft]);
    expect(await sorted(pairs('a1 b2').rightOuterJoin(right()))).toStrictEqual([both, onlyRight]);
    expect(await sorted(pairs('a1 b2').fullOuterJoin(right()))).toStrictEqual([both, onlyLeft, onlyRight]);
  });
});

test('repartition spreads rows evenly, also from many small partitions', async () => {
  for (const rdd of [range(100, 1).repartition(4), range(100, 100).coalesce(4, true)]) {
    expect((await layoutOf(rdd)).map((part) => part.length)).toEqual([25, 25, 25, 25]);
  }
});

test("a subclass of Partitioner places keys, and is the result's partitioner", async () => {
  class Vowels extends Partitioner {
    numPartitions = 2;
    getPartition(key) {
      return 'aeiou'.includes(key) ? 0 : 1;
    }
  }
  const partitioner = new Vowels();
  const placed = pairs('b1 a2 e3').partitionBy(partitioner);
  expect(await picture(placed)).toBe('a2 e3 | b1');
  expect(placed.filter(Boolean).mapValues(String).partitioner).toBe(partitioner);
  expect(placed.map((row) => row).partitioner).toBeUndefined();
});

test("a sort's partitioner equals only itself, and places keys once a job has sampled them", async () => {
  const [one, other] = [pairs('a1 b2').sortByKey(), pairs('a1 b2').sortByKey()];
  expect([one.partitioner.equals(one.partitioner), one.partitioner.equals(other.partitioner)]).toEqual([true, false]);
  expect((await failureOf(() => one.partitioner.getPartition('a'))).code).toBe('BAD_PARTITION');
  await one.count();
  expect(['a', 'b'].map((key) => one.partitioner.getPartition(key))).toEqual([0, 1]);
});

test("hashCode is the JVM's", () => {
  const keys = [7, -1, 2 ** 32, 1.5, 'hello', true, false, null];
  expect(keys.map(hashCode)).toEqual([7, -1, 1, 1073217536, 99162322, 1231, 1237, 0]);
});

test('toDebugString shows the name, the steps and the shuffles', () => {
  const text = pairs('a1').reduceByKey(plus, 3).setName('totals').toDebugString();
  expect(text).toMatch(/^\(3\) reduceByKey .*totals[\s\S]*shuffle[\s\S]*\(2\) parallelize/);
});
