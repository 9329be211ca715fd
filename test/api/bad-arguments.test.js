import { createContext, HashPartitioner, RangePartitioner } from 'kindling-rdd';
import { describe, expect, test } from 'vitest';
import { useContext, withContext } from '../support/contexts.js';
import { actions, operators, PAIRS } from './catalogue.js';
import { failureOf, plus } from './helpers.js';

const context = useContext();
const pairs = () => context().parallelize(PAIRS, 2);

async function expectAdvice(call, operation) {
  const { code, message } = await failureOf(call);
  expect(code).toBe('BAD_ARGUMENT');
  expect(message).toMatch(new RegExp(`^${operation}\\(\\) got .*\\. Pass .+`));
}

describe.each([-1, 1.5, Number.NaN, Infinity, '2', null])('%o as a count', (count) => {
  test.each([
    ['coalesce'],
    ['repartition'],
    ['distinct'],
    ['partitionBy'],
    ['groupByKey'],
    ['reduceByKey', plus],
    ['sortBy', String, true],
    ['sortByKey', true],
    ['take'],
    ['top'],
    ['takeOrdered'],
    ['takeSample', false],
    ['treeReduce', plus],
    ['treeAggregate', 0, plus, plus],
    ['histogram'],
  ])('%s', (method, ...before) => expectAdvice(() => pairs()[method](...before, count), method));

  test('sources, partitioners and options', async () => {
    await expectAdvice(() => context().parallelize([1], count), 'parallelize');
    await expectAdvice(() => context().range(0, 1, 1, count), 'range');
    await expectAdvice(() => new HashPartitioner(count), 'HashPartitioner');
    await expectAdvice(() => pairs().mapAsync(String, { concurrency: count }), 'mapAsync');
    await expectAdvice(() => createContext({ parallelism: count }), 'createContext');
  });
});

const sparse = (...items) => Object.assign(new Array(items.length + 1), items);

test.each([
  ['repartition', 0],
  ['map', 'length'],
  ['reduce'],
  ['aggregate', 0, plus],
  ['combineByKey', String, plus],
  ['sample', false, 1.1],
  ['sample', true, -1],
  ['sample', true, Infinity],
  ['sample', 0.5],
  ['sample', false, Number.NaN],
  ['sample', false, 0.5, {}],
  ['randomSplit', []],
  ['randomSplit', [1, -1]],
  ['randomSplit', sparse(1)],
  ['sampleByKey', false, { 1: 0.5 }],
  ['sampleByKeyExact', false, new Map([[1, 2]])],
  ['sortBy', String, 'desc'],
  ['union', [1]],
  ['join', PAIRS],
  ['cogroup', sparse()],
  ['partitionBy'],
  ['partitionBy', { numPartitions: 2 }],
  ['pipe', 'grep x'],
  ['pipe', []],
  ['pipe', sparse('cat')],
  ['persist', 'FOREVER'],
  ['histogram', [1]],
  ['histogram', [2, 1]],
  ['histogram', sparse(1, 2)],
  ['histogram', 2 ** 40],
  ['countApproxDistinct', 0],
  ['collect', { singal: undefined }],
  ['collect', new AbortController().signal],
  ['count', { signal: true }],
  ['takeSample', false, 1, new Date(0)],
  ['min', new Intl.Collator()],
])('%s(%o, %o)', (method, ...args) =>
  expectAdvice(
    () =>
      pairs()
        .values()
        [method](...args),
    method,
  ),
);

test('bad sources and settings', async () => {
  await expectAdvice(() => context().parallelize(5), 'parallelize');
  await expectAdvice(() => context().range(5, undefined), 'range');
  await expectAdvice(() => context().range(0, 5, 0), 'range');
  await expectAdvice(() => context().union(pairs()), 'union');
  await expectAdvice(() => context().union(sparse(pairs())), 'union');
  await expectAdvice(() => context().fromAsync(5), 'fromAsync');
  await expectAdvice(() => context().accumulator([]), 'accumulator');
  await expectAdvice(() => new RangePartitioner([2, 1]), 'RangePartitioner');
  await expectAdvice(() => createContext({ memoryLimit: 'plenty' }), 'createContext');
  await expectAdvice(() => createContext({ threads: 2 }), 'createContext');
  await withContext({ inline: true }, (other) => expectAdvice(() => pairs().union(other.emptyRDD()), 'union'));
});

test.each([[7], ['ab'], [[1, 2, 3]], [null], [{ 0: 1, 1: 2, length: 2 }]])('%o is not a pair', async (row) => {
  const rdd = context().parallelize([[1, 1], row], 1);
  const methods = ['keys', 'values', 'mapValues', 'flatMapValues', 'partitionBy', 'groupByKey', 'reduceByKey'];
  const calls = [
    ...[...methods, 'foldByKey', 'sortByKey', 'join', 'sampleByKey'].map((name) => [
      name,
      () => operators[name](rdd).count(),
    ]),
    ...['lookup', 'countByKey', 'collectAsMap'].map((name) => [name, () => actions[name](rdd)]),
  ];
  for (const [name, call] of calls) {
    const { code, message } = await failureOf(call);
    expect([code, message]).toEqual(['NOT_A_PAIR', expect.stringContaining(`${name}() needs [key, value] pairs`)]);
  }
});

const later = async () => false;

test.each([
  ['NOT_ITERABLE', 'Return an array', (rdd) => rdd.flatMap(() => 5)],
  ['NOT_ITERABLE', 'Return an array', (rdd) => rdd.flatMapValues(() => undefined)],
  ['NOT_ITERABLE', 'Return an array', (rdd) => rdd.mapPartitions(() => {})],
  ['NOT_ITERABLE', 'mapAsync', (rdd) => rdd.flatMap(() => later())],
  ['ASYNC_FUNCTION', 'mapAsync', (rdd) => rdd.map(later)],
  ['ASYNC_FUNCTION', 'mapAsync', (rdd) => rdd.filter(later)],
  ['ASYNC_FUNCTION', 'mapAsync', (rdd) => rdd.filter(() => later())],
  ['NO_ORDER', 'compare', (rdd) => rdd.sortBy(([key]) => ({ key }))],
  ['NO_ORDER', 'compare', (rdd) => rdd.sortBy(([, value]) => (value === 2 ? 'two' : value))],
  ['NO_ORDER', 'negative number', (rdd) => rdd.sortByKey((a, b) => a > b)],
  ['BAD_KEY', 'cannot be a key', (rdd) => rdd.keyBy(() => Symbol.iterator).reduceByKey(plus)],
  ['BAD_PARTITION', 'from 0 to 1', (rdd) => rdd.partitionBy({ numPartitions: 2, getPartition: () => 2 })],
  ['ZIP_MISMATCH', 'partitions', (rdd) => rdd.zip(rdd.coalesce(1))],
  ['ZIP_MISMATCH', 'rows', (rdd) => rdd.zip(rdd.filter(([key]) => key === 1))],
  ['BAD_ARGUMENT', 'no fraction', (rdd) => rdd.sampleByKey(false, new Map())],
])('%s, mentioning "%s" (%#)', async (code, advice, make) => {
  expect(await failureOf(() => make(pairs()).count())).toMatchObject({
    code,
    message: expect.stringContaining(advice),
  });
});

test.each(['sum', 'mean', 'stats'])('%s refuses what is not a number', async (name) => {
  expect((await failureOf(() => context().parallelize([1, '2'])[name]())).code).toBe('NOT_A_NUMBER');
});

test('a stopped context says so', async () => {
  const rdd = await withContext({ inline: true }, (sc) => sc.range(0, 1));
  for (const call of [() => rdd.count(), () => rdd.context.parallelize([1])]) {
    expect((await failureOf(call)).code).toBe('CONTEXT_STOPPED');
  }
});
