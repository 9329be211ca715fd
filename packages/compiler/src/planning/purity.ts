// Tells whether a plan can be computed a second time, or ahead of its turn, without anyone noticing.
import type { Plan } from '#core/plan/plan.js';
import type { Ref } from '#core/plan/refs.js';
import type { Cause } from '../demand/demand.js';
import { callOf } from '../demand/propagation.js';
import { causeAt, summaryOf } from '../demand/summary.js';

const REF_KINDS: readonly unknown[] = ['shipped', 'builtin', 'member'];

function refsIn(data: unknown): Ref[] {
  if (typeof data !== 'object' || data === null) return [];
  return REF_KINDS.includes((data as Ref).kind) ? [data as Ref] : Object.values(data).flatMap(refsIn);
}

/** What in the plan's own operation may have an effect, or may give other rows next time. */
export function impurityOf(plan: Plan): Cause | undefined {
  const { op, inputs } = plan;
  // The methods of a row's class are out of sight, and so is all that was behind a checkpoint.
  if (op.kind === 'files')
    return op.source.format.type === 'object' && op.source.format.classes ? callOf(plan) : undefined;
  if (inputs.length === 0) return op.kind === 'range' || op.kind === 'data' ? undefined : callOf(plan);
  const impure = refsIn(op)
    .map(summaryOf)
    .find(({ isPure }) => !isPure);
  return impure && causeAt(impure.effect, callOf(plan));
}

/** Whether the demand of the plan's functions would be wrong for a row that holds an instance with its own `filter`. */
export const trustsArrays = ({ op }: Plan): boolean => refsIn(op).some((ref) => summaryOf(ref).trustsArrays);

/** Those of a stage's plans that may run a batch ahead. One that reads a broadcast may not, if another changes one. */
export function plansThatMayRunAhead(plans: readonly Plan[]): readonly Plan[] {
  const usesOf = ({ op, inputs }: Plan): unknown[] =>
    inputs.length === 0 ? [] : refsIn(op).flatMap((ref) => summaryOf(ref).broadcastUse ?? []);
  return plans.some((plan) => usesOf(plan).includes('changes'))
    ? plans.filter((plan) => usesOf(plan).length === 0)
    : plans;
}
