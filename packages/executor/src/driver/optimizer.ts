// Applies the compiler's analyses to the driver's plans: which fields sources read and shuffles carry, and which
// functions tasks may compile.
import {
  type Cause,
  type Demand,
  demandOnItem,
  everything,
  pairDemand,
  projectionOf,
} from '#compiler/demand/demand.js';
import { callOf } from '#compiler/demand/propagation.js';
import { areBuiltInsIntact } from '#compiler/library/integrity.js';
import { type Demands, demandOn, demandOnRecords, demandsIn, gapsOf, savesWork } from '#compiler/planning/demands.js';
import { explainLineage } from '#compiler/planning/explanation.js';
import { type PrefilterPlan, prefilterOf } from '#compiler/planning/prefilter.js';
import {
  combinerOf,
  combinerProgram,
  comparatorOf,
  comparatorProgram,
  stepProgram,
} from '#compiler/planning/programs.js';
import { dropsAll } from '#compiler/planning/pruning.js';
import { impurityOf, plansThatMayRunAhead, usesBroadcast } from '#compiler/planning/purity.js';
import { filtersAfter, rangesOf } from '#compiler/planning/ranges.js';
import { type StoredSharing, sharingIn, storedSharingOf } from '#compiler/planning/sharing.js';
import type { FileSplit, OpOf } from '#core/plan/ops.js';
import type { Plan } from '#core/plan/plan.js';
import type { FieldRange, Projection } from '#core/plan/projection.js';
import type { StageNode } from '#core/plan/stage.js';
import type { Programs } from '../protocol/messages.js';
import type { ShuffleWidth } from './shuffle-width.js';

export interface ReaderHints {
  readonly projection: Projection;
  readonly ranges?: FieldRange[];
  readonly ruledOut?: boolean[];
  readonly prefilter?: PrefilterPlan;
}

/** What the optimizer asks of the scheduler. */
export interface SchedulerView {
  isKept(plan: Plan): boolean;
  /** Whether rows that the driver handed over are instances of classes. */
  holdsInstances(plan: Plan): boolean;
  widthOf(shuffle: Plan): ShuffleWidth;
}

/** A property of a plan that follows from that of its inputs. Lineages get too long for recursion. */
function inherited<T>(root: Plan, known: WeakMap<Plan, T>, find: (plan: Plan, inputs: T[]) => T): T {
  const unknown = new Set(known.has(root) ? [] : [root]);
  for (const plan of unknown) for (const input of plan.inputs) if (!known.has(input)) unknown.add(input);
  for (const plan of [...unknown].sort((a, b) => a.id - b.id))
    known.set(
      plan,
      find(
        plan,
        plan.inputs.map((input) => known.get(input) as T),
      ),
    );
  return known.get(root) as T;
}

export class Optimizer {
  /** A stage with fewer rows is done before compiling it would pay. */
  readonly leastCompiledRows: number;
  readonly #scheduler: SchedulerView;
  readonly #readsRecords = new WeakMap<Plan, boolean>();
  readonly #readsFiles = new WeakMap<Plan, boolean>();
  readonly #impurities = new WeakMap<Plan, Cause | undefined>();
  readonly #broadcastUsers = new WeakMap<Plan, Plan | undefined>();
  readonly #sharings = new WeakMap<Plan, StoredSharing | undefined>();

  constructor(scheduler: SchedulerView, leastCompiledRows: number) {
    this.leastCompiledRows = leastCompiledRows;
    this.#scheduler = scheduler;
  }

  /** Tells each shuffle behind `root` what a job will read of it. `demand` is what the job reads of the root's rows. */
  prepare(root: Plan, demand: Demand | undefined): void {
    if (this.readsRecords(root)) this.#demandsOfJob(root, demand, (width, wanted) => width.announce(wanted));
  }

  announce(shuffle: Plan, wanted: Demand | undefined): void {
    this.#scheduler.widthOf(shuffle).announce(this.#narrowest(shuffle, wanted));
  }

  /** Whether it or an ancestor makes records from bytes. Nothing else gains from leaving out fields. */
  readsRecords(plan: Plan): boolean {
    // Looking for files first spares other jobs the analysis of their functions.
    return (
      inherited(plan, this.#readsFiles, ({ op }, inputs) => op.kind === 'files' || inputs.includes(true)) &&
      inherited(
        plan,
        this.#readsRecords,
        (each, inputs) => inputs.includes(true) || demandOnRecords(each, undefined) !== undefined,
      )
    );
  }

  #demandsOfJob(
    root: Plan,
    demand: Demand | undefined,
    settle: (width: ShuffleWidth, wanted: Demand) => Demand,
  ): Demands {
    const supplied = (plan: Plan, asked: Demand | undefined): Demand | undefined => {
      const wanted = this.#scheduler.isKept(plan) ? everything({ operation: 'cache', site: plan.site }) : asked;
      return plan.op.kind === 'shuffle' ? settle(this.#scheduler.widthOf(plan), this.#narrowest(plan, wanted)) : wanted;
    };
    return demandsIn(root, demand, {
      isEnd: () => false,
      isPlain: this.#isPlain,
      sharingIn: this.#sharingIn,
      supplied,
    });
  }

  /** The least that a shuffle may carry. A later action that needs more computes it again, which nobody must notice. */
  #narrowest(shuffle: Plan, wanted: Demand | undefined): Demand {
    const call = callOf(shuffle);
    const { type } = (shuffle.op as OpOf<'shuffle'>).exchange;
    const hasKeys = type !== 'deal' && type !== 'funnel';
    const onRows = hasKeys ? demandOnItem(wanted, 1, 2) : wanted;
    if (onRows?.whole) return everything(onRows.whole);
    if (type === 'combine' || type === 'reduce' || !this.readsRecords(shuffle)) return everything(call);
    const impurity = this.#impurityOf(shuffle);
    if (impurity !== undefined)
      return everything({ ...impurity, note: `which must not run again for ${call.operation}` });
    const user = this.#broadcastUserIn(shuffle);
    if (user !== undefined)
      return everything({
        ...callOf(user),
        note: `which uses a broadcast and so must not run again for ${call.operation}`,
      });
    const narrow = hasKeys ? pairDemand(everything(call), onRows, call) : (onRows ?? {});
    const [some, all] = [narrow, everything(call)].map((demand) => this.demandsOfStage(shuffle, demand));
    if (!savesWork(some, all)) return everything(call);
    const sharing = this.#sharingIn(shuffle, shuffle, narrow);
    return sharing ? everything(sharing) : narrow;
  }

  readonly #sharingIn = (input: Plan, reader: Plan, wanted: Demand | undefined): Cause | undefined =>
    sharingIn(input, reader, wanted, this.#storedSharingOf);

  readonly #storedSharingOf = (shuffle: Plan): StoredSharing | undefined =>
    inherited(shuffle, this.#sharings, (plan) => storedSharingOf(plan, this.#storedSharingOf));

  /** What is read of each plan, from `last` back to the shuffles and caches before it. */
  demandsOfStage(last: Plan, demand: Demand | undefined): Demands {
    const isEnd = (plan: Plan): boolean =>
      plan !== last && (plan.op.kind === 'shuffle' || this.#scheduler.isKept(plan));
    return demandsIn(last, demand, {
      isEnd,
      isPlain: this.#isPlain,
      sharingIn: this.#sharingIn,
      supplied: (_, wanted) => wanted,
    });
  }

  /** Making an instance counts as an effect. */
  readonly #isPlain = (plan: Plan): boolean => this.#impurityOf(plan) === undefined;

  /** What in the plan or its ancestors would make computing it again noticeable. */
  #impurityOf(plan: Plan): Cause | undefined {
    const own = (each: Plan): Cause | undefined =>
      this.#scheduler.holdsInstances(each) ? callOf(each) : impurityOf(each);
    return inherited(plan, this.#impurities, (each, inputs) => inputs.find(Boolean) ?? own(each));
  }

  #broadcastUserIn(lineage: Plan): Plan | undefined {
    const find = (plan: Plan, inputs: (Plan | undefined)[]): Plan | undefined =>
      inputs.find(Boolean) ?? (usesBroadcast(plan) ? plan : undefined);
    return inherited(lineage, this.#broadcastUsers, find);
  }

  /** Gives a function that tells what the reader of the node `index` may leave out of some splits. */
  readerHints(
    nodes: readonly StageNode[],
    index: number,
    demands: Demands,
  ): (splits: readonly FileSplit[]) => ReaderHints {
    const { plan } = nodes[index];
    const { format, withPath, skipped } = (plan.op as OpOf<'files'>).source;
    const demand = demandOnRecords(plan, demandOn(plan, demands));
    const filters = filtersAfter(nodes, index);
    const projection = demand && projectionOf(demand, gapsOf(plan));
    const parsesWhole = (format.type === 'jsonLines' || format.type === 'jsonArray') && !projection && !withPath;
    const prefilter = parsesWhole ? prefilterOf(filters, callOf(plan)) : undefined;
    const ranges = format.type === 'parquet' && !withPath ? rangesOf(filters) : [];
    const hints = { projection, ranges: ranges.length > 0 ? ranges : undefined, prefilter };
    // The count of bad rows is a result, so no file may be left out of it.
    let mayPrune = skipped === undefined && filters.length > 0 ? undefined : false;
    return (splits) => {
      if (!splits.some(({ columns }) => columns !== undefined) || !(mayPrune ??= areBuiltInsIntact())) return hints;
      const isRuledOut = ({ path, columns }: FileSplit): boolean =>
        !!columns && dropsAll(filters, columns, withPath ? path : undefined);
      return { ...hints, ruledOut: splits.map(isRuledOut) };
    };
  }

  /** `shuffle` is the one that the nodes' rows are written to. */
  programs(nodes: readonly StageNode[], shuffle: Plan | undefined, demands: Demands): Programs {
    const plans = plansThatMayRunAhead([
      // The runs of a stored sort are merged by its comparator.
      ...nodes.filter(({ plan, stored }) => !stored || comparatorOf(plan)).map(({ plan }) => plan),
      ...(shuffle ? [shuffle] : []),
    ]);
    const byPlan = <Program>(programOf: (plan: Plan) => Program | undefined): Map<number, Program> =>
      new Map(
        plans
          .map((plan) => [plan.id, programOf(plan)] as const)
          .filter((entry): entry is [number, Program] => entry[1] !== undefined),
      );
    return {
      steps: byPlan((plan) =>
        plan.op.kind === 'step' ? stepProgram(plan.op.step, demandOn(plan, demands), callOf(plan)) : undefined,
      ),
      combiners: byPlan((plan) => {
        const combiner = combinerOf(plan);
        return combiner && combinerProgram(combiner);
      }),
      comparators: byPlan((plan) => {
        const compare = comparatorOf(plan);
        return compare && comparatorProgram(compare);
      }),
    };
  }

  /** The notes of `explain()` on each plan, for an action that takes all of the root's rows. */
  explain(root: Plan): Map<Plan, string[]> {
    const demands = this.#demandsOfJob(
      root,
      everything({ operation: 'the result', site: undefined }),
      (width, wanted) => width.preview(wanted),
    );
    return explainLineage(root, demands, this.#scheduler.isKept);
  }
}
