// Threads and memory must change neither rows, nor their order, nor the last digit of a sum.
import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { build, describePipeline, expectToMatchModel, keyOf, pipelines } from '../support/model.js';
import { exactText } from './arbitraries.js';

const contexts = [
  { parallelism: 2 },
  { parallelism: 1, memoryLimit: 0 },
  { parallelism: 4, memoryLimit: '2MB' },
  { parallelism: 3, inline: true },
].map((options) => useContext(options));

/** Each partition's rows, boiled down where they are. */
const fingerprints = (rdd) =>
  rdd
    .mapPartitions((rows) => {
      const hash = createHash('sha1');
      let count = 0;
      for (const row of rows) {
        hash.update(JSON.stringify(row) ?? '');
        count++;
      }
      return [`${count} rows, ${hash.digest('hex')}`];
    })
    .collect();

async function expectTheSameEverywhere(run) {
  const [first, ...others] = await Promise.all(contexts.map((context) => run(context())));
  expect(others).toEqual(others.map(() => first));
  return first;
}

const plus = (a, b) => a + b;
/** Enough keys in each partition to overflow the least working memory several times. */
const wide = (sc, kind) => sc.range(0, 30_000, 1, 2).map((i) => [keyOf(kind, (i * 7919) % 11_003, i), 1 / (i + 1)]);
const skewed = (sc) => sc.range(0, 60_000, 1, 2).map((i) => [i % 3 === 0 ? i % 9001 : i % 2, Math.sqrt(i)]);
const append = (list, value) => {
  list.push(value);
  return list;
};

const jobs = {
  'sums by whole number': (sc) => wide(sc, 'int').reduceByKey(plus),
  'sums by object': (sc) => wide(sc, 'object').reduceByKey(plus, 1),
  'folds by string': (sc) => wide(sc, 'string').foldByKey(0.1, plus),
  'folds in place': (sc) => wide(sc, 'tuple').partitionBy(2).foldByKey(0.1, plus),
  'folds by double': (sc) => wide(sc, 'double').foldByKey(0.1, plus, 3),
  'growing combiners': (sc) => skewed(sc).aggregateByKey(['start'], append, (a, b) => a.concat(b)),
  groups: (sc) => wide(sc, 'string').groupByKey(1),
  'groups with hot keys': (sc) => skewed(sc).groupByKey(),
  'a join': (sc) => wide(sc, 'int').fullOuterJoin(wide(sc, 'int').filter(([, value]) => value > 1e-4)),
  'a join with hot keys': (sc) => skewed(sc).leftOuterJoin(sc.range(0, 6, 1, 2).keyBy((i) => i % 4)),
  'a join in place': (sc) => skewed(sc).partitionBy(2).cache().join(wide(sc, 'int').reduceByKey(plus)),
  'a subtraction': (sc) => skewed(sc).subtractByKey(sc.parallelize([[0, 0]], 1)),
  'a sort': (sc) => wide(sc, 'string').sortByKey(false, 3),
  'a sort with ties': (sc) => skewed(sc).sortByKey(true, 4, (a, b) => (a % 10) - (b % 10)),
  'a sample after a shuffle': (sc) => wide(sc, 'tuple').keys().distinct().sample(true, 0.5, 1).zipWithIndex(),
  'an exact sample': (sc) =>
    skewed(sc)
      .map(([key, value]) => [key % 2, value])
      .sampleByKeyExact(false, new Map([0, 1].map((key) => [key, 0.1])), 1),
  'a repartition after a shuffle': (sc) => wide(sc, 'int').groupByKey().repartition(3),
};

test.each(Object.keys(jobs))('%s', async (name) => {
  const partitions = await expectTheSameEverywhere((sc) => fingerprints(jobs[name](sc)));
  expect(partitions.some((text) => !text.startsWith('0 rows'))).toBe(true);
});

test('actions on floating-point numbers', async () => {
  await expectTheSameEverywhere((sc) => {
    const sums = wide(sc, 'int').reduceByKey(plus, 9).values();
    return Promise.all([
      sums.sum(),
      sums.stats(),
      sums.reduce(plus),
      sums.treeAggregate(0, plus, plus, 3),
      sums.takeSample(false, 5, 1),
      sums.countApproxDistinct(),
    ]);
  });
});

const random = [
  ...fc.sample(pipelines({ minRows: 8000, scale: 3, maxSteps: 4 }), { seed: 1, numRuns: 5 }),
  ...fc.sample(pipelines({ scale: 0.1 }), { seed: 2, numRuns: 15 }),
];

test.each(random.map((pipeline) => [describePipeline(pipeline), pipeline]))('%s', async (_, pipeline) => {
  let checked = false;
  await expectTheSameEverywhere(async (sc) => {
    const partitions = await build(sc, pipeline).glom().collect();
    if (!checked) expectToMatchModel(partitions.flat(), pipeline);
    checked = true;
    return partitions.map((rows) => createHash('sha1').update(exactText(rows)).digest('hex'));
  });
});
