// Where one side of a join is much the smaller, it is shuffled first, and the other side's map tasks get a filter of
// its keys.
import { toTable } from '#columns/blocks/block.js';
import type { Pairing } from '#core/plan/ops.js';
import { outlineBlockTasks } from '#core/plan/outline.js';
import type { Plan } from '#core/plan/plan.js';
import { totalsOf } from '../blocks/block-index.js';
import { filterBytesFor } from '../keys/key-filter.js';
import type { Assignment, Dispatcher } from './dispatcher.js';
import type { Run } from './run.js';
import type { Shuffle } from './shuffle.js';

/** The sides whose rows give nothing without a match. */
const DROPPABLE_SIDES: Partial<Record<Pairing, readonly number[]>> = {
  inner: [0, 1],
  left: [1],
  right: [0],
  anti: [1],
};

/** A smaller side is shuffled in about the time that one more stage takes. */
const LEAST_FILTERED_BYTES = 8 << 20;
/** A wrong guess costs little, since map tasks stop using a filter that drops few rows. */
const LEAST_SIZE_RATIO = 2;
/** One task makes the filter, while the others wait. */
const MAX_FILTER_KEYS = 3 << 20;
/** Each map task gets a copy of the filter, which must be small beside its input. */
const LEAST_INPUT_PER_FILTER_BYTE = 8;

/** What is asked of the scheduler. */
export interface Providers {
  readonly dispatcher: Dispatcher;
  inputBytesOf(plan: Plan): number;
  shuffleOf(plan: Plan): Shuffle;
  isKept(plan: Plan): boolean;
}

export class JoinFilters {
  readonly #providers: Providers;
  /** For a shuffle that only a join reads, and whose rows need a match, the join's other side. */
  readonly #otherSides = new WeakMap<Plan, Plan>();
  /** Kept for good, since a map task that is run again must drop the same rows. */
  readonly #filters = new WeakMap<Plan, Uint8Array | undefined>();

  constructor(providers: Providers) {
    this.#providers = providers;
  }

  /** Call it for each plan of a stage before the stage's shuffles are run. */
  notice({ op, inputs }: Plan): void {
    if (op.kind !== 'cogroup' || inputs.length !== 2 || inputs[0] === inputs[1]) return;
    for (const side of DROPPABLE_SIDES[op.pairing] ?? []) {
      const own = inputs[side].op;
      // A cogroup makes its own shuffles of this type. A user's partitioner is left to see every key.
      if (own.kind === 'shuffle' && own.exchange.type === 'bucket' && own.exchange.placement.by === 'hash')
        this.#otherSides.set(inputs[side], inputs[1 - side]);
    }
  }

  /** The filter for a shuffle's map tasks, if it is to have one. */
  async filterFor(run: Run, shuffle: Plan): Promise<Uint8Array | undefined> {
    if (this.#filters.has(shuffle)) return this.#filters.get(shuffle);
    const other = this.#otherSides.get(shuffle);
    const filter = other && (await this.#make(run, shuffle, other));
    // An abandoned run may have got there first.
    if (!this.#filters.has(shuffle)) this.#filters.set(shuffle, filter);
    return this.#filters.get(shuffle);
  }

  async #make(run: Run, shuffle: Plan, other: Plan): Promise<Uint8Array | undefined> {
    const providers = this.#providers;
    const source = this.#shuffleWithKeysOf(other);
    const bytes = source === undefined ? 0 : providers.inputBytesOf(shuffle);
    if (
      source === undefined ||
      !(bytes >= LEAST_FILTERED_BYTES && bytes >= LEAST_SIZE_RATIO * providers.inputBytesOf(source))
    )
      return undefined;
    // The other side must not wait for this one in turn, whatever it finds their sizes to be.
    if (!this.#filters.has(source)) this.#filters.set(source, undefined);
    const provider = providers.shuffleOf(source);
    await provider.ensure(run, source);
    const whole = provider.openWhole();
    const keys = whole === undefined ? 0 : totalsOf(whole.stored).rows;
    const filterBytes = filterBytesFor(keys);
    const tasks = shuffle.inputs[0]?.count ?? 0;
    if (keys > MAX_FILTER_KEYS || filterBytes * tasks * LEAST_INPUT_PER_FILTER_BYTE > bytes) return undefined;
    return this.#runFilterTask(run, shuffle, source, filterBytes);
  }

  /** A shuffle that holds every key of a plan. No function is run for the filter, as it might then give other rows. */
  #shuffleWithKeysOf(root: Plan): Plan | undefined {
    for (let plan = root; plan !== undefined && !this.#providers.isKept(plan); [plan] = plan.inputs) {
      const { op } = plan;
      if (op.kind === 'shuffle') return 'placement' in op.exchange && op.exchange.type !== 'sort' ? plan : undefined;
      const keepsKeys =
        op.kind === 'combine' ||
        (op.kind === 'cogroup' && op.pairing === 'group') ||
        (op.kind === 'step' && (op.step.type === 'mapValues' || op.step.type === 'flatMapValues'));
      if (!keepsKeys) break;
    }
    return undefined;
  }

  async #runFilterTask(run: Run, shuffle: Plan, source: Plan, bytes: number): Promise<Uint8Array | undefined> {
    const stage = run.trace.stage(`keys ${shuffle.id}`, () => outlineBlockTasks('keys', shuffle, source, 1));
    const site = { operation: shuffle.operation, planId: shuffle.id, partition: 0 };
    const provider = this.#providers.shuffleOf(source);
    let hasAllKeys = false;
    const done = await this.#providers.dispatcher.run(run, stage, 0, async (): Promise<Assignment> => {
      await provider.ensure(run, source);
      const whole = provider.openWhole();
      // The shuffle may have been lost or given up as soon as it had run.
      hasAllKeys = whole !== undefined;
      whole?.lease.retain();
      const work = { kind: 'keyFilter', site, bytes, ...(whole?.stored ?? { blocks: toTable([]) }) } as const;
      return { work, inputs: whole === undefined ? [] : [whole] };
    });
    done.lease.release();
    return hasAllKeys ? done.keyFilter : undefined;
  }
}
