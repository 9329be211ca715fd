/** Two things about captured variables that are allowed, but seldom meant: changing one, and carrying a large one. */
import { types } from 'node:util';
import { warnOnce } from '#base/warnings.js';
import { isUserScript } from '../inspection/packages.js';
import type { Change } from '../source/analysis.js';
import type { Closure } from './closure.js';

/** From this size on, the report calls a capture large. */
export const LARGE_CAPTURE_BYTES = 256 << 10;

const isObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !types.isProxy(value);

/** Runs no getter. */
const fieldOf = (value: unknown, name: string): unknown =>
  isObject(value) ? Object.getOwnPropertyDescriptor(value, name)?.value : undefined;

function isLost(captured: unknown, { path, method }: Change): boolean {
  const target = path.reduce(fieldOf, captured);
  if (!isObject(target)) return false;
  if (types.isMap(target) || types.isSet(target)) return ['set', 'add', 'get'].includes(method ?? '');
  if (Array.isArray(target)) return [undefined, 'push', 'unshift', 'splice'].includes(method);
  return method === undefined && [Object.prototype, null].includes(Object.getPrototypeOf(target));
}

/** For a function that is run only for its effects. Each function and variable is reported once. */
export function warnOfLostChanges({ captures, script, start }: Closure, operation: string): void {
  for (const { label, value, uses } of captures) {
    const change = uses.find((use) => use.change !== undefined && isLost(value, use.change))?.change;
    if (change === undefined) continue;
    warnOnce(
      `${script.id}:${start.offset}:${label}`,
      'KINDLING_LOST_CHANGE',
      `The function passed to ${operation}() changes \`${[label, ...change.path].join('.')}\`, but each task ` +
        'changes its own copy, so yours stays as it is. Use collect(), countByValue() or an accumulator.',
    );
  }
}

const SAMPLED_MEMBERS = 8;

/** A guess at a value's size, from a few of its members. */
function bulkOf(value: unknown, depth: number): number {
  if (typeof value === 'string') return value.length;
  if (!isObject(value) || depth === 0) return 4;
  if (ArrayBuffer.isView(value)) return value.byteLength;
  let count: number;
  const sample: unknown[] = [];
  if (types.isMap(value) || types.isSet(value)) {
    count = value.size;
    for (const member of value) if (sample.push(member) === SAMPLED_MEMBERS) break;
  } else {
    const names = Array.isArray(value) ? undefined : Object.keys(value);
    count = (names ?? (value as unknown[])).length;
    for (let i = 0; i < Math.min(count, SAMPLED_MEMBERS); i++) sample.push(fieldOf(value, names?.[i] ?? String(i)));
  }
  return (count * sample.reduce((sum: number, member) => sum + bulkOf(member, depth - 1), 0)) / (sample.length || 1);
}

/** The user's variable that seems to hold the most, if any explains a large serialized closure. */
export function largestCapture(closures: readonly Closure[]): string | undefined {
  let largest: { label?: string; bulk: number } = { bulk: LARGE_CAPTURE_BYTES / 16 };
  for (const { captures } of closures.filter(({ script }) => isUserScript(script))) {
    for (const { label, value } of captures) {
      const bulk = bulkOf(value, 3);
      if (bulk > largest.bulk) largest = { label, bulk };
    }
  }
  return largest.label;
}
