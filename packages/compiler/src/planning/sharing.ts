// Finds the rows that may hold one object twice. A buffer keeps such an object as one only if it packs the row whole,
// which a field that nobody reads can decide. So such rows are neither narrowed nor compiled.
import type { Step } from '#core/plan/ops.js';
import type { Plan } from '#core/plan/plan.js';
import type { Ref } from '#core/plan/refs.js';
import { type Cause, everything, listDemand, pairDemand, union } from '../demand/demand.js';
import { all, isPrimitive, Literal, type Origin, OTHER, only, PARSED, type PathStep } from '../demand/origins.js';
import { callOf, demandOfStep, demandOnInputs, keyIn, valueIn, type Wanted } from '../demand/propagation.js';
import { SharingFinder } from '../demand/sharing.js';
import { causeAt, summaryOf } from '../demand/summary.js';
import { combinerOf } from './programs.js';
import { movesObjects } from './purity.js';

/** How many steps back the type of a value is looked for. */
const MAX_STEPS_BACK = 8;

const resultOf = (f: Ref): Iterable<Origin> => summaryOf(f).result ?? [OTHER];

/** Whether a part of a plan's rows may be an object. */
function mayBeObject(plan: Plan, steps: readonly PathStep[], stepsBack = 0): boolean {
  const { op, inputs } = plan;
  if (steps.includes(PARSED)) return true;
  if (op.kind === 'range') return false;
  if (op.kind === 'files') return op.source.format.type !== 'text' || op.source.withPath;
  if (op.kind !== 'step' || stepsBack === MAX_STEPS_BACK || movesObjects(plan)) return true;
  const before = (path: readonly PathStep[]): boolean => mayBeObject(inputs[0], path, stepsBack + 1);
  const within = (origins: Iterable<Origin>, path: readonly PathStep[]): boolean =>
    [...origins].some((origin) => {
      if (origin.kind === 'input') return before([...origin.steps, ...path]);
      const field = origin.kind === 'literal' ? origin.fields.get(path[0] as string) : undefined;
      return field ? within(field, path.slice(1)) : !isPrimitive(origin);
    });
  return op.step.type === 'filter' ? before(steps) : op.step.type !== 'map' || within(resultOf(op.step.f), steps);
}

interface Finding {
  /** What the plan's own function puts into a row twice. */
  readonly repeat?: Cause | undefined;
  readonly hasUnknown?: boolean;
  /** The parts of each input's rows that get into the parts that were asked about. */
  readonly inputs: readonly Wanted[];
}

function findingOfStep(plan: Plan, step: Step, demand: Wanted): Finding {
  const call = callOf(plan);
  if (step.type === 'filter') return { inputs: [demand] };
  if (!('f' in step)) return { inputs: [demandOfStep(step, demand, call).input] };
  const isOnValues = step.type.endsWith('Values');
  const finder = new SharingFinder(call, (steps) => mayBeObject(plan.inputs[0], isOnValues ? ['1', ...steps] : steps));
  const onResult = isOnValues ? valueIn(demand) : demand;
  const searchItems = (list: Origin): Wanted =>
    list.kind === 'literal' && list.isArray
      ? finder.search(all(...list.fields.values(), list.items), onResult)
      : finder.search([list], onResult && listDemand(onResult, call));
  const result = step.type === 'keyBy' ? [keyedBy(step.f)] : [...resultOf(step.f)];
  const passed = step.type.startsWith('flatMap')
    ? result.map(searchItems).reduce(union, undefined)
    : finder.search(result, onResult);
  return {
    repeat: finder.repeat && causeAt(finder.repeat.place, call),
    hasUnknown: finder.hasUnknown,
    inputs: [isOnValues ? pairOf(keyIn(demand), passed, call) : passed],
  };
}

function keyedBy(f: Ref): Literal {
  const pair = new Literal(true);
  pair.fields.set('0', all(resultOf(f))).set('1', only(summaryOf(f).parameters?.[0] ?? OTHER));
  return pair;
}

const pairOf = (key: Wanted, value: Wanted, call: Cause): Wanted => (key ?? value) && pairDemand(key, value, call);

function findingOf(plan: Plan, demand: Wanted): Finding {
  const { op, inputs } = plan;
  const call = callOf(plan);
  const combiner = combinerOf(plan);
  if (combiner) {
    // The values of a key may share objects with each other, so a merge is understood only if it keeps none of them.
    const merged = findingOfStep(
      plan,
      { type: 'mapValues', f: combiner.merge },
      pairOf(undefined, valueIn(demand), call),
    );
    const created = findingOfStep(plan, { type: 'mapValues', f: combiner.create }, demand);
    return merged.repeat || merged.hasUnknown || merged.inputs[0] ? { hasUnknown: true, inputs: [] } : created;
  }
  switch (op.kind) {
    case 'step':
      return findingOfStep(plan, op.step, demand);
    case 'files':
      return { hasUnknown: op.source.format.type === 'object', inputs: [] };
    case 'cogroup':
    case 'cartesian': {
      const sides = demandOnInputs(plan, demand);
      return {
        inputs: op.kind === 'cogroup' ? sides.map((side) => pairOf(keyIn(demand), valueIn(side), call)) : sides,
      };
    }
    case 'range':
    case 'union':
    case 'coalesce':
    case 'shuffle':
    case 'sort':
      return { inputs: inputs.map(() => demand) };
    default:
      return { hasUnknown: true, inputs: [] };
  }
}

const storesPairs = ({ op }: Plan): boolean =>
  op.kind === 'shuffle'
    ? op.exchange.type !== 'deal' && op.exchange.type !== 'funnel'
    : op.kind === 'cogroup' || op.kind === 'sort';

const isShuffleOfPairs = (plan: Plan): boolean => plan.op.kind === 'shuffle' && storesPairs(plan);

/** What may put an object twice into a key, and into a value, of a shuffle that stores these apart. */
export interface StoredSharing {
  readonly key: Cause | undefined;
  readonly value: Cause | undefined;
}

type EarlierSharing = (shuffle: Plan) => StoredSharing | undefined;

/** What may put one object twice into those parts of a plan's rows that `demand` asks for. */
function sharingBefore(last: Plan, demand: Wanted, earlier: EarlierSharing): Cause | undefined {
  const isEnd = (plan: Plan): boolean => plan !== last && isShuffleOfPairs(plan);
  const plans = new Set([last]);
  for (const plan of plans) if (!isEnd(plan)) for (const input of plan.inputs) plans.add(input);
  const demands = new Map([[last, demand]]);
  for (const plan of [...plans].sort((a, b) => b.id - a.id)) {
    const wanted = demands.get(plan);
    if (wanted === undefined) continue;
    if (isEnd(plan)) {
      const cause = (keyIn(wanted) && earlier(plan)?.key) ?? (valueIn(wanted) && earlier(plan)?.value);
      if (cause) return cause;
      continue;
    }
    const { repeat, hasUnknown, inputs } = findingOf(plan, wanted);
    if (repeat || hasUnknown || (plan.inputs.length > 0 && movesObjects(plan))) return repeat ?? callOf(plan);
    for (const [side, each] of inputs.entries())
      demands.set(plan.inputs[side], union(demands.get(plan.inputs[side]), each));
  }
  return undefined;
}

/** Why `reader` must store more of `input`'s rows than `wanted`, if it must. A shuffle is its own input here. */
export function sharingIn(input: Plan, reader: Plan, wanted: Wanted, earlier: EarlierSharing): Cause | undefined {
  // Keys are always stored whole.
  const narrowed = storesPairs(reader) ? valueIn(wanted) : wanted;
  if (narrowed?.whole) return undefined;
  const cause = sharingBefore(
    input,
    storesPairs(reader) ? pairOf(undefined, narrowed, callOf(reader)) : wanted,
    earlier,
  );
  return cause && { ...cause, note: `which may put one object twice into a row for ${reader.operation}` };
}

export function storedSharingOf(plan: Plan, earlier: EarlierSharing): StoredSharing | undefined {
  if (!isShuffleOfPairs(plan)) return undefined;
  const [key, value] = apart(everything(callOf(plan)), callOf(plan)).map((part) => sharingBefore(plan, part, earlier));
  return { key, value };
}

const apart = (pair: Wanted, call: Cause): Wanted[] => [
  pairOf(keyIn(pair), undefined, call),
  pairOf(undefined, valueIn(pair), call),
];

/** The parts of its input's rows that `reader` copies each on its own. */
export const copiesOf = (reader: Plan | undefined, demand: Wanted): Wanted[] =>
  reader && storesPairs(reader) && !combinerOf(reader) ? apart(demand, callOf(reader)) : [demand];

/** The step, among those that are fused with `last`, that puts something twice into the parts that `demand` asks for. */
export function repeatInSteps(
  last: Plan,
  demand: Wanted,
  isKept: (plan: Plan) => boolean,
): { plan: Plan; cause: Cause } | undefined {
  let [plan, wanted] = [last, demand];
  while (wanted && plan.op.kind === 'step' && (plan === last || !isKept(plan))) {
    const { repeat, inputs } = findingOfStep(plan, plan.op.step, wanted);
    if (repeat) return { plan, cause: repeat };
    [plan, wanted] = [plan.inputs[0], inputs[0]];
  }
  return undefined;
}
