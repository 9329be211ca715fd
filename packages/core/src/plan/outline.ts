// What a stage consists of, for events and for explain().
import type { BlockStageKind, StepInfo } from '../insight/events.js';
import type { StageOutline } from '../insight/trace.js';
import type { Plan } from './plan.js';

export interface StageContents {
  /** What it computes, each after its inputs. */
  readonly steps: Plan[];
  /** The shuffles and caches at which it ends. */
  readonly stored: Plan[];
}

export function contentsOf(root: Plan, isKept: (plan: Plan) => boolean): StageContents {
  const contents: StageContents = { steps: [], stored: [] };
  const reached = new Set([root]);
  for (const plan of reached) {
    const isStored = plan.op.kind === 'shuffle' || isKept(plan);
    contents[isStored ? 'stored' : 'steps'].push(plan);
    if (!isStored) for (const input of plan.inputs) reached.add(input);
  }
  for (const plans of [contents.steps, contents.stored]) plans.sort((a, b) => a.id - b.id);
  return contents;
}

function stepInfo({ id, operation, name, site, count, shipped }: Plan, reads?: string): StepInfo {
  let captureBytes = 0;
  let largestCapture: string | undefined;
  for (const { packed } of shipped.length > 1 ? new Set(shipped) : shipped) {
    captureBytes += packed.serialized.byteLength;
    largestCapture ??= packed.largestCapture;
  }
  return { rddId: id, operation, name, site, partitions: count, captureBytes, largestCapture, reads };
}

/** What a stage is run for. */
export interface Purpose extends Pick<StageOutline, 'kind' | 'tasks'> {
  readonly stopsEarly?: boolean;
  /** The shuffle that it writes. */
  readonly shuffle?: Plan;
  /** What to name it after, if not after its shuffle or its last step. */
  readonly call?: Pick<StageOutline, 'operation' | 'site'> | undefined;
}

/** It shares nothing with the plans but their call sites, so keeping it keeps no shuffle alive. */
export function outlineStage(
  root: Plan,
  isKept: (plan: Plan) => boolean,
  purpose: Purpose,
  readsOf: (plan: Plan) => string | undefined,
): StageOutline {
  const { kind, tasks, stopsEarly = false, shuffle, call } = purpose;
  const { steps, stored } = contentsOf(root, isKept);
  const last = shuffle ?? root;
  const { operation, site } = call ?? last;
  return {
    kind,
    operation,
    site,
    rddId: last.id,
    partitions: root.count,
    tasks,
    stopsEarly,
    steps: (shuffle === undefined ? steps : [...steps, shuffle]).map((plan) => stepInfo(plan, readsOf(plan))),
    inputs: stored.map((plan) => ({ ...stepInfo(plan), from: isKept(plan) ? 'cache' : 'shuffle' })),
  };
}

/**
 * Tasks that work on the blocks of the shuffle `read`, for `plan`: those that choose a sort's bounds and cut its runs
 * at them, those that regroup its rows, or the one that makes a filter of a join's keys.
 */
export function outlineBlockTasks(kind: BlockStageKind, plan: Plan, read: Plan, tasks: number): StageOutline {
  const { operation, site, id: rddId, count: partitions } = plan;
  const inputs = [{ ...stepInfo(read), from: 'shuffle' } as const];
  return { kind, operation, site, rddId, partitions, tasks, stopsEarly: false, steps: [], inputs };
}
