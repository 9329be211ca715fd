// What `explain()` says of each plan: which fields it reads, and whether its function is compiled.
import { at } from '#core/insight/wording.js';
import { lineageOf, type Plan } from '#core/plan/plan.js';
import type { Ref } from '#core/plan/refs.js';
import type { Cause } from '../demand/demand.js';
import { callOf } from '../demand/propagation.js';
import { type Demands, demandOn, describeReads } from './demands.js';
import {
  combinerOf,
  combinerProgram,
  comparatorOf,
  comparatorProgram,
  mayHaveFlatCombiners,
  verdictOn,
} from './programs.js';
import { plansThatMayRunAhead } from './purity.js';
import { copiesOf, repeatInSteps } from './sharing.js';

export function explainLineage(root: Plan, demands: Demands, isKept: (plan: Plan) => boolean): Map<Plan, string[]> {
  const notes = new Map<Plan, string[]>();
  const compiled = new Set<Plan>();
  const stopped = new Set<Plan>();
  const plans = [...lineageOf(root)].sort((a, b) => a.id - b.id);
  const mayRunAhead = new Set(stagesOf(plans, isKept).flatMap(plansThatMayRunAhead));
  for (const plan of plans) {
    const [input] = plan.inputs;
    const isBehindOrdinaryCode = stopped.has(input) && !isKept(input);
    const verdict = compilationOf(plan, isBehindOrdinaryCode, mayRunAhead.has(plan));
    const { kind } = plan.op;
    const isPassing = kind === 'step' || kind === 'union' || kind === 'coalesce';
    if (kind === 'partitions' || (isPassing && (isBehindOrdinaryCode || verdict?.isCompiled === false)))
      stopped.add(plan);
    if (kind === 'step' && !stopped.has(plan)) compiled.add(plan);
    const reads = kind === 'step' && stopped.has(plan) ? undefined : describeReads(plan, demands);
    notes.set(
      plan,
      [reads, verdict?.note].filter((note) => note !== undefined),
    );
  }
  const readers = plans.flatMap((reader) => reader.inputs.map((input): [Plan, Plan | undefined] => [input, reader]));
  for (const [last, reader] of [...readers, [root, undefined] as const]) {
    // Only the rows that leave a loop are stored, so an object may well stand twice in those between its steps.
    if (!compiled.has(last) || (reader && compiled.has(reader) && !isKept(last))) continue;
    for (const copy of copiesOf(isKept(last) ? undefined : reader, demandOn(last, demands))) {
      const repeat = repeatInSteps(last, copy, isKept);
      if (repeat === undefined) continue;
      const note = `not compiled if ${quoted(repeat.cause) ?? 'its argument'} is an object, which a row would hold twice`;
      const others = notes.get(repeat.plan)?.filter((each) => !/^(not )?compiled/.test(each)) ?? [];
      notes.set(repeat.plan, [...others, note]);
    }
  }
  return notes;
}

/** `plans` come after their inputs. One that several stages compute is listed in only one. */
function stagesOf(plans: readonly Plan[], isKept: (plan: Plan) => boolean): Plan[][] {
  const stages = new Map<Plan, Plan[]>();
  for (const plan of plans.toReversed()) {
    const stage = (plan.op.kind === 'shuffle' || isKept(plan) ? undefined : stages.get(plan)) ?? [];
    stage.push(plan);
    for (const each of [plan, ...plan.inputs]) stages.set(each, stage);
  }
  return [...new Set(stages.values())];
}

const quoted = (cause: Cause | undefined): string | undefined => cause?.code && `\`${cause.code}\`${at(cause.site)}`;

function compilationOf(
  plan: Plan,
  isBehindOrdinaryCode: boolean,
  mayRunAhead: boolean,
): { isCompiled: boolean; note: string | undefined } | undefined {
  const { op } = plan;
  const combiner = combinerOf(plan);
  const comparator = comparatorOf(plan);
  const single = op.kind === 'step' && 'f' in op.step ? op.step.f : comparator;
  const refs: Ref[] = combiner ? [combiner.merge, combiner.create] : single ? [single] : [];
  const isFlattened = op.kind === 'step' && op.step.type.startsWith('flatMap');
  const verdicts = refs
    .filter((ref) => ref.kind !== 'builtin' || !combiner)
    .map((ref) => verdictOn(ref, callOf(plan), isFlattened));
  if (verdicts.length === 0) return undefined;
  const { isCompiled, obstacle, builder } =
    verdicts.find((each) => !each.isCompiled) ?? verdicts.find((each) => each.obstacle) ?? verdicts[0];
  const where = quoted(obstacle);
  if (refs[0].kind === 'builtin') return { isCompiled, note: undefined };
  if (!isCompiled || (comparator && comparatorProgram(comparator) === undefined))
    return { isCompiled: false, note: `not compiled${where ? `: ${where}` : ''}` };
  if (!mayRunAhead)
    return {
      isCompiled: false,
      note: 'not compiled: a step of its stage may change a broadcast, or reads the latest match from RegExp',
    };
  if (comparator && builder)
    return { isCompiled: false, note: `not compiled if ${quoted(builder)} gets a string or an object` };
  if (combiner) {
    const program = combinerProgram(combiner);
    if (program === undefined) return { isCompiled: false, note: `not compiled${where ? `: ${where}` : ''}` };
    if (!mayHaveFlatCombiners(program))
      return { isCompiled: false, note: 'not compiled: it gives no number, and no flat array or object' };
  }
  // A comparator reads stored rows, whatever made them.
  if (isBehindOrdinaryCode && !comparator) return { isCompiled: false, note: 'not compiled: an earlier step is not' };
  return { isCompiled, note: where ? `compiled, with a slow path for ${where}` : 'compiled' };
}
