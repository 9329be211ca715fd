// The optimizer's work for the tasks of one stage. It analyses nothing until a task can gain from it.
import type { Demand } from '#compiler/demand/demand.js';
import { type Demands, demandOn, describeReads } from '#compiler/planning/demands.js';
import type { FileSplit } from '#core/plan/ops.js';
import type { Plan } from '#core/plan/plan.js';
import type { StageNode } from '#core/plan/stage.js';
import type { Programs, TaskNode } from '../protocol/messages.js';
import { inputRowsOf } from '../protocol/work-size.js';
import type { Optimizer, ReaderHints } from './optimizer.js';

/** A task's share of the rows that a stage must have. Each task writes its loops anew. */
const LEAST_SHARE = 1 / 32;

export interface StageGoal {
  /** The plan that the stage ends in, which may be the shuffle that it writes. */
  readonly last: Plan;
  readonly writesShuffle: boolean;
  /** What is read of its rows. */
  readonly demand: Demand | undefined;
  readonly tasks: number;
}

/** What has been worked out for the tasks that have nodes like these. */
interface Shape {
  readonly nodes: readonly StageNode[];
  readonly hints: ((splits: readonly FileSplit[]) => ReaderHints)[];
  programs?: Programs;
}

export class StageOptimizer {
  readonly #optimizer: Optimizer;
  readonly #goal: StageGoal;
  readonly #announced = new Set<Plan>();
  #knownDemands: Demands | undefined;
  /** Only the latest task's shape is kept, since tasks of one shape come one after another. */
  #shape: Shape | undefined;

  constructor(optimizer: Optimizer, goal: StageGoal) {
    this.#optimizer = optimizer;
    this.#goal = goal;
  }

  get #demands(): Demands {
    return (this.#knownDemands ??= this.#optimizer.demandsOfStage(this.#goal.last, this.#goal.demand));
  }

  readsOf(plan: Plan): string | undefined {
    return this.#optimizer.readsRecords(this.#goal.last) ? describeReads(plan, this.#demands) : undefined;
  }

  /** Makes sure that a shuffle carries what this stage reads. Its job has seen to that, unless a cache has come or gone. */
  require(shuffle: Plan): void {
    if (this.#announced.has(shuffle) || !this.#optimizer.readsRecords(shuffle)) return;
    this.#optimizer.announce(shuffle, demandOn(shuffle, this.#demands));
    this.#announced.add(shuffle);
  }

  /** The same nodes with what their readers may leave out, and the programs if the task is large enough. */
  optimize(
    stageNodes: readonly StageNode[],
    nodes: readonly TaskNode[],
  ): { nodes: TaskNode[]; programs: Programs | undefined } {
    const { last, writesShuffle, tasks } = this.#goal;
    const least = this.#optimizer.leastCompiledRows * Math.max(LEAST_SHARE, 1 / tasks);
    if (!(this.#shape && isSameShape(this.#shape.nodes, stageNodes))) this.#shape = { nodes: stageNodes, hints: [] };
    const shape = this.#shape;
    const withHints = (node: TaskNode, i: number): TaskNode => {
      if (node.op.kind !== 'files') return node;
      shape.hints[i] ??= this.#optimizer.readerHints(stageNodes, i, this.#demands);
      return { ...node, op: { ...node.op, ...shape.hints[i](node.op.splits) } };
    };
    const programs =
      inputRowsOf(nodes) >= least
        ? (shape.programs ??= this.#optimizer.programs(stageNodes, writesShuffle ? last : undefined, this.#demands))
        : undefined;
    return { nodes: nodes.map(withHints), programs };
  }
}

/** Whether two tasks differ only in their partitions. Those of a union or a coalesce may differ in more. */
function isSameShape(a: readonly StageNode[], b: readonly StageNode[]): boolean {
  return (
    a.length === b.length &&
    a.every(
      ({ plan, stored, inputs }, i) => plan === b[i].plan && stored === b[i].stored && `${inputs}` === `${b[i].inputs}`,
    )
  );
}
