// Takes batches through the compiled steps at the start of a stage, and hands the rest to the ordinary loop.
import { neverInlined } from '#base/compile.js';
import { type Batch, type Column, PairColumn, RangeColumn } from '#columns/batches/column.js';
import { Utf8Column } from '#columns/batches/utf8.js';
import { STRETCH_ITEMS } from '#columns/memory/scratch.js';
import type { Projection } from '#core/plan/projection.js';
import { KernelCache } from '../kernels/kernel-cache.js';
import { columnOf, newOutputArray, type OutputArray, outputRowsFor } from '../kernels/output.js';
import {
  type CompilableStep,
  compileSteps,
  type Destination,
  type Progress,
  type StepsInput,
  type StepsKernel,
} from '../kernels/steps.js';
import { TextOutput } from '../kernels/text-output.js';
import { layoutOf, leavesOf } from '../values/input.js';
import { type LoopStep, puller } from './loop.js';
import { sampled } from './sampling.js';

/** Rows that have been through the first `done` steps. */
export interface PartlyDone extends Batch {
  readonly done: number;
}

export type JsonParser = (lines: Utf8Column, from: number, to: number) => Column;

export interface CompilerSettings {
  /** Where the rows of the last step go. */
  readonly destination: Destination;
  /** Whether the source gives only plain data. Otherwise a column that is not typed may run the user's getters. */
  readonly isPlain: () => boolean;
  readonly jsonParser: ((projection: NonNullable<Projection>) => JsonParser) | undefined;
  /** Counts the rows that entered compiled code, and those of them that took the slow path. */
  readonly counts: { compiledRows: number; slowRows: number };
}

/** A source whose layout keeps changing would spend its time compiling. */
const MAX_LAYOUTS = 24;

interface Variant {
  readonly kernel: StepsKernel;
  readonly outputs: readonly OutputArray[];
  readonly text: TextOutput | undefined;
}

/** The steps from one position on, and how their kernels have fared. */
class Segment {
  readonly parse: JsonParser | undefined;
  readonly variants: KernelCache<StepsInput, Variant>;
  /** The first kernels bail out for a missing piece or an odd cell. If those prove common, cautious ones take over. */
  mode: 'hopeful' | 'cautious' | 'off' = 'hopeful';
  rows = 0;
  #slowRows = 0;

  constructor(compile: (input: StepsInput) => Variant | undefined, parse: JsonParser | undefined) {
    this.variants = new KernelCache(compile, MAX_LAYOUTS);
    this.parse = parse;
  }

  /** A slow row costs several ordinary ones. Says whether the kernels have been dropped for that reason. */
  noteSlowRow(): boolean {
    const allowed = this.mode === 'hopeful' ? 8 + this.rows / 64 : 256 + this.rows / 16;
    if (++this.#slowRows <= allowed) return false;
    this.mode = this.mode === 'hopeful' ? 'cautious' : 'off';
    this.rows = this.#slowRows = 0;
    this.variants.clear();
    return true;
  }
}

export class CompiledSteps {
  readonly #steps: readonly LoopStep[];
  readonly #settings: CompilerSettings;
  readonly #segments = new Map<number, Segment>();
  readonly #firstCompiled: number;

  constructor(steps: readonly LoopStep[], settings: CompilerSettings) {
    this.#steps = steps;
    this.#settings = settings;
    this.#firstCompiled = steps.findIndex(({ program }) => program !== undefined && !program.isSampler);
  }

  /** The rows stay in their order, and each is computed only after the slow rows before it have been consumed. */
  apply(batch: Batch, done = 0): Iterable<PartlyDone> {
    const { rows, from, to, placeOf } = batch;
    const step: LoopStep | undefined = this.#steps[done];
    if (from === to) return [];
    if (step?.counter !== undefined) {
      const indexes = new RangeColumn(step.counter.next - from, 1);
      step.counter.next += to - from;
      return this.apply({ rows: new PairColumn(rows, indexes), from, to, placeOf }, done + 1);
    }
    if (step?.program?.isSampler) return this.apply(sampled(batch, step.f?.call as () => boolean), done + 1);
    const inputs: unknown[] = [];
    const segment = step?.program && (this.#segments.get(done) ?? this.#newSegment(done));
    const variant = segment && variantFor(segment, batch, inputs);
    if (segment?.mode === 'off') this.#settings.counts.slowRows += to - from;
    if (segment === undefined || variant === undefined) return [{ rows, from, to, placeOf, done }];
    return this.#run(segment, variant, inputs, { rows, from, to, placeOf, done });
  }

  *#run(segment: Segment, variant: Variant, inputs: readonly unknown[], batch: PartlyDone): Generator<PartlyDone> {
    const { to, done } = batch;
    const { counts } = this.#settings;
    const progress: Progress = { count: 0, isFull: false, text: variant.text };
    for (let row = batch.from; row < to; ) {
      const start = row;
      progress.count = 0;
      row = runUntilStopped(variant, inputs, row, to, progress);
      segment.rows += row - start;
      if (done === this.#firstCompiled) counts.compiledRows += row - start;
      const output = outputOf(variant, inputs, batch, start, progress.count);
      if (output !== undefined) yield* this.apply(output, done + variant.kernel.length);
      if (row === to || (progress.isFull && progress.count > 0)) continue;
      counts.slowRows++;
      yield { rows: batch.rows, from: row, to: ++row, placeOf: batch.placeOf, done };
      if (segment.noteSlowRow() && row < to) return yield* this.apply({ ...batch, from: row }, done);
    }
  }

  /** The rows of the last step, for a reader that takes one at a time. */
  *pull(batches: Iterable<Batch>): Generator<unknown> {
    const pullers: ReturnType<typeof puller<'rows'>>[] = [];
    for (const batch of batches) {
      for (const part of this.apply(batch))
        yield* (pullers[part.done] ??= puller('rows', this.#steps.slice(part.done)))([part]);
    }
  }

  #compile(input: StepsInput, steps: readonly CompilableStep[], done: number): Variant | undefined {
    const { isPlain, destination } = this.#settings;
    if (leavesOf(input.rows).includes('opaque') && !isPlain()) return undefined;
    const kernel = compileSteps(input, steps, done + steps.length === this.#steps.length ? destination : 'other');
    return (
      kernel && {
        kernel,
        outputs: kernel.cells.map((cell) => newOutputArray(cell, outputRowsFor(kernel.cells))),
        text: kernel.writesText ? new TextOutput() : undefined,
      }
    );
  }

  /** It ends before a step that parses JSON, so that only the rows that get that far are parsed. */
  #newSegment(done: number): Segment {
    const steps: CompilableStep[] = [];
    for (const { type, operation, program, f } of this.#steps.slice(done)) {
      if (program === undefined || program.isSampler || (program.parses && steps.length > 0)) break;
      steps.push({ type, operation, program, live: f?.call });
    }
    const { parses } = steps[0].program;
    const segment = new Segment(
      (input) => this.#compile(input, steps, done),
      parses && this.#settings.jsonParser?.(parses),
    );
    this.#segments.set(done, segment);
    return segment;
  }
}

const variantFor = neverInlined(
  (segment: Segment, { rows, from, to }: Batch, inputs: unknown[]): Variant | undefined => {
    const { parse, variants, mode } = segment;
    // Parsing ahead would be wasted where the first layout could not be compiled.
    if (mode === 'off' || (parse && variants.hasOnlyFailed)) return undefined;
    const isCautious = mode === 'cautious';
    const layout = layoutOf(rows, inputs, isCautious);
    const parsed =
      parse && rows instanceof Utf8Column ? parsedLayout(parse(rows, from, to), inputs, isCautious) : undefined;
    return variants.get({ rows: layout, parsed, isCautious });
  },
);

/** The `count` rows that a kernel has made of those from `start` on, unless there are none. */
const outputOf = neverInlined(
  (
    variant: Variant,
    inputs: readonly unknown[],
    { to, placeOf }: Batch,
    start: number,
    count: number,
  ): Batch | undefined => {
    const { kernel, outputs, text } = variant;
    if (!kernel.storage || count === 0) return undefined;
    const rows = columnOf(kernel.storage, { outputs, inputs, text: text?.toChunk(), literals: kernel.literals });
    const placeOfOutput = placeOf && ((index: number) => placeOf(inputRowOf(variant, inputs, start, to, index)));
    return { rows, from: 0, to: count, placeOf: placeOfOutput };
  },
);

/** Where most lines were not parsed, there is no layout for them, and the function parses them itself. */
function parsedLayout(parsed: Column, inputs: unknown[], isCautious: boolean): StepsInput['parsed'] {
  const layout = layoutOf(parsed, inputs, isCautious);
  return layout.kind === 'nullable' ? layout : undefined;
}

/** The row that gave an output. Kernels are pure, so it is found by running them again. */
function inputRowOf(
  { kernel, outputs, text }: Variant,
  inputs: readonly unknown[],
  from: number,
  to: number,
  output: number,
): number {
  const progress: Progress = { count: 0, isFull: false, text };
  for (let row = from; row < to; row++) {
    kernel.run(inputs, outputs, row, row + 1, progress);
    if (progress.count > output) return row;
  }
  return from;
}

const runUntilStopped = neverInlined(
  ({ kernel, outputs }: Variant, inputs: readonly unknown[], from: number, to: number, progress: Progress): number => {
    let row = from;
    for (let end = from; row === end && row < to; ) {
      end = Math.min(to, row + STRETCH_ITEMS);
      row = kernel.run(inputs, outputs, row, end, progress);
    }
    return row;
  },
);
