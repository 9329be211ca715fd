// Tells whether a plan can be computed a second time, or ahead of its turn, without anyone noticing.
import type { Plan } from '#core/plan/plan.js';
import { type Ref, shippedIn } from '#core/plan/refs.js';
import { readHandle } from '#core/variables/handles.js';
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

/** Whether it may change the rows that it gets. The functions of combiners and folds change their totals instead. */
export const changesRows = ({ op }: Plan): boolean =>
  (op.kind === 'step' || op.kind === 'partitions') && refsIn(op).some((ref) => summaryOf(ref).changesInput);

export const movesObjects = ({ op }: Plan): boolean => refsIn(op).some((ref) => summaryOf(ref).movesObjects);

/** Properties such as `RegExp.$1`, which tell of the thread's latest match. */
const LATEST_MATCH = /\bRegExp\s*(?:\.\s*(?:\$|last|left|right|input)|\[)|\}\s*=\s*RegExp\b/;

// These two look at all that was packed, since the analysis does not follow a function into classes and libraries.
const readsLatestMatch = (ref: Ref): boolean =>
  shippedIn(ref).some(({ packed }) => packed.serialized.code.some(({ text }) => LATEST_MATCH.test(text)));

const holdsBroadcast = (ref: Ref): boolean =>
  shippedIn(ref).some(({ packed }) => packed.serialized.handles.some((each) => readHandle(each).kind === 'broadcast'));

const refsOf = ({ op, inputs }: Plan): Ref[] => (inputs.length === 0 ? [] : refsIn(op));

/** Even a pure function may not run again if it does, since the broadcast may have been changed or destroyed by then. */
export const usesBroadcast = (plan: Plan): boolean => refsOf(plan).some(holdsBroadcast);

function mayChangeBroadcast(ref: Ref): boolean {
  if (!holdsBroadcast(ref)) return false;
  return ref.kind === 'builtin' ? ref.args.some(mayChangeBroadcast) : !summaryOf(ref).isStable;
}

/** Those of a stage's plans that may run a batch ahead, since they share no changing state with another. */
export function plansThatMayRunAhead(plans: readonly Plan[]): readonly Plan[] {
  const refs = plans.flatMap(refsOf);
  if (refs.some(readsLatestMatch)) return [];
  return refs.some(mayChangeBroadcast) ? plans.filter((plan) => !usesBroadcast(plan)) : plans;
}
