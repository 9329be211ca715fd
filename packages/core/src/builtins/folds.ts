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

/**
 * Gathers candidates for the first `count` rows in an order. Whenever there are twice too many they are cut back by
 * a stable sort, and the last one left is the bar that later rows must pass.
 */
export function shortlist(env: BuiltinEnv, count: number, compare: Compare<unknown> | undefined, ascending: boolean) {
  const order = orderOf(compare, ascending);
  let full = false;
  return (best: [unknown][], row: unknown): [unknown][] => {
    if (full && order(row, best[count - 1][0]) >= 0) return best;
    // Boxed, since Array.prototype.sort moves `undefined` to the end without asking.
    if (best.push([env.copy(row)]) % 4096 === 0) env.checkRoom(best.length);
    if (best.length >= 2 * count) {
      best.sort((a, b) => order(a[0], b[0])).length = count;
      full = true;
    }
    return best;
  };
}

export function winners(_: BuiltinEnv, count: number, compare: Compare<unknown> | undefined, ascending: boolean) {
  const order = orderOf(compare, ascending);
  return (best: [unknown][]): unknown[] =>
    best
      .sort((a, b) => order(a[0], b[0]))
      .slice(0, count)
      .map(([row]) => row);
}
