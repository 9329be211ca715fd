// Keys of different types are never equal, so a join of numbers with strings is empty without anything being wrong
// with a single row. Map tasks report the types of their first keys, and the driver compares the sides.
import { warnOnce } from '#base/warnings.js';
import { showSite } from '#closures/inspection/call-site.js';
import type { Plan } from '#core/plan/plan.js';

const typesByShuffle = new WeakMap<Plan, Set<string>>();
const checked = new WeakSet<Plan>();

export function noteKeyTypes(shuffle: Plan, types: readonly string[] = []): void {
  const known = typesByShuffle.get(shuffle) ?? new Set();
  for (const type of types) known.add(type);
  typesByShuffle.set(shuffle, known);
}

/** A side that is already in place has the keys of the shuffle that placed it. */
function keyTypesOf(side: Plan): string[] {
  const reached = new Set([side]);
  for (const { op, inputs, partitioning } of reached)
    if (op.kind !== 'shuffle' && partitioning !== undefined) for (const input of inputs) reached.add(input);
  return [...new Set([...reached].flatMap((plan) => [...(typesByShuffle.get(plan) ?? [])]))].sort();
}

/** Call it once the shuffles behind a plan have run. */
export function warnOfUnlikeKeys(plan: Plan): void {
  if (plan.op.kind !== 'cogroup' || plan.inputs.length < 2 || checked.has(plan)) return;
  checked.add(plan);
  const [first, ...others] = plan.inputs.map(keyTypesOf).filter((types) => types.length > 0);
  const unlike = others.find((types) => !types.some((type) => first.includes(type)));
  if (unlike === undefined) return;
  const call = `${plan.operation}()${plan.site ? ` at ${showSite(plan.site)}` : ''}`;
  warnOnce(
    call,
    'KINDLING_KEY_TYPES',
    `${call} met ${first.join(' and ')} keys on one side and ${unlike.join(' and ')} keys on the other, which are ` +
      "never equal: 1, '1' and 1n all differ. Convert one side's keys first, as with Number(), String() or BigInt().",
  );
}
