// Builtins that find the first `count` rows in an order, ties in source order, while holding at most twice as many.
// Once a list of candidates has `count` rows, those are sorted, and the last of them is the bar that later rows must pass.
import { type Compare, orderOf } from '../keys/order.js';
import type { BuiltinEnv } from './env.js';

type Order = Compare<unknown>;

const ROWS_PER_ROOM_CHECK = 4096;
/** Up to this many rows, moving a row into its place is quicker than a call of `sort`. */
const MAX_INSERTED_ROWS = 16;

/** Sorts a list in place and keeps its first `count` rows. */
function cutBack(list: unknown[], count: number, order: Order): unknown[] {
  // Array.prototype.sort moves `undefined` to the end without asking.
  if (list.includes(undefined)) {
    const boxes = list.map((row) => [row]).sort((a, b) => order(a[0], b[0]));
    for (const [i, [row]] of boxes.entries()) list[i] = row;
  } else list.sort(order);
  if (list.length > count) list.length = count;
  return list;
}

/** `keep` gives the row to hold on to. */
function adder(env: BuiltinEnv, count: number, order: Order, keep: (row: unknown) => unknown) {
  return (list: unknown[], row: unknown): unknown[] => {
    if (count === 0 || (list.length >= count && order(row, list[count - 1]) >= 0)) return list;
    if (count <= MAX_INSERTED_ROWS) {
      let at = Math.min(list.length, count - 1);
      for (; at > 0 && order(row, list[at - 1]) < 0; at--) list[at] = list[at - 1];
      list[at] = keep(row);
      return list;
    }
    if (list.push(keep(row)) % ROWS_PER_ROOM_CHECK === 0) env.checkRoom(list.length);
    return list.length % count === 0 ? cutBack(list, count, order) : list;
  };
}

export const firstCandidate = () => (row: unknown) => [row];

export const addCandidate = (env: BuiltinEnv, count: number, compare: Order | undefined, ascending: boolean) =>
  adder(env, count, orderOf(compare, ascending), (row) => env.copy(row));

export function mergeCandidates(env: BuiltinEnv, count: number, compare: Order | undefined, ascending: boolean) {
  const add = adder(env, count, orderOf(compare, ascending), (row) => row);
  return (earlier: unknown[], later: unknown[]): unknown[] => {
    for (const row of later) add(earlier, row);
    return earlier;
  };
}

export function bestCandidates(_: BuiltinEnv, count: number, compare: Order | undefined, ascending: boolean) {
  const order = orderOf(compare, ascending);
  return (list: unknown[]): unknown[] =>
    count <= MAX_INSERTED_ROWS && list.length <= count ? list : cutBack(list, count, order);
}
