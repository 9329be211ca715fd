// Prepares on the driver what a task needs to compile its functions, so that no thread has to parse JavaScript.
import type { Description } from '#closures/format/description.js';
import type { Combiner, Step } from '#core/plan/ops.js';
import type { Plan } from '#core/plan/plan.js';
import type { Ref } from '#core/plan/refs.js';
import { shortlistOf } from '#core/plan/shortlist.js';
import { type Cause, type Demand, projectionOf } from '../demand/demand.js';
import { demandOfStep } from '../demand/propagation.js';
import { causeAt, summaryOf } from '../demand/summary.js';
import type { Program } from '../evaluator/control-flow.js';
import { Evaluator } from '../evaluator/evaluator.js';
import { type CombinerProgram, copyOfZero, mayBeFlat } from '../kernels/combiner.js';
import { writeUntilSettled } from '../kernels/kernel.js';
import { functionOf, type StepProgram } from '../kernels/steps.js';
import { describeRef, isDescribedExactly, isSampler } from '../library/models.js';
import { treeOf } from '../syntax/statements.js';
import { type Emitter, Unsupported } from '../values/emitter.js';
import type { Value } from '../values/value.js';

function programOf(ref: Ref): Program | undefined {
  const { sources, isStable, result, changeable = new Set<Description>() } = summaryOf(ref);
  if (result === undefined || !isDescribedExactly(ref)) return undefined;
  const trees = new Map([...sources].map((source) => [source, treeOf(source)]));
  return { description: describeRef(ref), trees, isStable, changeable };
}

/** `demand` is what is read of the step's rows. */
export function stepProgram(step: Step, demand: Demand | undefined, call: Cause): StepProgram | undefined {
  if (!('f' in step)) return step.type === 'zipWithIndex' ? undefined : { f: undefined, demand, parses: undefined };
  if (isSampler(step.f)) return { f: undefined, demand, parses: undefined, isSampler: true };
  const f = programOf(step.f);
  const { parsed } = demandOfStep(step, demand, call);
  return f && { f, demand, parses: parsed && projectionOf(parsed, 'filled') };
}

export function combinerOf({ op }: Plan): Combiner | undefined {
  if (op.kind === 'combine') return op.combiner;
  return op.kind === 'shuffle' && 'combiner' in op.exchange ? op.exchange.combiner : undefined;
}

export function combinerProgram({ create, merge }: Combiner): CombinerProgram | undefined {
  const merging = programOf(merge);
  // Otherwise the slow path could keep a combiner, of which the kernel has only a copy.
  if (!merging?.isStable) return undefined;
  if (create.kind === 'builtin' && create.name === 'fromZero')
    return { start: { zero: describeRef(create.args[0]) }, merge: merging };
  const creating = programOf(create);
  return creating?.isStable ? { start: { create: creating }, merge: merging } : undefined;
}

/** The user's comparator, if the plan sorts or ranks by one. */
export function comparatorOf({ op }: Plan): Ref | undefined {
  if (op.kind === 'fold') return shortlistOf(op.fold)?.compare;
  if (op.kind === 'sort') return op.ordering.compare;
  return op.kind === 'shuffle' && op.exchange.type === 'sort' ? op.exchange.ordering.compare : undefined;
}

export function comparatorProgram(compare: Ref): Program | undefined {
  const program = programOf(compare);
  return program?.isStable ? program : undefined;
}

/** Whether the combiners may be of the kind that is compiled, as far as can be told without any rows. */
export function mayHaveFlatCombiners({ start, merge }: CombinerProgram): boolean {
  const write = (out: Emitter): boolean => {
    const unknown: Value = { kind: 'any', code: 'a' };
    const call = (program: Program, first: Value, place: string): Value =>
      new Evaluator(out, program).call(functionOf(out, program, undefined), [first, unknown], place);
    out.assumesColumns = true;
    const first =
      'zero' in start ? call(merge, copyOfZero(out, start.zero), 'create') : call(start.create, unknown, 'create');
    return mayBeFlat(first) && mayBeFlat(call(merge, unknown, 'merge'));
  };
  try {
    return writeUntilSettled(write).result;
  } catch (thrown) {
    if (!(thrown instanceof Unsupported)) throw thrown;
    return false;
  }
}

export interface Verdict {
  readonly isCompiled: boolean;
  /** What stops the function from being compiled, or sends some of its rows down the slow path. */
  readonly obstacle: Cause | undefined;
  /** The first expression that may need a real string or object. */
  readonly builder?: Cause | undefined;
}

/** Tries the compiler on a function whose arguments could be anything. */
export function verdictOn(ref: Ref, call: Cause, isFlattened: boolean): Verdict {
  if (isSampler(ref)) return { isCompiled: true, obstacle: undefined };
  const program = programOf(ref);
  if (program === undefined) return { isCompiled: false, obstacle: undefined };
  try {
    const { out } = writeUntilSettled((emitter) => {
      const args = ['a', 'b'].map((code): Value => ({ kind: 'any', code }));
      emitter.assumesColumns = true;
      const [evaluator, f] = [new Evaluator(emitter, program), functionOf(emitter, program, undefined)];
      if (isFlattened) evaluator.callForEach(f, args, '', () => {});
      else evaluator.call(f, args, '');
    });
    const [obstacle, builder] = [out.obstacles[0], out.firstBuilt].map((place) => place && causeAt(place, call));
    return { isCompiled: true, obstacle, builder };
  } catch (thrown) {
    if (!(thrown instanceof Unsupported)) throw thrown;
    return { isCompiled: false, obstacle: thrown.place && causeAt(thrown.place, call) };
  }
}
