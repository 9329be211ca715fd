// What `explain()` says of each plan: which fields it reads, and whether its function is compiled.
import { at } from '#core/insight/wording.js';
import { lineageOf, type Plan } from '#core/plan/plan.js';
import type { Ref } from '#core/plan/refs.js';
import { callOf } from '../demand/propagation.js';
import { type Demands, describeReads } from './demands.js';
import { combinerOf, combinerProgram, comparatorOf, mayHaveFlatCombiners, verdictOn } from './programs.js';

export function explainLineage(root: Plan, demands: Demands, isKept: (plan: Plan) => boolean): Map<Plan, string[]> {
  const notes = new Map<Plan, string[]>();
  const stopped = new Set<Plan>();
  for (const plan of [...lineageOf(root)].sort((a, b) => a.id - b.id)) {
    const [input] = plan.inputs;
    const isBehindOrdinaryCode = stopped.has(input) && !isKept(input);
    const verdict = compilationOf(plan, isBehindOrdinaryCode);
    const { kind } = plan.op;
    const isPassing = kind === 'step' || kind === 'union' || kind === 'coalesce';
    if (kind === 'partitions' || (isPassing && (isBehindOrdinaryCode || verdict?.isCompiled === false)))
      stopped.add(plan);
    const reads = kind === 'step' && stopped.has(plan) ? undefined : describeReads(plan, demands);
    notes.set(
      plan,
      [reads, verdict?.note].filter((note) => note !== undefined),
    );
  }
  return notes;
}

function compilationOf(
  plan: Plan,
  isBehindOrdinaryCode: boolean,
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
  const { isCompiled, obstacle } =
    verdicts.find((each) => !each.isCompiled) ?? verdicts.find((each) => each.obstacle) ?? verdicts[0];
  const where = obstacle?.code && `\`${obstacle.code}\`${at(obstacle.site)}`;
  if (refs[0].kind === 'builtin') return { isCompiled, note: undefined };
  if (!isCompiled) return { isCompiled, note: `not compiled${where ? `: ${where}` : ''}` };
  if (combiner) {
    const program = combinerProgram(combiner);
    if (program === undefined) return { isCompiled: false, note: `not compiled${where ? `: ${where}` : ''}` };
    if (!mayHaveFlatCombiners(program))
      return { isCompiled: false, note: 'not compiled: it gives no number, or flat array or object of numbers' };
  }
  // A comparator reads stored rows, whatever made them.
  if (isBehindOrdinaryCode && !comparator) return { isCompiled: false, note: 'not compiled: an earlier step is not' };
  return { isCompiled, note: where ? `compiled, with a slow path for ${where}` : 'compiled' };
}
