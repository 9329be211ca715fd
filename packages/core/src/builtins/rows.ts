// Builtins that reshape, pick and pair up rows.
import { KindlingError } from '#base/errors.js';
import { keysEqual } from '../keys/equality.js';
import { type Compare, compareKeys, orderOf } from '../keys/order.js';
import { asPair } from '../rows/row-errors.js';
import type { BuiltinEnv, Rows } from './env.js';

/** One function for all tasks, so that a loop that has inlined it stays valid. */
const itself = (row: unknown): unknown => row;

export const identity = () => itself;

export const constant = (_: BuiltinEnv, value: unknown) => () => value;

/** Makes a row the key of a pair. */
export const asKey = (_: BuiltinEnv, value: unknown) => (row: unknown) => [row, value];

export const checkedPair = (env: BuiltinEnv) => (row: unknown) => asPair(env.operation, row);

/** Refuses the rows that a sort would refuse, even where there is nothing to compare them with. */
export function sortablePair(env: BuiltinEnv, isNatural: boolean) {
  return (row: unknown): unknown => {
    const [key] = asPair(env.operation, row);
    if (isNatural && typeof key === 'object') compareKeys(key, key);
    return row;
  };
}

export function byKey(_: BuiltinEnv, compare: Compare<unknown> | undefined): Compare<[unknown, unknown]> {
  const order = orderOf(compare);
  return (a, b) => order(a[0], b[0]);
}

export const hasKey = (env: BuiltinEnv, key: unknown) => (row: unknown) =>
  keysEqual(asPair(env.operation, row)[0], key);

export function hasKeyBetween(env: BuiltinEnv, lower: unknown, upper: unknown, compare: Compare<unknown> | undefined) {
  const order = orderOf(compare);
  return (row: unknown): boolean => {
    const [key] = asPair(env.operation, row);
    return order(lower, key) <= 0 && order(key, upper) <= 0;
  };
}

export function withUniqueId(env: BuiltinEnv, partitions: number) {
  let seen = 0;
  return (row: unknown): unknown => [row, seen++ * partitions + env.partition];
}

export const withPartitionIndex = (env: BuiltinEnv, f: (index: number, rows: Rows) => unknown) => (rows: Rows) =>
  f(env.partition, rows);

export const zipped = (env: BuiltinEnv) =>
  function* (left: Rows, right: Rows): Rows {
    for (let seen = 0; ; seen++) {
      const [a, b] = [left.next(), right.next()];
      if (a.done && b.done) return;
      if (a.done || b.done) {
        throw new KindlingError(
          'ZIP_MISMATCH',
          `zip() needs equally many rows on both sides of each partition, but in partition ${env.partition} the ` +
            `${a.done ? 'first' : 'second'} RDD ended after ${seen}. Use zipWithIndex() on both and join() instead.`,
        );
      }
      yield [a.value, b.value];
    }
  };
