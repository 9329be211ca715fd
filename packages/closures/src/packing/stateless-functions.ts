import type { Use } from '../source/analysis.js';
import type { Capture } from './closure.js';
import type { FunctionWriter } from './function-writer.js';

const isOnlyCalled = (uses: readonly Use[]): boolean => uses.every(({ role }) => role === 'callee');

function isConstant({ value, uses, isAssigned, members }: Capture): boolean {
  if (isAssigned || members !== undefined) return false;
  return Object(value) !== value || (typeof value === 'function' && uses.length > 0 && isOnlyCalled(uses));
}

/**
 * Whether no task could tell a used copy of a function from a fresh one: it captures only primitives, and functions of
 * the same kind that it does nothing with but call.
 */
export function isStateless(root: unknown, { closures, seen }: FunctionWriter): boolean {
  const functions = new Set<unknown>(closures.map(({ fn }) => fn));
  return (
    functions.has(root) &&
    [...seen.keys()].every((value) => functions.has(value)) &&
    closures.every(
      ({ analysis, captures }) =>
        analysis.form === 'function' &&
        !analysis.mayConstruct &&
        !analysis.isGenerator &&
        isOnlyCalled(analysis.self?.uses ?? []) &&
        captures.every(isConstant),
    )
  );
}

const QUICK_GLOBALS = new Set(
  'BigInt Boolean Infinity JSON Math NaN Number Object String parseFloat parseInt undefined'.split(' '),
);

/** Whether it is one function that neither loops, recurs nor waits, and reaches only primitives and a few built-ins. */
export function isBrief(root: unknown, { closures }: FunctionWriter): boolean {
  if (closures.length !== 1 || closures[0].fn !== root) return false;
  const [{ analysis, captures }] = closures;
  const isQuick = (name: string): boolean => QUICK_GLOBALS.has(name) || captures.some((each) => each.name === name);
  return (
    !analysis.loopsOrWaits &&
    analysis.self === undefined &&
    captures.every(({ value }) => Object(value) !== value) &&
    [...analysis.free.keys()].every(isQuick)
  );
}
