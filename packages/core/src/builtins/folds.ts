// Builtins that fold rows into one value.
import { type Compare, orderOf } from '../keys/order.js';
import type { BuiltinEnv } from './env.js';

type Merge = (state: unknown, row: unknown) => unknown;

export const copiesOf = (env: BuiltinEnv, zero: unknown) => () => env.copy(zero);

/** Starts a key's combiner from its own copy of the zero. */
export const fromZero = (env: BuiltinEnv, zero: unknown, add: Merge) => (first: unknown) => add(env.copy(zero), first);

export const keepFirst = () => (first: unknown) => first;

export const plus = () => (a: number, b: number) => a + b;

export const visit = (_: BuiltinEnv, f: (row: unknown) => unknown) => (_state: unknown, row: unknown) => f(row);

export const emptyList = () => (): unknown[] => [];

export const append =
  (env: BuiltinEnv) =>
  (rows: unknown[], row: unknown): unknown[] => {
    if (rows.push(env.copy(row)) % 4096 === 0) env.checkRoom(rows.length);
    return rows;
  };

/** The earlier of two rows in an order; the first on a tie. */
export function least(_: BuiltinEnv, compare: Compare<unknown> | undefined, ascending: boolean): Merge {
  const order = orderOf(compare, ascending);
  return (a, b) => (order(b, a) < 0 ? b : a);
}
