// The first few rows of a sort, found without sorting the rest.

import { Plan } from '../plan/plan.js';
import { builtin } from '../plan/refs.js';
import type { Action } from './action.js';
import { leadingRows } from './folding.js';

/** Candidates are kept on the heap, where a sort could spill. */
const MAX_ROWS = 10_000;

/**
 * A plan for the first `count` rows of the action's input, if that is a sort that no job has asked for and nothing
 * keeps.
 */
export function sortedHead({ operation, input, executor }: Action, count: number): Plan | undefined {
  const isProjection = input.op.kind === 'step' && (input.op.step.type === 'keys' || input.op.step.type === 'values');
  const sort = isProjection && input.inputs.length > 0 ? input.inputs[0] : input;
  const { op } = sort;
  if (op.kind !== 'shuffle' || op.exchange.type !== 'sort' || op.exchange.placement !== undefined) return undefined;
  if (count === 0 || count > MAX_ROWS) return undefined;
  const isStored = (plan: Plan): boolean => {
    const { persistence, isShuffleWanted } = executor.stored(plan);
    return persistence !== undefined || isShuffleWanted || plan.inputs.length === 0;
  };
  if (isStored(sort) || isStored(input)) return undefined;
  const { compare, ascending } = op.exchange.ordering;
  const checkPair = { type: 'map', f: builtin('sortablePair', compare === undefined) } as const;
  const pairs = new Plan(sort.operation, { kind: 'step', step: checkPair }, [sort.inputs[0]], { site: sort.site });
  const head = leadingRows(operation, pairs, count, builtin('byKey', compare), ascending);
  return input.op.kind === 'step' ? new Plan(input.operation, input.op, [head], { site: input.site }) : head;
}
