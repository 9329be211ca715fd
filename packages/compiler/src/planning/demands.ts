// Works out what is read of each plan in a lineage, and says so in words.
import { at } from '#core/insight/wording.js';
import { hasFields } from '#core/plan/file-formats.js';
import type { Plan } from '#core/plan/plan.js';
import {
  type Cause,
  causeOfAllFields,
  covers,
  type Demand,
  demandOnItem,
  everything,
  type Gaps,
  projectionOf,
  union,
} from '../demand/demand.js';
import { callOf, demandOfStep, demandOnInputs } from '../demand/propagation.js';
import { changesRows, trustsArrays } from './purity.js';

/** What is read of each plan's rows. A plan that is not listed must give them whole. */
export type Demands = ReadonlyMap<Plan, Demand | undefined>;

export interface Lineage {
  /** Whether the walk ends at a plan. */
  isEnd(plan: Plan): boolean;
  /** Whether its rows are sure to hold no instance of a class. */
  isPlain(plan: Plan): boolean;
  /** What a plan gives when `wanted` is asked of it. A cache gives everything. */
  supplied(plan: Plan, wanted: Demand | undefined): Demand | undefined;
  /** What may put one object twice into the parts of `input`'s rows that `reader` stores, if it gets only `wanted`. */
  sharingIn(input: Plan, reader: Plan, wanted: Demand | undefined): Cause | undefined;
}

/** These put rows into buffers without a shuffle. */
const STORING: readonly Plan['op']['kind'][] = ['cartesian', 'cogroup', 'sort'];

/** Its neighbouring rows share a value if that is large, so a change to one shows whether fields were left out. */
const repeatsValues = ({ op }: Plan): boolean =>
  op.kind === 'cartesian' || (op.kind === 'cogroup' && !['group', 'cogroup', 'anti'].includes(op.pairing));

export function demandsIn(root: Plan, demand: Demand | undefined, lineage: Lineage): Demands {
  const { isEnd, isPlain, supplied, sharingIn } = lineage;
  const plans = new Set([root]);
  for (const plan of plans) if (!isEnd(plan)) for (const input of plan.inputs) plans.add(input);
  const demands = new Map([[root, demand]]);
  const changers = new Map<Plan, Plan>();
  // A plan is made after its inputs, so all its readers have had their say when its turn comes.
  for (const plan of [...plans].sort((a, b) => b.id - a.id)) {
    if (isEnd(plan)) continue;
    demands.set(plan, supplied(plan, demands.get(plan)));
    const changer = plan.op.kind === 'shuffle' ? undefined : changesRows(plan) ? plan : changers.get(plan);
    const change = changer &&
      repeatsValues(plan) && { ...callOf(changer), note: `which changes rows of ${plan.operation}` };
    const isSound = plan.inputs.length === 0 || !trustsArrays(plan) || plan.inputs.every(isPlain);
    const onInputs = isSound
      ? demandOnInputs(plan, demands.get(plan))
      : plan.inputs.map(() => everything(callOf(plan)));
    for (const [side, wanted] of onInputs.entries()) {
      const input = plan.inputs[side];
      if (changer) changers.set(input, changer);
      const isStored = STORING.includes(plan.op.kind) && input.op.kind !== 'shuffle';
      const sharing = change || (isStored && sharingIn(input, plan, wanted));
      demands.set(input, union(demands.get(input), sharing ? everything(sharing) : wanted));
    }
  }
  return demands;
}

export const demandOn = (plan: Plan, demands: Demands): Demand | undefined =>
  demands.has(plan) ? demands.get(plan) : everything(callOf(plan));

/** What is read of the records that a plan makes from bytes, if it is a reader of such or parses JSON. */
export function demandOnRecords(plan: Plan, demand: Demand | undefined): Demand | undefined {
  const { op } = plan;
  if (op.kind === 'files') {
    const { format, withPath } = op.source;
    return hasFields(format) ? ((withPath ? demandOnItem(demand, 1, 2) : demand) ?? {}) : undefined;
  }
  return op.kind === 'step' ? demandOfStep(op.step, demand, callOf(plan)).parsed : undefined;
}

export const gapsOf = ({ op }: Plan): Gaps =>
  op.kind === 'files' && (op.source.format.type === 'csv' || op.source.format.type === 'parquet') ? 'kept' : 'filled';

/** Whether a reader or an earlier shuffle has less to do under `narrow` than under `whole`. */
export function savesWork(narrow: Demands, whole: Demands): boolean {
  return [...whole].some(([plan, all]) => {
    const some = narrow.get(plan);
    return plan.op.kind === 'shuffle'
      ? !covers(some, all)
      : !covers(demandOnRecords(plan, some), demandOnRecords(plan, all));
  });
}

const describeCause = ({ operation, site, code, note }: Cause): string =>
  `${code ? `\`${code}\` in ` : ''}${operation}${at(site)}${note ? `, ${note}` : ''}`;

function pathsIn(demand: Demand, gaps: Gaps): string[] {
  return [...(projectionOf(demand, gaps)?.keys() ?? [])].flatMap((name) => {
    const inner = pathsIn(demand.fields?.get(name) as Demand, gaps);
    // Reading a string's length reads the string.
    return inner.length === 0 || inner.includes('length') ? name : inner.map((path) => `${name}.${path}`);
  });
}

export function describeReads(plan: Plan, demands: Demands): string | undefined {
  const demand = demandOnRecords(plan, demandOn(plan, demands));
  if (demand === undefined) return undefined;
  const verb = plan.op.kind === 'files' ? 'reads' : 'parses';
  const cause = causeOfAllFields(demand) ?? demand.presence;
  if (projectionOf(demand, gapsOf(plan)) === undefined)
    return `${verb} all fields${cause ? `, for ${describeCause(cause)}` : ''}`;
  const paths = pathsIn(demand, gapsOf(plan));
  return paths.length === 0 ? `${verb} no fields` : `${verb} only ${paths.join(', ')}`;
}
