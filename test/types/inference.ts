import {
  type Accumulator,
  type Broadcast,
  createContext,
  HashPartitioner,
  RangePartitioner,
  type RDD,
} from 'kindling-rdd';
import { typeOf } from './exact.js';

await using sc = createContext();
const words = sc.parallelize(['a', 'b']);
const numbers = sc.range(0, 9);
const pairs = words.map((word) => [word, 1]);
const flags = words.map((word) => [word, true]);

// Pairs need no cast, and come out widened and mutable.
typeOf(words).is<RDD<string>>();
typeOf(pairs).is<RDD<[string, number]>>();
typeOf(flags).is<RDD<[string, boolean]>>();
typeOf(words.map(() => 1)).is<RDD<number>>();
typeOf(words.map((word) => ({ word, count: 1 }))).is<RDD<{ word: string; count: number }>>();
typeOf(words.map((word) => [word, [word.length]])).is<RDD<[string, number[]]>>();
typeOf(words.map((word) => [word, { count: 1 }])).is<RDD<[string, { count: number }]>>();
typeOf(words.map((word) => word.split(''))).is<RDD<string[]>>();
typeOf(words.map((word): unknown => word)).is<RDD<unknown>>();
typeOf(words.flatMap((word) => [[word, 1]])).is<RDD<[string, number]>>();
typeOf(words.flatMap((word) => [word, word])).is<RDD<string>>();
typeOf(words.flatMap((line) => line.split(' ').map((word) => [word, 1]))).is<RDD<[string, number]>>();
typeOf(words.flatMap((word) => (word ? [[word, 1]] : []))).is<RDD<[string, number]>>();
typeOf(words.keyBy((word) => [word, 1])).is<RDD<[[string, number], string]>>();
typeOf(pairs.mapValues((count) => [count, 1])).is<RDD<[string, [number, number]]>>();
typeOf(pairs.flatMapValues((count) => [String(count)])).is<RDD<[string, string]>>();
typeOf(sc.parallelize([1, null]).filter((x) => x !== null)).is<RDD<number>>();
typeOf(
  sc.parallelize([
    ['a', 1],
    ['b', 2],
  ]),
).is<RDD<[string, number]>>();
typeOf(sc.parallelize(new Map([['a', 1]]))).is<RDD<[string, number]>>();
typeOf(sc.parallelize(Object.entries({ a: 1 }))).is<RDD<[string, number]>>();
typeOf(await sc.fromAsync(words)).is<RDD<string>>();
typeOf(await sc.fromAsync([['a', 1]])).is<RDD<[string, number]>>();
typeOf(words.map((word) => [word, word.length] as const).reduceByKey(Math.max)).is<RDD<[string, number]>>();

// Asynchronous functions
typeOf(words.mapAsync(async (word) => [word, 1])).is<RDD<[string, number]>>();
typeOf(words.mapPartitions(async (rows) => [...rows])).is<RDD<string>>();
typeOf(words.mapPartitions(async (rows) => [[[...rows].join(), 1]])).is<RDD<[string, number]>>();
typeOf(
  words.mapPartitions(async function* (rows) {
    for (const word of rows) yield [word, 1];
  }),
).is<RDD<[string, number]>>();
typeOf(
  words.mapPartitionsWithIndex(function* (index, rows) {
    for (const word of rows) yield [index, word];
  }),
).is<RDD<[number, string]>>();
for await (const pair of pairs) typeOf(pair).is<[string, number]>();

// Aggregating
typeOf(pairs.reduceByKey((a, b) => a + b)).is<RDD<[string, number]>>();
typeOf(pairs.mapValues((n) => [n, 1]).reduceByKey((a, b) => [a[0] + b[0], a[1] + b[1]])).is<
  RDD<[string, [number, number]]>
>();
typeOf(words.map((word) => [word, [word]]).reduceByKey((a, b) => a.concat(b))).is<RDD<[string, string[]]>>();
typeOf(pairs.foldByKey(0, (a, b) => a + b)).is<RDD<[string, number]>>();
typeOf(pairs.groupByKey(new HashPartitioner(2))).is<RDD<[string, number[]]>>();
typeOf(pairs.partitionBy(new RangePartitioner(['m']))).is<RDD<[string, number]>>();
typeOf(numbers.groupBy((n) => n % 2 === 0)).is<RDD<[boolean, number[]]>>();
typeOf(
  pairs.aggregateByKey(
    0,
    (sum, n) => sum + n,
    (a, b) => a + b,
  ),
).is<RDD<[string, number]>>();
typeOf(
  pairs.aggregateByKey(
    new Set<number>(),
    (set, n) => set.add(n),
    (a, b) => new Set([...a, ...b]),
  ),
).is<RDD<[string, Set<number>]>>();
typeOf(
  pairs.combineByKey(
    (n) => [n, 1],
    ([sum, count], n) => [sum + n, count + 1],
    (a, b) => [a[0] + b[0], a[1] + b[1]],
  ),
).is<RDD<[string, [number, number]]>>();
typeOf(
  pairs.combineByKey(
    (n) => [n],
    (list, n) => [...list, n],
    (a, b) => a.concat(b),
  ),
).is<RDD<[string, number[]]>>();
typeOf(
  await numbers.aggregate(
    [0, 0],
    ([sum, count], n) => [sum + n, count + 1],
    (a, b) => [a[0] + b[0], a[1] + b[1]],
  ),
).is<[number, number]>();
typeOf(
  await words.treeAggregate(
    0,
    (sum, word) => sum + word.length,
    (a, b) => a + b,
  ),
).is<number>();

typeOf(pairs.mapValues((n) => [n]).reduceByKey((a, b) => a.concat(b))).is<RDD<[string, number[]]>>();
typeOf(pairs.mapValues(() => 1)).is<RDD<[string, number]>>();
typeOf(words.keyBy(String).mapValues((text) => JSON.parse(text))).is<RDD<[string, ReturnType<typeof JSON.parse>]>>();
typeOf(pairs.mapValues((n) => [n, 1]).foldByKey([0, 0], (a, b) => [a[0] + b[0], a[1] + b[1]])).is<
  RDD<[string, [number, number]]>
>();
typeOf(
  pairs.combineByKey(
    () => 1,
    (count) => count + 1,
    (a, b) => a + b,
  ),
).is<RDD<[string, number]>>();
typeOf(
  await words.aggregate(
    '',
    (text, word) => text + word,
    (a, b) => a + b,
  ),
).is<string>();
typeOf(
  await words.aggregate(
    { count: 0 },
    ({ count }) => ({ count: count + 1 }),
    (a, b) => ({ count: a.count + b.count }),
  ),
).is<{ count: number }>();
typeOf(
  await pairs
    .keyBy((pair) => pair)
    .filterByRange(['a', 0], ['b', 0])
    .lookup(['a', 1]),
).is<[string, number][]>();
typeOf(pairs.join(flags, new HashPartitioner(2)).keys()).is<RDD<string>>();

// Two or more RDDs
typeOf(pairs.join(flags)).is<RDD<[string, [number, boolean]]>>();
typeOf(pairs.leftOuterJoin(flags)).is<RDD<[string, [number, boolean | undefined]]>>();
typeOf(pairs.rightOuterJoin(flags)).is<RDD<[string, [number | undefined, boolean]]>>();
typeOf(pairs.fullOuterJoin(flags)).is<RDD<[string, [number | undefined, boolean | undefined]]>>();
typeOf(pairs.cogroup(flags)).is<RDD<[string, [number[], boolean[]]]>>();
typeOf(pairs.cogroup([flags, pairs])).is<RDD<[string, [number[], boolean[], number[]]]>>();
typeOf(words.union(numbers)).is<RDD<string | number>>();
typeOf(words.union(sc.emptyRDD())).is<RDD<string>>();
typeOf(words.zip(numbers)).is<RDD<[string, number]>>();

// Actions and shared values
typeOf(await pairs.sortBy(([, count]) => count, false).take(1)).is<[string, number][]>();
typeOf(await pairs.sortByKey((a, b) => a.localeCompare(b)).collectAsMap()).is<Map<string, number>>();
typeOf(await pairs.countByValue()).is<Map<[string, number], number>>();
typeOf(await pairs.lookup('a')).is<number[]>();
typeOf(await words.top(1, { signal: AbortSignal.abort() })).is<string[]>();
typeOf(await words.max((a, b) => a.length - b.length)).is<string>();
typeOf(await numbers.histogram(2)).is<[number[], number[]]>();
typeOf(await numbers.histogram([0, 1])).is<number[]>();
typeOf(sc.accumulator(0)).is<Accumulator<number>>();
typeOf(sc.accumulator<string[]>([], (a, b) => a.concat(b))).is<Accumulator<string[]>>();
typeOf(sc.broadcast({ limit: 1 })).is<Broadcast<{ limit: number }>>();

// Generic code
export const tally = <K>(keys: RDD<K>): RDD<[K, number]> => keys.map((key) => [key, 1]).reduceByKey((a, b) => a + b);
export const project = <T, U>(rdd: RDD<T>, f: (row: T) => U): RDD<U> => rdd.map(f);
export const same = <K, V>(rdd: RDD<[K, V]>): RDD<[K, V]> => rdd.mapValues((value) => value);
export const firsts = <K, V>(rdd: RDD<[K, V]>): RDD<[K, V]> => rdd.reduceByKey((a) => a);
export const opaque = (rdd: RDD<[string, unknown]>): RDD<[string, unknown]> => rdd.reduceByKey((a) => a);
export const combined = <K, V, C>(
  rdd: RDD<[K, V]>,
  create: (value: V) => C,
  merge: (a: C, b: C | V) => C,
): RDD<[K, C]> => rdd.combineByKey(create, merge, merge);
export const widened: RDD<string | number> = words;

// A reader gives pairs only with withPath.
typeOf(sc.textFile('a', { withPath: true })).is<RDD<[string, string]>>();
typeOf(sc.textFile('a', { withPath: false })).is<RDD<string>>();
typeOf(sc.csvFile('a', { withPath: true, columns: { n: 'number' } }).map(([, row]) => row.n)).is<RDD<number | null>>();

// A CSV file's rows, by its columns or by a type of the user's
interface Sale {
  city: string;
  size: 'small' | 'large';
  price: number;
  day?: Date | null;
}
const sales = sc.csvFile<Sale>('a', { columns: { price: 'number', day: 'date', size: 'string', other: 'bigint' } });
typeOf(sales).is<RDD<Sale>>();
typeOf(sc.csvFile<{ city: string }>('a')).is<RDD<{ city: string }>>();
typeOf(sc.csvFile<Record<string, string>>('a', 4)).is<RDD<Record<string, string>>>();
typeOf(sc.csvFile<Sale>('a', { withPath: true, columns: { price: 'number' } })).is<RDD<[string, Sale]>>();
typeOf(sc.csvFile<{ n: 'number' }>('a', { columns: { n: 'number' } }).map((row) => row.n)).is<RDD<number | null>>();
const typed = sc.csvFile('a', { columns: { price: 'number', id: 'bigint' } });
typeOf(await typed.map((row) => row.price).sum()).is<number>();
typeOf(await typed.map((row) => row.price).mean()).is<number>();
typeOf(await typed.map((row) => row.id).sum()).is<bigint>();

typeOf(sc.range(9)).is<RDD<number>>();
typeOf(sales.distinctBy((sale) => [sale.city, sale.price], 4)).is<RDD<Sale>>();
typeOf(sales.keyBy((sale) => sale.city).topByKey(3, (a, b) => a.price - b.price)).is<RDD<[string, Sale[]]>>();
typeOf(sales.show(5, { signal: AbortSignal.abort() })).is<Promise<void>>();
typeOf(words.forEach(async (word) => word.length)).is<Promise<void>>();
typeOf(words.pipe(['grep', 'a'], { exitCodes: [0, 1] })).is<RDD<string>>();

// A partitioner that is written in the call
typeOf(
  pairs.partitionBy({
    numPartitions: 4,
    getPartition(key) {
      typeOf(this.numPartitions).is<number>();
      return key.length % this.numPartitions;
    },
  }),
).is<RDD<[string, number]>>();
pairs.reduceByKey(Math.max, {
  numPartitions: 2,
  middle: 'm',
  getPartition(key) {
    return key < this.middle ? 0 : this.numPartitions - 1;
  },
});

// Iterator helpers, which this project's `lib` does not have
typeOf(words.mapPartitions((rows) => rows.map((word) => [word, 1]))).is<RDD<[string, number]>>();
typeOf(words.mapPartitions((rows) => rows.drop(1).flatMap((line, i) => [[line, i]]))).is<RDD<[string, number]>>();
typeOf(typed.mapPartitions((rows) => rows.map((row) => row.price).filter((n) => n !== null))).is<RDD<number>>();
typeOf(words.mapPartitionsWithIndex((_, rows) => [rows.reduce((n, word) => n + word.length, 0)])).is<RDD<number>>();
typeOf(words.zipPartitions(numbers, (_, others) => others.take(2).toArray())).is<RDD<number>>();
typeOf(words.mapPartitions((rows: IterableIterator<string>) => rows)).is<RDD<string>>();
await words.foreachPartition((rows) => rows.forEach((word) => void word.length));
