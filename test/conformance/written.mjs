// Cases written twice: once in JavaScript, once in Scala. Spark supplies the answers (record.mjs).
// compare: 'exact'; 'bag' (any order); 'partitions' (any order inside each partition); 'error'.
export const cases = [];
const add = (group) => (name, compare, js, scala) => cases.push({ name: `${group}: ${name}`, compare, js, scala });

const scalaOf = (value, nested) =>
  Array.isArray(value)
    ? `${nested ? '' : 'Seq'}(${value.map((item) => scalaOf(item, true)).join(', ')})`
    : JSON.stringify(value);
/** The same collection in both languages; inner arrays are Scala tuples. */
const data = (items, slices) => ({
  js: `sc.parallelize(${JSON.stringify(items)}, ${slices})`,
  scala: `sc.parallelize(${scalaOf(items)}, ${slices})`,
});
const upTo = (n, slices) =>
  data(
    Array.from({ length: n }, (_, i) => i + 1),
    slices,
  );
const on =
  (record) =>
  (name, compare, source, js, scala = js) =>
    record(name, compare, source.js + js, source.scala + scala);
const GLOM = '.glom().collect()';

const tutorial = on(add('tutorial'));
const words = data(
  ['hello', 'world', 'spark', 'hello', 'spark', 'hello', 'scala'].map((word) => [word, 1]),
  2,
);
const data2 = data(
  [
    [1, 2],
    [2, 3],
    [1, 3],
    [2, 5],
    [3, 6],
    [6, 2],
    [4, 1],
    [3, 8],
    [5, 1],
    [5, 9],
  ],
  2,
);
const data3 = data(
  [
    [1, 2],
    [2, 3],
    [1, 3],
    [2, 5],
    [5, 6],
    [6, 2],
    [4, 1],
    [2, 8],
    [1, 1],
    [5, 9],
  ],
  2,
);
const data4 = data(
  [
    ['aa', 2],
    ['cc', 3],
    ['aa', 3],
    ['bb', 5],
    ['aa', 6],
    ['cc', 2],
    ['dd', 1],
    ['aa', 8],
    ['bb', 1],
    ['cc', 9],
  ],
  2,
);
const abc = data(
  [
    [1, 'aaa'],
    [2, 'bbb'],
    [3, 'ccc'],
  ],
  3,
);
const ab = data(
  [
    ['a', 1],
    ['b', 5],
    ['a', 5],
    ['b', 2],
  ],
  2,
);
const bands = data(
  [
    ['<10', 6094308],
    ['<100', 234975],
    ['<20', 2286079],
    ['<200', 1336431],
  ],
  2,
);
const seven = data(
  [
    [1, 5],
    [2, 0],
    [4, 4],
    [3, 8],
    [5, 1],
    [6, 6],
    [7, 6],
  ],
  2,
);
const maxThenSum = ['(a, b) => Math.max(a, b), (a, b) => a + b', '(math.max(_, _), _ + _)'];

tutorial('map', 'exact', upTo(4, 2), `.map((x) => x * 2)${GLOM}`, `.map(_ * 2)${GLOM}`);
tutorial(
  'mapPartitions',
  'exact',
  upTo(4, 2),
  `.mapPartitions((items) => [...items].map((x) => x * 2))${GLOM}`,
  `.mapPartitions(_.map(_ * 2))${GLOM}`,
);
tutorial(
  'mapPartitionsWithIndex',
  'exact',
  upTo(4, 2),
  '.mapPartitionsWithIndex(function* (index, items) { for (const x of items) yield [index, x]; }).collect()',
  '.mapPartitionsWithIndex((i, it) => it.map((i, _))).collect()',
);
add('tutorial')(
  'flatMap',
  'exact',
  'sc.makeRDD([[1, 2], [3, 4], [5, 6], [7]], 2).flatMap((x) => x).collect()',
  'sc.makeRDD(List(List(1, 2), List(3, 4), List(5, 6), List(7)), 2).flatMap(x => x).collect()',
);
tutorial(
  'glom',
  'exact',
  upTo(4, 2),
  '.glom().map((part) => Math.max(...part)).collect()',
  '.glom().map(_.max).collect()',
);
tutorial('groupBy', 'exact', upTo(4, 2), `.groupBy((x) => x % 2)${GLOM}`, `.groupBy(_ % 2)${GLOM}`);
tutorial('sample of nothing', 'exact', upTo(6, 2), '.sample(false, 0, 1).collect()');
tutorial('sample of everything', 'exact', upTo(6, 2), '.sample(false, 1, 1).collect()');
tutorial('distinct', 'partitions', data([1, 2, 1, 5, 2, 9, 6, 1], 4), `.distinct(2)${GLOM}`);
for (const n of [1, 2, 3, 4, 9]) tutorial(`coalesce to ${n}`, 'exact', upTo(4, 4), `.coalesce(${n})${GLOM}`);
tutorial(
  'coalesce with a shuffle can grow',
  'exact',
  upTo(4, 2),
  '.coalesce(5, true).getNumPartitions()',
  '.coalesce(5, true).getNumPartitions',
);
tutorial('repartition keeps every element', 'bag', upTo(8, 4), '.repartition(8).collect()');
tutorial(
  'repartition is even',
  'exact',
  upTo(100, 1),
  '.repartition(4).glom().map((part) => part.length).collect()',
  '.repartition(4).glom().map(_.length).collect()',
);
tutorial('sortBy', 'exact', data([1, 2, 5, 3, 6, 2], 2), '.sortBy((x) => x).collect()', '.sortBy(x => x).collect()');
tutorial(
  'sortBy descending',
  'exact',
  data([1, 3, 2, 4, 6, 5], 2),
  '.sortBy((x) => x, false).collect()',
  '.sortBy(x => x, false).collect()',
);
tutorial(
  'sortBy a tuple',
  'exact',
  data(
    [
      [6, 2],
      [5, 3],
      [5, 2],
    ],
    2,
  ),
  '.sortBy((x) => x).collect()',
  '.sortBy(x => x).collect()',
);
tutorial(
  'sortBy keeps ties in order',
  'exact',
  upTo(4, 2),
  '.sortBy((x) => x % 3).collect()',
  '.sortBy(_ % 3).collect()',
);
tutorial(
  'keyBy then sortByKey',
  'exact',
  upTo(4, 2),
  '.keyBy((x) => x % 3).sortByKey().collect()',
  '.keyBy(_ % 3).sortByKey().collect()',
);
tutorial(
  'sortBy value',
  'exact',
  data(
    [
      ['a', 1],
      ['c', 3],
      ['b', 2],
      ['d', 4],
    ],
    2,
  ),
  '.sortBy(([, n]) => n).collect()',
  '.sortBy(_._2).collect()',
);
tutorial(
  'sortBy a parsed key',
  'exact',
  bands,
  '.sortBy(([band]) => Number(band.slice(1))).collect()',
  '.sortBy(_._1.drop(1).toInt).collect()',
);
add('tutorial')(
  'sortByKey with a comparator',
  'exact',
  `${bands.js}.sortByKey(true, 2, (a, b) => a.slice(1) - b.slice(1)).collect()`,
  `{ implicit val o: Ordering[String] = Ordering.Int.on[String](_.drop(1).toInt); ${bands.scala}.sortByKey(true, 2).collect() }`,
);
add('tutorial')(
  'sortByKey with a comparator, descending',
  'exact',
  `${bands.js}.sortByKey(false, 3, (a, b) => a.slice(1) - b.slice(1)).collect()`,
  `{ implicit val o: Ordering[String] = Ordering.Int.on[String](_.drop(1).toInt); ${bands.scala}.sortByKey(false, 3).collect() }`,
);
add('tutorial')(
  'sortByKey with the comparator first',
  'exact',
  `${bands.js}.sortByKey((a, b) => a.slice(1) - b.slice(1), false).collect()`,
  `{ implicit val o: Ordering[String] = Ordering.Int.on[String](_.drop(1).toInt); ${bands.scala}.sortByKey(false).collect() }`,
);
tutorial('sortByKey', 'exact', data2, '.sortByKey().collect()');
tutorial('sortByKey descending', 'exact', data2, '.sortByKey(false).collect()');
tutorial(
  'sortByKey keeps the partition count',
  'exact',
  data2,
  '.repartition(4).sortByKey().getNumPartitions()',
  '.repartition(4).sortByKey().getNumPartitions',
);
tutorial('partitionBy', 'exact', abc, `.partitionBy(new HashPartitioner(2))${GLOM}`);
add('tutorial')(
  'partitionBy a class of your own',
  'exact',
  `{ class Parity extends Partitioner { constructor(n) { super(); this.numPartitions = n; } getPartition(key) { return key % this.numPartitions; } } return ${abc.js}.partitionBy(new Parity(2))${GLOM}; }`,
  `${abc.scala}.partitionBy(new By(2, _.asInstanceOf[Int] % 2))${GLOM}`,
);
tutorial(
  'repartitionAndSortWithinPartitions',
  'exact',
  seven,
  `.repartitionAndSortWithinPartitions({ numPartitions: 2, getPartition: (key) => hashCode(String(key)) % 2 })${GLOM}`,
  `.repartitionAndSortWithinPartitions(new By(2, _.toString.hashCode % 2))${GLOM}`,
);
add('tutorial')(
  'repartitionAndSortWithinPartitions with a comparator',
  'exact',
  `${seven.js}.repartitionAndSortWithinPartitions(new HashPartitioner(2), (a, b) => b - a)${GLOM}`,
  `{ implicit val o: Ordering[Int] = Ordering.Int.reverse; ${seven.scala}.repartitionAndSortWithinPartitions(new HashPartitioner(2))${GLOM} }`,
);
tutorial('reduceByKey', 'partitions', words, `.reduceByKey((a, b) => a + b)${GLOM}`, `.reduceByKey(_ + _)${GLOM}`);
tutorial(
  'reduceByKey with a count',
  'partitions',
  words,
  `.reduceByKey((a, b) => a + b, 4)${GLOM}`,
  `.reduceByKey(_ + _, 4)${GLOM}`,
);
tutorial(
  'reduceByKey with a partitioner',
  'partitions',
  words,
  `.reduceByKey((a, b) => a + b, new HashPartitioner(3))${GLOM}`,
  `.reduceByKey(new HashPartitioner(3), _ + _)${GLOM}`,
);
tutorial('groupByKey', 'partitions', ab, `.groupByKey(2)${GLOM}`);
tutorial(
  'aggregateByKey with a partitioner',
  'partitions',
  data2,
  `.aggregateByKey(0, ${maxThenSum[0]}, new HashPartitioner(4))${GLOM}`,
  `.aggregateByKey(0, new HashPartitioner(4))${maxThenSum[1]}${GLOM}`,
);
tutorial(
  'aggregateByKey from 3',
  'partitions',
  data3,
  `.aggregateByKey(3, ${maxThenSum[0]}, 4)${GLOM}`,
  `.aggregateByKey(3, 4)${maxThenSum[1]}${GLOM}`,
);
tutorial(
  'aggregateByKey on strings',
  'partitions',
  data4,
  `.aggregateByKey(0, ${maxThenSum[0]})${GLOM}`,
  `.aggregateByKey(0)${maxThenSum[1]}${GLOM}`,
);
tutorial(
  'aggregateByKey, sum of maxima',
  'partitions',
  data(
    [
      ['a', 3],
      ['a', 2],
      ['c', 4],
      ['b', 3],
      ['c', 6],
      ['c', 8],
    ],
    2,
  ),
  `.aggregateByKey(0, ${maxThenSum[0]})${GLOM}`,
  `.aggregateByKey(0)${maxThenSum[1]}${GLOM}`,
);
tutorial(
  'foldByKey with a partitioner',
  'partitions',
  data2,
  `.foldByKey(0, (a, b) => a + b, new HashPartitioner(4))${GLOM}`,
  `.foldByKey(0, new HashPartitioner(4))(_ + _)${GLOM}`,
);
tutorial(
  'foldByKey adds its zero in each partition',
  'partitions',
  data(
    [
      [1, 1],
      [2, 3],
      [5, 9],
      [6, 2],
      [1, 4],
      [4, 1],
      [2, 5],
      [2, 8],
      [5, 6],
      [1, 2],
    ],
    4,
  ),
  `.foldByKey(2, (a, b) => a + b, 4)${GLOM}`,
  `.foldByKey(2, 4)(_ + _)${GLOM}`,
);
for (const zero of [0, 1])
  tutorial(
    `foldByKey product from ${zero}`,
    'partitions',
    data4,
    `.foldByKey(${zero}, (a, b) => a * b)${GLOM}`,
    `.foldByKey(${zero})(_ * _)${GLOM}`,
  );
const marks = data(
  [
    ['a', 88],
    ['b', 95],
    ['a', 91],
    ['b', 93],
    ['a', 95],
    ['b', 98],
  ],
  2,
);
const meanOfMarks =
  '.combineByKey((v: Int) => (v, 1), (c: (Int, Int), v: Int) => (c._1 + v, c._2 + 1), (c: (Int, Int), d: (Int, Int)) => (c._1 + d._1, c._2 + d._2)).mapValues(c => c._1.toDouble / c._2).collect()';
tutorial(
  'combineByKey average',
  'bag',
  marks,
  '.combineByKey((v) => [v, 1], ([s, n], v) => [s + v, n + 1], (c, d) => [c[0] + d[0], c[1] + d[1]]).mapValues(([s, n]) => s / n).collect()',
  meanOfMarks,
);
add('tutorial')(
  'combineByKey over class instances',
  'bag',
  `{ class Score { constructor(mark) { this.mark = mark; } points() { return this.mark; } } return sc.parallelize([['a', 88], ['b', 95], ['a', 91], ['b', 93], ['a', 95], ['b', 98]].map(([name, mark]) => [name, new Score(mark)]), 2).combineByKey((v) => [v.points(), 1], ([s, n], v) => [s + v.points(), n + 1], (c, d) => [c[0] + d[0], c[1] + d[1]]).mapValues(([s, n]) => s / n).collect(); }`,
  marks.scala + meanOfMarks,
);
tutorial(
  'mapValues',
  'exact',
  data(
    [
      [1, 'a'],
      [1, 'd'],
      [2, 'b'],
      [3, 'c'],
    ],
    2,
  ),
  `.mapValues((v) => v + '>>>>').collect()`,
  '.mapValues(_ + ">>>>").collect()',
);
const binary =
  (record) =>
  (name, compare, left, method, right, tail = GLOM, scalaTail = tail) =>
    record(
      name,
      compare,
      `${left.js}.${method}(${right.js})${tail}`,
      `${left.scala}.${method}(${right.scala})${scalaTail}`,
    );
binary(add('tutorial'))(
  'join',
  'partitions',
  data(
    [
      [1, 'a'],
      [2, 'b'],
      [3, 'c'],
    ],
    2,
  ),
  'join',
  data(
    [
      [1, 4],
      [2, 5],
      [4, 6],
    ],
    2,
  ),
);
binary(add('tutorial'))(
  'cogroup',
  'partitions',
  data(
    [
      [1, 'a'],
      [1, 'b'],
      [3, 'c'],
    ],
    2,
  ),
  'cogroup',
  data(
    [
      [1, 4],
      [2, 5],
      [3, 6],
    ],
    2,
  ),
);

const edge = on(add('edge'));
const edge2 = binary(add('edge'));
const none = { js: 'sc.parallelize([], 3)', scala: 'sc.parallelize(Seq.empty[Int], 3)' };
const noPairs = { js: 'sc.emptyRDD()', scala: 'sc.emptyRDD[(Int, Int)]' };
const keyed = (js, scala) => ({
  js: `sc.parallelize([${js}], 2).map((k) => [k, 1])`,
  scala: `sc.parallelize(Seq[Any](${scala}), 2).map(k => (k, 1))`,
});
const PLACE = `.partitionBy(new HashPartitioner(7))${GLOM}`;

edge('slices', 'exact', upTo(10, 3), GLOM);
edge('more slices than elements', 'exact', upTo(2, 5), GLOM);
edge('no slices', 'error', upTo(2, 0), '.collect()');
for (const args of ['0, 10, 3, 3', '10, 0, -4, 2', '1, 1, 1, 2', '0, 5, -1, 2'])
  add('edge')(`range(${args})`, 'exact', `sc.range(${args})${GLOM}`, `sc.range(${args})${GLOM}`);
add('edge')('range with step 0', 'error', 'sc.range(0, 5, 0, 2).collect()', 'sc.range(0, 5, 0, 2).collect()');
edge(
  'placement of integers',
  'exact',
  keyed('-1, -7, 0, 13, -2147483648, 2147483647', '-1, -7, 0, 13, Int.MinValue, Int.MaxValue'),
  PLACE,
);
edge(
  'placement of long integers',
  'exact',
  keyed(
    '2 ** 31, 2 ** 32, -(2 ** 40), 1700000000123, 2 ** 53 - 1',
    '2147483648L, 4294967296L, -1099511627776L, 1700000000123L, 9007199254740991L',
  ),
  PLACE,
);
edge(
  'placement of fractions',
  'exact',
  keyed('0.1, 1.5, -2.25, 1e300, NaN, Infinity', '0.1, 1.5, -2.25, 1e300, Double.NaN, Double.PositiveInfinity'),
  PLACE,
);
edge(
  'placement of strings',
  'exact',
  keyed(
    '"", "a", "polygenelubricants", "排序", "😀", "Aa", "BB"',
    '"", "a", "polygenelubricants", "排序", "😀", "Aa", "BB"',
  ),
  PLACE,
);
edge('placement of booleans and null', 'exact', keyed('true, false, null', 'true, false, null'), PLACE);
edge(
  'placement of tuples',
  'exact',
  keyed(
    '[1, 2], ["a", 1], [1, 2, 3], [[1, "x"], true], [null, -4]',
    '(1, 2), ("a", 1), (1, 2, 3), ((1, "x"), true), (null, -4)',
  ),
  PLACE,
);
edge(
  'keys are equal by value',
  'bag',
  keyed(
    '[1, "x"], [1, "x"], ["1", "x"], 1, "1", NaN, NaN, null, null, "Aa", "BB"',
    '(1, "x"), (1, "x"), ("1", "x"), 1, "1", Double.NaN, Double.NaN, null, null, "Aa", "BB"',
  ),
  '.reduceByKey((a, b) => a + b).collect()',
  '.reduceByKey(_ + _).collect()',
);
edge(
  'numbers sort as numbers',
  'exact',
  data([10, 9, -1, 100, -20, 2], 3),
  '.sortBy((x) => x).collect()',
  '.sortBy(x => x).collect()',
);
add('edge')(
  'NaN sorts last',
  'exact',
  'sc.parallelize([1.5, NaN, -Infinity, Infinity, -0.5], 2).sortBy((x) => x).collect()',
  'sc.parallelize(Seq(1.5, Double.NaN, Double.NegativeInfinity, Double.PositiveInfinity, -0.5), 2).sortBy(x => x)(Ordering.Double.TotalOrdering, implicitly).collect()',
);
edge(
  'strings sort by code unit',
  'exact',
  data(['b', 'B', 'ab', '', 'a', 'é', '～', '😀', 'abcdefghijklmnopz', 'abcdefghijklmnopa'], 3),
  '.sortBy((x) => x).collect()',
  '.sortBy(x => x).collect()',
);
edge('sorting nothing', 'exact', noPairs, '.sortByKey().collect()');
edge(
  'sorting into more partitions than keys',
  'exact',
  data(
    [
      [2, 1],
      [1, 2],
      [2, 3],
    ],
    2,
  ),
  '.sortByKey(true, 20).collect()',
);
edge('filterByRange', 'exact', data2, '.sortByKey(false, 3).filterByRange(2, 4).collect()');
edge(
  'fold uses its zero once more than there are partitions',
  'exact',
  upTo(4, 2),
  '.fold(10, (a, b) => a + b)',
  '.fold(10)(_ + _)',
);
edge(
  'aggregate',
  'exact',
  upTo(9, 4),
  '.aggregate([0, 0], (c, v) => [c[0] + v, c[1] + 1], (c, d) => [c[0] + d[0], c[1] + d[1]])',
  '.aggregate((0, 0))((c, v) => (c._1 + v, c._2 + 1), (c, d) => (c._1 + d._1, c._2 + d._2))',
);
edge(
  'treeAggregate',
  'exact',
  upTo(40, 10),
  '.treeAggregate(0, (c, v) => c + v, (c, d) => c + d, 3)',
  '.treeAggregate(0)(_ + _, _ + _, 3)',
);
edge('treeReduce', 'exact', upTo(40, 10), '.treeReduce((a, b) => a + b)', '.treeReduce(_ + _)');
edge(
  'keys do not share a mutable zero',
  'bag',
  data4,
  '.aggregateByKey([], (c, v) => { c.push(v); return c; }, (c, d) => { c.push(...d); return c; }).collect()',
  '.aggregateByKey(ArrayBuffer[Int]())(_ += _, _ ++= _).collect()',
);
edge(
  'combineByKey without map-side combining',
  'bag',
  data4,
  '.combineByKey((v) => 100 + v, (c, v) => c + v, (c, d) => c + d, new HashPartitioner(3), false).collect()',
  '.combineByKey((v: Int) => 100 + v, (c: Int, v: Int) => c + v, (c: Int, d: Int) => c + d, new HashPartitioner(3), false).collect()',
);
edge(
  'an equal partitioner skips the shuffle',
  'partitions',
  data4,
  `.partitionBy(new HashPartitioner(3)).foldByKey(100, (a, b) => a + b)${GLOM}`,
  `.partitionBy(new HashPartitioner(3)).foldByKey(100)(_ + _)${GLOM}`,
);
for (const action of ['first()', 'max()', 'min()']) edge(`${action} of nothing`, 'error', none, `.${action}`);
edge('reduce of nothing', 'error', none, '.reduce((a, b) => a + b)', '.reduce(_ + _)');
edge(
  'reduce skips empty partitions',
  'exact',
  upTo(20, 10),
  '.filter((x) => x < 3).reduce((a, b) => a + b)',
  '.filter(_ < 3).reduce(_ + _)',
);
edge('isEmpty looks past empty partitions', 'exact', upTo(1, 8), '.isEmpty()');
edge('isEmpty', 'exact', none, '.isEmpty()');
for (const n of [0, 3, 2147483638]) edge(`take(${n})`, 'exact', upTo(5, 9), `.take(${n})`);
edge(
  'take reads no more than it needs',
  'exact',
  upTo(100, 100),
  `.map((x) => { if (x === 100) throw new Error('read'); return x; }).take(2)`,
  '.map(x => { if (x == 100) sys.error("read"); x }).take(2)',
);
edge('top', 'exact', data([5, 10, 2, 10, 9], 3), '.top(3)');
edge('takeOrdered', 'exact', data([5, 10, 2, 2, 9], 3), '.takeOrdered(3)');
edge(
  'top with a comparator',
  'exact',
  data([5, 10, 2, 9], 3),
  '.top(2, (a, b) => b - a)',
  '.top(2)(Ordering.Int.reverse)',
);
edge('takeOrdered of nothing', 'exact', noPairs, '.takeOrdered(2)');
edge('takeSample of more than there is', 'bag', upTo(5, 2), '.takeSample(false, 9, 1)');
edge('countByValue', 'bag', data(['a', 'b', 'a'], 2), '.countByValue()');
edge('countByKey', 'bag', data4, '.countByKey()');
edge('collectAsMap keeps the last', 'bag', data4, '.collectAsMap()');
edge('reduceByKeyLocally', 'bag', data4, '.reduceByKeyLocally((a, b) => a + b)', '.reduceByKeyLocally(_ + _)');
edge('lookup', 'exact', data4, '.lookup("aa")');
edge('lookup after a sort', 'exact', data4, '.sortByKey().lookup("cc")');
edge('lookup of a missing key', 'exact', data4, '.partitionBy(new HashPartitioner(3)).lookup("zz")');
edge('zipWithIndex', 'exact', upTo(5, 7), `.zipWithIndex()${GLOM}`);
edge('zipWithUniqueId', 'exact', upTo(7, 3), `.zipWithUniqueId()${GLOM}`);
edge2('zip', 'exact', upTo(4, 2), 'zip', data(['a', 'b', 'c', 'd'], 2));
edge2('zip with other partition counts', 'error', upTo(4, 2), 'zip', upTo(4, 3));
edge2('zip with other sizes', 'error', upTo(4, 2), 'zip', upTo(5, 2));
add('edge')(
  'zipPartitions',
  'exact',
  `${upTo(4, 2).js}.zipPartitions(${upTo(7, 2).js}, (a, b) => [[[...a].length, [...b].length]]).collect()`,
  `${upTo(4, 2).scala}.zipPartitions(${upTo(7, 2).scala})((a, b) => Iterator((a.size, b.size))).collect()`,
);
edge2('cartesian', 'exact', upTo(3, 2), 'cartesian', data(['x', 'y', 'z'], 2));
edge2('subtract keeps duplicates', 'partitions', data([1, 1, 2, 2, 3], 2), 'subtract', data([2, 7], 5));
edge2('intersection drops duplicates', 'partitions', data([1, 1, 2, 2, 3], 2), 'intersection', data([1, 1, 2, 7], 3));
edge2(
  'subtractByKey',
  'partitions',
  data2,
  'subtractByKey',
  data(
    [
      [2, 'x'],
      [5, 'y'],
    ],
    5,
  ),
);
edge2('union', 'exact', upTo(3, 2), 'union', upTo(2, 3));
const hashed = (source, n) => ({
  js: `${source.js}.partitionBy(new HashPartitioner(${n}))`,
  scala: `${source.scala}.partitionBy(new HashPartitioner(${n}))`,
});
edge2('union of equal partitioners', 'exact', hashed(data2, 3), 'union', hashed(data3, 3));
for (const method of ['join', 'leftOuterJoin', 'rightOuterJoin', 'fullOuterJoin', 'cogroup']) {
  edge2(
    `${method} with duplicates`,
    'partitions',
    data(
      [
        ['k', 1],
        ['k', 2],
        ['l', 3],
      ],
      2,
    ),
    method,
    data(
      [
        ['k', 8],
        ['k', 9],
        ['m', 7],
      ],
      3,
    ),
  );
  edge2(`${method} with no partitions`, 'partitions', data([[1, 1]], 2), method, noPairs);
}
add('edge')(
  'cogroup of three',
  'partitions',
  `${data2.js}.cogroup([${data3.js}, ${abc.js}], 2)${GLOM}`,
  `${data2.scala}.cogroup(${data3.scala}, ${abc.scala}, 2)${GLOM}`,
);
for (const slices of [20, 150])
  edge2(
    `default partitioner against ${slices} slices`,
    'exact',
    hashed(data2, 10),
    'join',
    data([[1, 1]], slices),
    '.getNumPartitions()',
    '.getNumPartitions',
  );
edge(
  'flatMapValues',
  'exact',
  ab,
  '.flatMapValues((v) => (v > 2 ? [v, -v] : [])).collect()',
  '.flatMapValues(v => if (v > 2) Seq(v, -v) else Nil).collect()',
);
edge('keys', 'exact', ab, '.keys().collect()', '.keys.collect()');
edge('values', 'exact', ab, '.values().collect()', '.values.collect()');
edge(
  'sampleByKeyExact sizes',
  'bag',
  upTo(1000, 3),
  '.keyBy((x) => x % 2).sampleByKeyExact(false, new Map([[0, 0.1], [1, 0.25]]), 7).countByKey()',
  '.keyBy(_ % 2).sampleByKeyExact(false, Map(0 -> 0.1, 1 -> 0.25), 7).countByKey()',
);
for (const action of ['sum', 'mean', 'variance', 'stdev', 'sampleVariance', 'sampleStdev'])
  edge(action, 'exact', data([4, 8, 15, 16, 23, 42], 4), `.${action}()`);
edge('histogram by count', 'exact', data([1, 1, 1, 2, 3, 3], 2), '.histogram(4)');
edge('histogram of one value', 'exact', data([7, 7], 2), '.histogram(4)');
edge(
  'histogram by edges',
  'exact',
  data([0, 5, 10, 11, -1, 4], 2),
  '.histogram([0, 5, 10])',
  '.histogram(Array(0.0, 5.0, 10.0))',
);
edge('pipe', 'exact', data(['b', 'a', 'd', 'c'], 2), `.pipe(['sort'])${GLOM}`, `.pipe(Seq("sort"))${GLOM}`);
edge('pipe with a failing command', 'error', upTo(2, 1), `.pipe(['false']).collect()`, '.pipe(Seq("false")).collect()');
edge(
  'a partitioner out of range',
  'error',
  data2,
  '.partitionBy({ numPartitions: 2, getPartition: () => -1 }).collect()',
  '.partitionBy(new By(2, _ => -1)).collect()',
);
