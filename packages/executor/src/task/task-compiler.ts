// Joins the compiler to a task. It is loaded only by tasks that bring programs.
import { CompiledCombiner } from '#compiler/kernels/combiner.js';
import { CompiledComparator } from '#compiler/kernels/comparator.js';
import type { Destination } from '#compiler/kernels/steps.js';
import { areBuiltInsIntact } from '#compiler/library/integrity.js';
import { CompiledSteps } from '#compiler/loops/compiled-steps.js';
import type { LoopStep } from '#compiler/loops/loop.js';
import type { FoldSink, Sink } from '#compiler/loops/sink.js';
import type { Fold } from '#core/plan/ops.js';
import type { Ref } from '#core/plan/refs.js';
import { shortlistOf } from '#core/plan/shortlist.js';
import type { Combining } from '../kernels/combine-table.js';
import { skippingLosers } from '../kernels/shortlist.js';
import type { Programs, Site, TaskNode } from '../protocol/messages.js';
import type { TaskAttempt } from './task-attempt.js';

/** These give the rows of their inputs, or parts of them, as they are. */
const PASSING: readonly TaskNode['op']['kind'][] = ['union', 'coalesce', 'step'];
/** These decode their rows from bytes, so a row has code only if it has a class. */
const DECODING: readonly TaskNode['op']['kind'][] = ['range', 'files', 'stored', 'runs', 'cogroup', 'sort'];

const DESTINATIONS: Partial<Record<Sink['kind'], Destination>> = {
  rows: 'buffer',
  pairs: 'pair buffer',
  reduce: 'table',
  combine: 'table',
};

export class TaskCompiler {
  readonly programs: Programs;
  readonly #attempt: TaskAttempt;
  readonly #nodes: readonly TaskNode[];

  private constructor(attempt: TaskAttempt, nodes: readonly TaskNode[], programs: Programs) {
    this.programs = programs;
    this.#attempt = attempt;
    this.#nodes = nodes;
  }

  static of(attempt: TaskAttempt, nodes: readonly TaskNode[], programs: Programs): TaskCompiler | undefined {
    return (attempt.areBuiltInsIntact ??= areBuiltInsIntact()) ? new TaskCompiler(attempt, nodes, programs) : undefined;
  }

  /** The steps that follow the node `source`, if the first of them can be compiled. */
  async steps(source: number, steps: readonly LoopStep[], sink: Sink | undefined): Promise<CompiledSteps | undefined> {
    const first = steps.find(({ counter }) => counter === undefined);
    if (first?.program === undefined) return undefined;
    const json = steps.some(({ program }) => program?.parses)
      ? await import('#formats/json/parse-column.js')
      : undefined;
    const isPlain = (): boolean => this.#givesPlainData(source);
    return new CompiledSteps(steps, {
      destination: (sink && DESTINATIONS[sink.kind]) ?? 'other',
      isPlain,
      jsonParser: json?.jsonParser,
      counts: this.#attempt.meter,
    });
  }

  /** The same combining, in columns where its rows come so from the node `input`. */
  combining(combining: Combining, planId: number, input: number): Combining {
    const { operation, create, merge } = combining;
    const program = this.programs.combiners.get(planId);
    const isPlain = (): boolean => this.#givesPlainData(input);
    const compiled =
      program && new CompiledCombiner(program, { operation, create: create.call, merge: merge.call, isPlain });
    return { ...combining, columns: { compiled } };
  }

  comparator(compare: Ref, site: Site): CompiledComparator | undefined {
    const program = this.programs.comparators.get(site.planId);
    return program && new CompiledComparator(program, this.#attempt.resolve(compare, site), site.operation);
  }

  /** The same sink for the fold of `node`, made quicker if that keeps a shortlist. */
  folding(sink: FoldSink, fold: Fold, node: TaskNode): FoldSink {
    const shortlist = shortlistOf(fold);
    if (shortlist === undefined || shortlist.count === 0 || !this.#givesPlainData(node.inputs[0])) return sink;
    const compiled = shortlist.compare && this.comparator(shortlist.compare, node);
    // In the default order, a row that is its own key has to be built anyway.
    const gains = shortlist.compare ? compiled !== undefined : shortlist.isByKey;
    return gains ? skippingLosers(sink, shortlist, compiled) : sink;
  }

  /** Only rows that ordinary steps have not touched come in batches, so the steps on the way do not matter. */
  #givesPlainData(index: number): boolean {
    const reached = new Set([index]);
    for (const each of reached) {
      const { op, inputs } = this.#nodes[each];
      if (PASSING.includes(op.kind)) for (const input of inputs) reached.add(input);
      else if (!DECODING.includes(op.kind) || (op.kind === 'files' && op.source.format.type === 'object')) return false;
    }
    return !this.#attempt.classRegistry.knowsClasses;
  }
}
