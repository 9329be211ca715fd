/** Two things about captured variables that are allowed, but seldom meant: changing one, and carrying a large one. */
import { types } from 'node:util';
import { warnOnce } from '#base/warnings.js';
import { isObject, isPlain } from '../format/contents.js';
import { isUserScript } from '../inspection/packages.js';
import type { Use } from '../source/analysis.js';
import type { Closure } from './closure.js';
import type { FunctionWriter } from './function-writer.js';

/** From this size on, the report calls a capture large. */
export const LARGE_CAPTURE_BYTES = 256 << 10;

/** Runs no getter. */
export const fieldOf = (value: unknown, name: string): unknown =>
  isObject(value) ? Object.getOwnPropertyDescriptor(value, name)?.value : undefined;

/** The plain object or collection that a use changes, if it does. */
export function changedBy({ change }: Use, captured: unknown): object | undefined {
  const target = change?.path.reduce(fieldOf, captured);
  if (change === undefined || !isObject(target)) return undefined;
  const { method } = change;
  if (types.isMap(target) || types.isSet(target))
    return /^(set|add|get|delete)$/.test(method ?? '') ? target : undefined;
  if (Array.isArray(target)) return [undefined, 'push', 'unshift', 'splice'].includes(method) ? target : undefined;
  return method === undefined ? target : undefined;
}

/** Whether some use of a value does more than help to change it, as in a cache or a set of the rows seen so far. */
function isReadBack(captured: unknown, changing: Use, closures: readonly Closure[]): boolean {
  // Each field of a record is a matter of its own.
  const field =
    changing.change?.method === undefined || changing.change.path.length > 0 ? changing.member?.name : undefined;
  return closures.some(({ captures }) =>
    captures.some(({ value, uses }) => {
      if (value !== captured) return false;
      const changes = uses.filter((use) => changedBy(use, value));
      const servesChange = ({ statement }: Use): boolean =>
        statement !== undefined && changes.some(({ start }) => statement.start <= start && start < statement.end);
      return uses.some((use) => (field === undefined || (use.member?.name ?? field) === field) && !servesChange(use));
    }),
  );
}

/** Each function and variable is reported once. */
export function warnOfLostChanges(passed: Closure, { closures, borrowed }: FunctionWriter, operation: string): void {
  const isForEffects = ['foreach', 'forEach', 'foreachPartition'].includes(operation);
  for (const closure of closures.filter(({ script }) => isUserScript(script))) {
    for (const { label, value, uses } of closure.captures) {
      const isLost = (use: Use): boolean => {
        const target = changedBy(use, value);
        if (target === undefined || borrowed.has(value) || borrowed.has(target)) return false;
        // An instance's methods may read what is set on it.
        if (!isPlain(target)) return false;
        return (isForEffects && closure === passed) || !isReadBack(value, use, closures);
      };
      const change = uses.find(isLost)?.change;
      if (change === undefined) continue;
      warnOnce(
        `${closure.script.id}:${closure.start.offset}:${label}`,
        'KINDLING_LOST_CHANGE',
        `The function passed to ${operation}() changes \`${[label, ...change.path].join('.')}\`, but each task ` +
          'changes its own copy, so yours stays as it is. Use collect(), countByValue() or an accumulator.',
      );
    }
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
