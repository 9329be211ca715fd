// Loops hand pairs of numbers to a shuffle in bulk, which must make no difference.
import { deepStrictEqual } from 'node:assert';
import { describe, test } from 'vitest';
import { QUEUE_ROWS } from '../../dist/compiler/src/loops/sink.js';
import { useContext } from '../support/contexts.js';

const ODD_NUMBERS = [-0, 0.5, Number.NaN, 2 ** 31, -(2 ** 31), -(2 ** 40), Infinity];

/** Runs of number pairs around the queue's length, each ended by a pair that it cannot take. */
function pairsWithBreaks() {
  return [1, QUEUE_ROWS - 1, QUEUE_ROWS, QUEUE_ROWS + 1, 3 * QUEUE_ROWS].flatMap((length, run) => [
    ...Array.from({ length }, (_, i) => [
      run > 2 && i % 97 === 0 ? ODD_NUMBERS[i % 7] : ((i * 31) % 101) - 50,
      run > 3 && i % 89 === 0 ? ODD_NUMBERS[i % 7] : i,
    ]),
    [run, `break ${run}`],
  ]);
}

const context = useContext();

describe.each([1, 3, 4])('into %i partitions', (count) => {
  test.each([
    ['partitionBy', (rdd) => rdd.partitionBy(count), (box) => box[0]],
    ['sortByKey', (rdd) => rdd.sortByKey(false, count), (box) => box[0]],
    ['repartitionAndSortWithinPartitions', (rdd) => rdd.repartitionAndSortWithinPartitions(count), (box) => box[0]],
    ['groupByKey', (rdd) => rdd.groupByKey(count), (boxes) => boxes.map((box) => box[0])],
  ])('%s gives the same for numbers in bulk as for boxed ones, a row at a time', async (_, shuffle, unbox) => {
    const pairs = context().parallelize(pairsWithBreaks(), 2);
    const boxed = shuffle(pairs.mapValues((value) => [value])).mapValues(unbox);
    deepStrictEqual(await shuffle(pairs).glom().collect(), await boxed.glom().collect());
  });
});
