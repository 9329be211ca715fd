import { createContext, type RDD } from 'kindling-rdd';

const sc = createContext();
declare const words: RDD<string>;
declare const lists: RDD<number[]>;
declare const triples: RDD<[string, number, number]>;
declare const pairs: RDD<[string, number]>;
declare const byNumber: RDD<[number, number]>;

// @ts-expect-error Strings are not pairs.
words.groupByKey();
// @ts-expect-error Nor are lists.
lists.keys();
// @ts-expect-error Nor triples.
triples.sortByKey();
// @ts-expect-error The other side must be pairs too.
pairs.join(words);
// @ts-expect-error Keys of different types never match.
pairs.join(byNumber);
// @ts-expect-error Nor in a cogroup.
pairs.cogroup([byNumber]);
// @ts-expect-error Nor in a look-up.
pairs.lookup(1);
// @ts-expect-error A merge must give the type of the values.
pairs.reduceByKey((a, b) => `${a}${b}`);
// @ts-expect-error So must a zero.
pairs.foldByKey('', (a, b) => a + b);
// @ts-expect-error A side of an outer join may be missing.
pairs.leftOuterJoin(pairs).mapValues(([a, b]) => a + b);
// @ts-expect-error Only numbers have a sum.
words.sum();
// @ts-expect-error flatMap needs an iterable.
words.flatMap((word) => word.length);
// @ts-expect-error A comparison gives a number.
words.top(1, (a, b) => a < b);
// @ts-expect-error The partitioner is for other keys.
pairs.partitionBy({ numPartitions: 2, getPartition: (key: number) => key % 2 });
// @ts-expect-error There is no such level.
words.persist('FOREVER');
// @ts-expect-error A list needs a merge function.
sc.accumulator([]);
// @ts-expect-error An accumulator is changed by add().
sc.accumulator(0).value = 1;
// @ts-expect-error There is no such option.
createContext({ threads: 2 });
// @ts-expect-error The column contradicts the row's type.
sc.csvFile<{ price: number }>('a', { columns: { price: 'date' } });
// @ts-expect-error There is no such type of column.
sc.csvFile('a', { columns: { price: 'float' } });
// @ts-expect-error A column without a type holds strings, which have no sum.
sc.csvFile('a')
  .map((row) => row.price)
  .sum();
// @ts-expect-error BigInts have a sum, but no mean.
words.map(BigInt).mean();
// @ts-expect-error Strings are not pairs.
words.topByKey(1);
// @ts-expect-error A partition is no array.
words.mapPartitions((rows) => [rows.filter(Boolean).length]);
// @ts-expect-error A partitioner needs its count.
pairs.partitionBy({ getPartition: () => 0 });
