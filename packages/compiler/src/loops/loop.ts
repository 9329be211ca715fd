import { compileOnce } from '#base/compile.js';
import { type Batch, PairColumn, RangeColumn } from '#columns/batches/column.js';
import { blame } from '#core/execution/fault.js';
import type { Step } from '#core/plan/ops.js';
import { notAPair, notIterable, promisedVerdict } from '#core/rows/row-errors.js';
import type { StepProgram } from '../kernels/steps.js';
import { totalsArray } from './dense-totals.js';
import type { Exit } from './endings.js';
import type { Callable, Sink } from './sink.js';
import { type Entry, loopSource } from './templates.js';

export interface LoopStep {
  readonly type: Step['type'];
  readonly operation: string;
  readonly planId: number;
  readonly f: Callable | undefined;
  /** Set if the step may be compiled. */
  readonly program?: StepProgram | undefined;
  /** The index that `zipWithIndex` gives its next row. */
  readonly counter?: { next: number };
}

/** True if the sink has had enough. Only an awaiting sink makes it a promise. */
export type Verdict = boolean | Promise<boolean>;

function codesIn(sink: Sink | undefined): string {
  if (sink === undefined || sink.kind === 'rows' || sink.kind === 'pairs') return sink?.constructor.name ?? '';
  return 'merge' in sink ? `${sink.create.code} ${sink.merge.code}` : sink.add.code;
}

type Compiled<Result> = (input: unknown, steps: readonly LoopStep[], sink?: Sink) => Result;

/** Rows that a function of the user's may be making as they are read. */
export interface LazyRows {
  readonly rows: Iterable<unknown>;
  /** That function's step. */
  readonly planId?: number | undefined;
}

/** `step` is -1 for the source, and past the last step for the sink. */
function blamed(
  thrown: unknown,
  input: Batch | LazyRows,
  row: number,
  steps: readonly LoopStep[],
  step: number,
  sink?: Sink,
): unknown {
  if (step < 0) return blame(thrown, 'planId' in input ? input.planId : undefined);
  // Other sinks may take whole batches, so they could not always name the row.
  const planId = steps[step]?.planId ?? (sink && 'planId' in sink ? sink.planId : undefined);
  const place = 'placeOf' in input && planId !== undefined ? input.placeOf?.(row) : undefined;
  return blame(thrown, planId, place);
}

const CONSTANTS = { blamed, notAPair, notIterable, promisedVerdict, totalsArray };

function compile<Result>(entry: Entry, steps: readonly LoopStep[], exit: Exit, sink?: Sink): Compiled<Result> {
  const key = `${entry} ${steps.map(({ type, f }) => `${type} ${f?.code}`).join()} ${exit} ${codesIn(sink)}`;
  const types = (): Step['type'][] => steps.map(({ type }) => type);
  return compileOnce(key, CONSTANTS, () => loopSource(entry, types(), exit));
}

/** Pushes rows through fused steps into a sink. */
export class Loop {
  readonly #steps: readonly LoopStep[];
  readonly #sink: Sink;
  #compiled: Partial<Record<Entry, Compiled<Verdict>>> = {};
  #exit: Exit | undefined;

  constructor(steps: readonly LoopStep[], sink: Sink) {
    this.#steps = steps;
    this.#sink = sink;
  }

  push(batch: Batch): Verdict {
    if (this.#steps.length === 0 && this.#sink.tryAddBatch?.(batch)) return false;
    const { rows } = batch;
    return this.#run(rows instanceof PairColumn ? 'pairs' : rows instanceof RangeColumn ? 'range' : 'rows', batch);
  }

  pushEach(rows: LazyRows): Verdict {
    return this.#run('iterable', rows);
  }

  #run(entry: Entry, input: unknown): Verdict {
    const sink = this.#sink;
    const exit = 'isColumnar' in sink && sink.isColumnar ? 'columnar' : sink.kind === 'reduce' ? sink.mode : sink.kind;
    if (exit !== this.#exit) [this.#exit, this.#compiled] = [exit, {}];
    const loop = (this.#compiled[entry] ??= compile(entry, this.#steps, exit, sink));
    return loop(input, this.#steps, sink);
  }
}

/** Pushes all batches straight into a sink that neither awaits nor has enough. */
export function feed(batches: Iterable<Batch>, sink: Sink): void {
  const loop = new Loop([], sink);
  for (const batch of batches) loop.push(batch);
}

/** The same steps for a reader that pulls: each row is computed only when it is asked for. */
export function puller<Kind extends 'rows' | 'iterable'>(
  entry: Kind,
  steps: readonly LoopStep[],
): (input: Kind extends 'rows' ? Iterable<Batch> : LazyRows) => Generator<unknown> {
  const loop = compile<Generator<unknown>>(entry, steps, 'yield');
  return (input) => loop(input, steps);
}
