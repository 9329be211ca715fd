import type { Step } from '#core/plan/ops.js';
import { notAPair, notIterable, promisedVerdict } from '#core/row-errors.js';
import { type Batch, PairColumn } from '../columns/column.js';
import { compileOnce } from './compile.js';
import type { Callable, Sink } from './sink.js';
import { type Entry, LOOP_PARAMETERS, loopSource } from './templates.js';

export interface LoopStep {
  readonly type: Step['type'];
  readonly operation: string;
  readonly f: Callable | undefined;
}

/** True if the sink has had enough. Only an awaiting sink makes it a promise. */
export type Verdict = boolean | Promise<boolean>;

function codesIn(sink: Sink | undefined): string {
  if (sink === undefined || sink.kind === 'rows' || sink.kind === 'pairs') return sink?.constructor.name ?? '';
  return sink.kind === 'combine' ? `${sink.constructor.name} ${sink.create.code} ${sink.merge.code}` : sink.add.code;
}

function instantiate<Loop>(entry: Entry, steps: readonly LoopStep[], sink: Sink | undefined): Loop {
  const exit = sink?.kind ?? 'yield';
  const key = `${entry} ${steps.map(({ type, f }) => `${type} ${f?.code}`).join()} ${exit} ${codesIn(sink)}`;
  const source = (): string =>
    loopSource(
      entry,
      steps.map(({ type }) => type),
      exit,
    );
  return compileOnce<(...args: unknown[]) => Loop>(key, LOOP_PARAMETERS, source)(
    steps,
    sink,
    notAPair,
    notIterable,
    promisedVerdict,
  );
}

/** Pushes rows through fused steps into a sink. */
export class Loop {
  readonly #steps: readonly LoopStep[];
  readonly #sink: Sink;
  #overRows: ((batch: Batch) => Verdict) | undefined;
  #overPairs: ((batch: Batch) => Verdict) | undefined;
  #overIterable: ((rows: Iterable<unknown>) => Verdict) | undefined;

  constructor(steps: readonly LoopStep[], sink: Sink) {
    this.#steps = steps;
    this.#sink = sink;
  }

  push(batch: Batch): Verdict {
    const loop =
      batch.rows instanceof PairColumn
        ? (this.#overPairs ??= instantiate<(batch: Batch) => Verdict>('pairs', this.#steps, this.#sink))
        : (this.#overRows ??= instantiate<(batch: Batch) => Verdict>('rows', this.#steps, this.#sink));
    return loop(batch);
  }

  pushEach(rows: Iterable<unknown>): Verdict {
    this.#overIterable ??= instantiate<(rows: Iterable<unknown>) => Verdict>('iterable', this.#steps, this.#sink);
    return this.#overIterable(rows);
  }
}

/** Pushes all batches straight into a sink that neither awaits nor has enough. */
export function feed(batches: Iterable<Batch>, sink: Sink): void {
  const loop = new Loop([], sink);
  for (const batch of batches) loop.push(batch);
}

/** The same steps for a reader that pulls: each row is computed only when it is asked for. */
export function puller(
  entry: 'rows' | 'iterable',
  steps: readonly LoopStep[],
): (input: Iterable<unknown>) => Generator<unknown> {
  return instantiate(entry, steps, undefined);
}
