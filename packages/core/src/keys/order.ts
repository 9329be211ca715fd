import { KindlingError, show } from '#base/errors.js';
import { compareInstances } from './instance-order.js';

/** Negative if `a` comes first, positive if `b` does, and 0 for a tie. */
export type Compare<T> = (a: T, b: T) => number;

/**
 * The default order: numbers by value with `NaN` last, strings by UTF-16 code unit, Dates by time, arrays field by
 * field, `false` before `true`, bytes as unsigned numbers, and `null` and `undefined` before all else. Instances of one
 * class go by the order that it gives them.
 */
export function compareKeys(a: unknown, b: unknown): number {
  if (typeof a === 'number' && typeof b === 'number') return compareNumbers(a, b);
  if (typeof a === 'string' && typeof b === 'string') return a === b ? 0 : a < b ? -1 : 1;
  if (Array.isArray(a) && Array.isArray(b)) {
    const shared = Math.min(a.length, b.length);
    for (let i = 0; i < shared; i++) {
      const order = compareKeys(a[i], b[i]);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  }
  if (isMissing(a) || isMissing(b)) return Number(isMissing(b)) - Number(isMissing(a));
  if (a instanceof Date && b instanceof Date) return compareNumbers(a.getTime(), b.getTime());
  if (isNumeric(a) && isNumeric(b)) return compareNumbers(a, b);
  if (typeof a === 'boolean' && typeof b === 'boolean') return Number(a) - Number(b);
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b);
  const order = typeof a === 'object' && typeof b === 'object' ? compareInstances(a!, b!, compareKeys) : undefined;
  if (order !== undefined) return order;
  throw new KindlingError(
    'NO_ORDER',
    `${a === b ? `Keys such as ${show(a)}` : `${show(a)} and ${show(b)}`} have no default order. Pass a compare function, (a, b) => number, ` +
      'or order by numbers, strings, Dates or arrays of those, all of one type.',
  );
}

const isMissing = (key: unknown): boolean => key === null || key === undefined;
const isNumeric = (key: unknown): key is number | bigint => typeof key === 'number' || typeof key === 'bigint';

function compareNumbers(a: number | bigint, b: number | bigint): number {
  return a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

/** The order to use: the user's `compare` with its results checked, or the default; reversed unless `ascending`. */
export function orderOf(compare: Compare<never> | undefined, ascending = true): Compare<unknown> {
  const order = compare === undefined ? compareKeys : checked(compare as Compare<unknown>);
  return ascending ? order : (a, b) => order(b, a);
}

function checked(compare: Compare<unknown>): Compare<unknown> {
  return (a, b) => {
    const order: unknown = compare(a, b);
    if (typeof order === 'number' && !Number.isNaN(order)) return order;
    // `a - b` gives a BigInt for BigInts, and NaN for two equal infinities.
    if (typeof order === 'bigint') return Number(order);
    if (typeof order === 'number' && hasSameInfinity(a, b, 0)) return 0;
    throw new KindlingError(
      'NO_ORDER',
      `The compare function returned ${show(order)} for ${show(a)} and ${show(b)}. ` +
        'Return a negative number if the first comes first, a positive one if the second does, and 0 for a tie.',
    );
  };
}

function hasSameInfinity(a: unknown, b: unknown, depth: number): boolean {
  if (typeof a === 'number') return a === b && !Number.isFinite(a);
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null || depth > 3) return false;
  return Object.entries(a).some(([name, field]) => hasSameInfinity(field, Reflect.get(b, name), depth + 1));
}

/** The number of sorted `bounds` that come strictly before `key`, so a key equal to a bound is in the earlier range. */
export function rangeIndex(bounds: readonly unknown[], key: unknown, order: Compare<unknown>): number {
  let low = 0;
  let high = bounds.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (order(bounds[middle], key) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}
