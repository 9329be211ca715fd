// Foresees the stages of an action, for explain() and the progress bars. The scheduler finds them as it goes.
import { contentsOf, type StageContents } from '../plan/outline.js';
import type { Plan } from '../plan/plan.js';
import type { Stored } from './executor.js';

export type StoredOf = (plan: Plan) => Stored;

export interface PlannedStage extends StageContents {
  readonly kind: 'shuffle' | 'cache' | 'result';
  /** The plan that the stage ends in. */
  readonly last: Plan;
  readonly tasks: number;
  /** Whether an earlier job has left all that it would make. */
  readonly isThere: boolean;
  /** The stage behind each of `stored`. */
  readonly sources: PlannedStage[];
}

/** The stages of an action on `root`, each after those that it reads. */
export function planStages(root: Plan, storedOf: StoredOf): PlannedStage[] {
  const stages = new Map<string, PlannedStage>();
  const isKeptFor = (kind: PlannedStage['kind'], last: Plan, plan: Plan): boolean =>
    storedOf(plan).persistence !== undefined && !(kind === 'cache' && plan === last);
  const stageFor = (kind: PlannedStage['kind'], last: Plan): PlannedStage => {
    const key = `${kind} ${last.id}`;
    const known = stages.get(key);
    if (known !== undefined) return known;
    const top = kind === 'shuffle' ? last.inputs[0] : last;
    // A checkpoint has let go of what was behind it.
    const isCut = kind === 'cache' && last.op.kind === 'shuffle' && last.inputs.length === 0;
    const contents = isCut ? { steps: [last], stored: [] } : contentsOf(top, (plan) => isKeptFor(kind, last, plan));
    const { isShuffled, keptPartitions } = storedOf(last);
    const isThere = kind === 'shuffle' ? isShuffled : kind === 'cache' && keptPartitions === last.count;
    const stage = { kind, last, tasks: top.count, isThere, ...contents, sources: [] };
    stages.set(key, stage);
    return stage;
  };
  stageFor('result', root);
  for (const { kind, last, stored, sources } of stages.values()) {
    for (const plan of stored) sources.push(stageFor(isKeptFor(kind, last, plan) ? 'cache' : 'shuffle', plan));
  }
  const order = ['shuffle', 'cache', 'result'];
  return [...stages.values()].sort((a, b) => a.last.id - b.last.id || order.indexOf(a.kind) - order.indexOf(b.kind));
}

/** Those of an action's stages that it needs, and that no earlier job has run. */
export function stagesToRun(stages: readonly PlannedStage[]): Set<PlannedStage> {
  const needed = new Set(stages.slice(-1));
  for (const { sources } of needed) for (const source of sources) if (!source.isThere) needed.add(source);
  return needed;
}
