// Carries demand backwards through a plan, from what is read of its rows to what is read of each input's.
import type { Combiner, Exchange, OpOf, Pairing, Step } from '#core/plan/ops.js';
import type { Plan } from '#core/plan/plan.js';
import type { Ref } from '#core/plan/refs.js';
import {
  bounded,
  type Cause,
  type Demand,
  demandOnItem,
  demandOnItems,
  everything,
  listDemand,
  pairDemand,
  union,
} from './demand.js';
import { demandOnArguments } from './summary.js';

export type Wanted = Demand | undefined;

export const callOf = ({ operation, site }: Plan): Cause => ({ operation, site });

export const keyIn = (pair: Wanted): Wanted => demandOnItem(pair, 0, 2);
export const valueIn = (pair: Wanted): Wanted => demandOnItem(pair, 1, 2);

/** What a step reads of its input, and of `JSON.parse` of that. */
export function demandOfStep(
  step: Step,
  output: Wanted,
  call: Cause,
): { readonly input: Wanted; readonly parsed?: Wanted } {
  const calling = (
    f: Ref,
    onResult: Wanted,
    input: (argument: Wanted) => Wanted,
  ): { input: Wanted; parsed: Wanted } => {
    const { first, parsed } = demandOnArguments(f, onResult, call);
    return { input: input(first), parsed };
  };
  const asValue = (argument: Wanted): Wanted => pairDemand(keyIn(output), argument, call);
  switch (step.type) {
    case 'map':
      return calling(step.f, output, (row) => row);
    case 'filter':
      return calling(step.f, {}, (row) => union(row, output));
    case 'flatMap':
      return calling(step.f, listDemand(output, call), (row) => row);
    case 'keyBy':
      return calling(step.f, keyIn(output), (row) => union(row, valueIn(output)));
    case 'mapValues':
      return { input: calling(step.f, valueIn(output), asValue).input };
    case 'flatMapValues':
      return { input: calling(step.f, listDemand(valueIn(output), call), asValue).input };
    case 'keys':
      return { input: pairDemand(output, undefined, call) };
    case 'values':
      return { input: pairDemand(undefined, output, call) };
    case 'zipWithIndex':
      return { input: keyIn(output) };
  }
}

/** A combiner is needed whole: its size decides when a table is full, and so how sums are grouped. */
function demandOfCombiner({ create, merge }: Combiner, call: Cause): Wanted {
  const all = everything(call);
  return pairDemand(
    all,
    union(demandOnArguments(create, all, call).first, demandOnArguments(merge, all, call).second),
    call,
  );
}

function demandOfExchange(exchange: Exchange, output: Wanted, call: Cause): Wanted {
  if (exchange.type === 'deal' || exchange.type === 'funnel') return output;
  if (exchange.type === 'combine' || exchange.type === 'reduce') return demandOfCombiner(exchange.combiner, call);
  return pairDemand(everything(call), valueIn(output), call);
}

function demandOnSide(pairing: Pairing, joined: Wanted, side: number, sides: number): Wanted {
  if (pairing === 'group') return demandOnItems(joined);
  if (pairing === 'anti') return side === 0 ? joined : undefined;
  const onSide = demandOnItem(joined, side, sides);
  return pairing === 'cogroup' ? demandOnItems(onSide) : onSide;
}

/** Without a zero, the first row is the state. */
function demandOfFold({ fold }: OpOf<'fold'>, call: Cause): Wanted {
  return fold.zero ? demandOnArguments(fold.add, everything(call), call).second : everything(call);
}

/** What a plan reads of each of its inputs. */
export function demandOnInputs(plan: Plan, output: Wanted): Wanted[] {
  const { op, inputs } = plan;
  const call = callOf(plan);
  const demandOn = (side: number): Wanted => {
    switch (op.kind) {
      case 'step':
        return demandOfStep(op.step, output, call).input;
      case 'partitions': {
        const { first, second } = demandOnArguments(op.f, listDemand(output, call), call);
        return demandOnItems(side === 0 ? first : second);
      }
      case 'fold':
        return demandOfFold(op, call);
      case 'cartesian':
        return demandOnItem(output, side, 2);
      case 'shuffle':
        return demandOfExchange(op.exchange, output, call);
      case 'combine':
        return demandOfCombiner(op.combiner, call);
      case 'cogroup':
        return pairDemand(everything(call), demandOnSide(op.pairing, valueIn(output), side, inputs.length), call);
      case 'sort':
        return pairDemand(everything(call), valueIn(output), call);
      default:
        return output;
    }
  };
  return inputs.map((_, side) => bounded(demandOn(side), call));
}
