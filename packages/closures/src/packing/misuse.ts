/** Refuses functions that could travel and run, but whose source shows that they cannot do what was meant. */
import { KindlingError } from '#base/errors.js';
import { warnOnce } from '#base/warnings.js';
import { textOf } from '../inspection/scripts.js';
import type { Use } from '../source/analysis.js';
import type { Closure } from './closure.js';

const TAKES_A_ROW = ['map', 'filter', 'flatMap', 'keyBy', 'groupBy', 'distinctBy', 'mapAsync', 'foreach', 'forEach'];
const TAKES_A_VALUE = ['mapValues', 'flatMapValues'];
/** The positions of the parameters that get a partition. */
const PARTITION_PARAMETERS: Readonly<Record<string, readonly number[]>> = {
  mapPartitions: [0],
  foreachPartition: [0],
  mapPartitionsWithIndex: [1],
  zipPartitions: [0, 1],
};
/** Not `mapAsync`, which is the way to run effects several at a time. The others fail on `undefined` by themselves. */
const NEEDS_A_RESULT =
  /^(map|mapValues|filter|keyBy|groupBy|distinctBy|sortBy|accumulator|combineByKey)$|reduce|fold|aggregate/i;
/** What arrays and Scala's iterators have, and a partition would give `undefined` for. */
const NOT_OF_ITERATORS = ['length', 'size', 'isEmpty', 'nonEmpty'];

/** @param passed The user's function, as it was given to `operation`: not one that is bound. */
export function refuseMisuse(passed: Closure, operation: string): void {
  const misuse = detachedMethod(passed) ?? secondParameter(passed, operation) ?? partitionAsList(passed, operation);
  if (misuse !== undefined) throw new KindlingError('BAD_ARGUMENT', `The function passed to ${operation}() ${misuse}`);
  warnOfMissingReturn(passed, operation);
}

function detachedMethod({ analysis, fn }: Closure): string | undefined {
  if (analysis.form !== 'method' || !analysis.shape.readsThis) return undefined;
  return `is the method \`${fn.name}\` without its object, so it has no \`this\`. Write (x) => object.${fn.name}(x).`;
}

/** Only a warning, as the function may never return, or `undefined` may be all that is wanted. */
function warnOfMissingReturn(passed: Closure, operation: string): void {
  const { analysis, script, start } = passed;
  if (!analysis.shape.givesNothing || !NEEDS_A_RESULT.test(operation)) return;
  // A helper with an empty body is meant to give `undefined`, which `map` can use.
  if (operation === 'map' && /\{\s*\}$/.test(analysis.source) && !isWrittenInCall(passed, operation)) return;
  const message = `The function passed to ${operation}() returns nothing, but its result is used. Add a return statement, or leave out the braces.${operation === 'map' ? ' For effects alone, use foreach().' : ''}`;
  warnOnce(`${script.id}:${start.offset}`, 'KINDLING_NO_RESULT', message);
}

function secondParameter(passed: Closure, operation: string): string | undefined {
  const takesValue = TAKES_A_VALUE.includes(operation);
  if (!takesValue && !TAKES_A_ROW.includes(operation)) return undefined;
  const { parameters, source } = passed.analysis;
  const uses = parameters[1] ?? [];
  // A helper may have an optional parameter for its other callers.
  if (uses.length === 0 || uses.some((use) => use.isWrite) || !isWrittenInCall(passed, operation)) return undefined;
  const wayOut = takesValue
    ? 'It gets only the value. For the key too, use map(([key, value]) => …).'
    : 'It gets only the row. Take a pair apart with ([key, value]) => …, or number the rows with zipWithIndex().';
  return `uses a second parameter, \`${source.slice(uses[0].start, uses[0].end)}\`, which would be undefined. ${wayOut}`;
}

function partitionAsList(passed: Closure, operation: string): string | undefined {
  const { parameters, source } = passed.analysis;
  for (const position of PARTITION_PARAMETERS[operation] ?? []) {
    const uses = parameters[position] ?? [];
    const isIndexed = ({ end }: Use): boolean => /^\[\d+\]/.test(source.slice(end, end + 12));
    const use = uses.find((each) => NOT_OF_ITERATORS.includes(each.member?.name ?? '') || isIndexed(each));
    if (use === undefined || uses.some(({ isWrite }) => isWrite)) continue;
    const name = source.slice(use.start, use.end);
    const read = source.slice(use.start, use.member?.end ?? source.indexOf(']', use.end) + 1);
    const misuse = `reads \`${read}\`, but a partition is an iterator and has none. Make an array first: [...${name}].`;
    if (isWrittenInCall(passed, operation)) return misuse;
    // A helper may be written for arrays and iterators alike.
    const message = `The function passed to ${operation}() ${misuse}`;
    warnOnce(`${passed.script.id}:${passed.start.offset}`, 'KINDLING_NOT_AN_ARRAY', message);
  }
  return undefined;
}

function isWrittenInCall({ script, start }: Closure, operation: string): boolean {
  const before = textOf(script).text.slice(Math.max(0, start.offset - 200), start.offset);
  return new RegExp(`\\.${operation}\\(\\s*([\\w$]+,\\s*)?$`).test(before);
}
