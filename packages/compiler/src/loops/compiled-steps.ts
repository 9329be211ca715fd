// Takes batches through the compiled steps at the start of a stage, and hands the rest to the ordinary loop.
import { type Batch, type Column, PairColumn, RangeColumn } from '#columns/batches/column.js';
import { Utf8Column } from '#columns/batches/utf8.js';
import { STRETCH_ITEMS } from '#columns/memory/scratch.js';
import type { Projection } from '#core/plan/projection.js';
import { columnOf, newOutputArray, type OutputArray } from '../kernels/output.js';
import {
  type CompilableStep,
  compileSteps,
  type Progress,
  type StepsInput,
  type StepsKernel,
} from '../kernels/steps.js';
import { layoutOf, leavesOf } from '../values/input.js';
import { type LoopStep, puller } from './loop.js';

/** Rows that have been through the first `done` steps. */
export interface PartlyDone extends Batch {
  readonly done: number;
}

export type JsonParser = (lines: Utf8Column, from: number, to: number) => Column;

export interface CompilerSettings {
  /** Whether the rows of the last step go to a sink that copies each. */
  readonly isCopied: boolean;
  /** Whether the source gives only plain data. Otherwise a column that is not typed may run the user's getters. */
  readonly isPlain: () => boolean;
  readonly jsonParser: ((projection: NonNullable<Projection>) => JsonParser) | undefined;
  /** Counts the rows that entered compiled code, and those of them that took the slow path. */
  readonly counts: { compiledRows: number; slowRows: number };
}

/** A source whose layout keeps changing would spend its time compiling. */
const MAX_LAYOUTS = 24;
/** A slow row costs several ordinary ones, so a kernel is dropped when more than this share of its rows are slow. */
const MAX_SLOW_SHARE = 1 / 16;
const FREE_SLOW_ROWS = 256;

interface Variant {
  readonly kernel: StepsKernel;
  readonly outputs: readonly OutputArray[];
  rows: number;
  slowRows: number;
}

/** The steps from one position on. */
interface Segment {
  readonly steps: readonly CompilableStep[];
  readonly parse: JsonParser | undefined;
  /** By the layout of the input. */
  readonly variants: Map<string, Variant | undefined>;
}

export class CompiledSteps {
  readonly #steps: readonly LoopStep[];
  readonly #settings: CompilerSettings;
  readonly #segments = new Map<number, Segment>();

  constructor(steps: readonly LoopStep[], settings: CompilerSettings) {
    this.#steps = steps;
    this.#settings = settings;
  }

  /** The rows stay in their order, and each is computed only after the slow rows before it have been consumed. */
  *apply(batch: Batch, done = 0): Generator<PartlyDone> {
    const { rows, from, to } = batch;
    const step: LoopStep | undefined = this.#steps[done];
    if (step?.counter !== undefined) {
      const indexes = new RangeColumn(step.counter.next - from, 1);
      step.counter.next += to - from;
      return yield* this.apply({ rows: new PairColumn(rows, indexes), from, to }, done + 1);
    }
    const inputs: unknown[] = [];
    const variant = step?.program && this.#variantFor(batch, done, inputs);
    if (variant === undefined) return yield { rows, from, to, done };

    const { kernel, outputs } = variant;
    const { counts } = this.#settings;
    const output = kernel.storage && columnOf(kernel.storage, outputs, inputs);
    const progress: Progress = { count: 0, isFull: false };
    for (let row = from; row < to; ) {
      const start = row;
      progress.count = 0;
      row = runUntilStopped(kernel, inputs, outputs, row, to, progress);
      variant.rows += row - start;
      if (done === 0) counts.compiledRows += row - start;
      if (output && progress.count > 0)
        yield* this.apply({ rows: output, from: 0, to: progress.count }, done + kernel.length);
      if (row === to || (progress.isFull && progress.count > 0)) continue;
      const slowUntil = ++variant.slowRows > FREE_SLOW_ROWS + variant.rows * MAX_SLOW_SHARE ? to : row + 1;
      counts.slowRows += slowUntil - row;
      yield { rows, from: row, to: slowUntil, done };
      row = slowUntil;
    }
  }

  /** The rows of the last step, for a reader that takes one at a time. */
  *pull(batches: Iterable<Batch>): Generator<unknown> {
    const pullers: ReturnType<typeof puller>[] = [];
    for (const batch of batches) {
      for (const part of this.apply(batch))
        yield* (pullers[part.done] ??= puller('rows', this.#steps.slice(part.done)))([part]);
    }
  }

  #variantFor({ rows, from, to }: Batch, done: number, inputs: unknown[]): Variant | undefined {
    const { steps, parse, variants } = this.#segments.get(done) ?? this.#newSegment(done);
    const known = [...variants.values()];
    if (known.some((each) => each && each.slowRows > FREE_SLOW_ROWS + each.rows * MAX_SLOW_SHARE)) {
      this.#settings.counts.slowRows += to - from;
      return undefined;
    }
    // Parsing ahead would be wasted where the first layout could not be compiled.
    if (parse !== undefined && known.length > 0 && known.every((each) => each === undefined)) return undefined;
    const layout = layoutOf(rows, inputs);
    const parsed = parse && rows instanceof Utf8Column ? parsedLayout(parse(rows, from, to), inputs) : undefined;
    const input = { rows: layout, parsed };
    const signature = JSON.stringify(input);
    if (!variants.has(signature) && variants.size < MAX_LAYOUTS)
      variants.set(signature, this.#compile(input, steps, done));
    return variants.get(signature);
  }

  #compile(input: StepsInput, steps: readonly CompilableStep[], done: number): Variant | undefined {
    const { isPlain, isCopied } = this.#settings;
    if (leavesOf(input.rows).includes('opaque') && !isPlain()) return undefined;
    const kernel = compileSteps(input, steps, isCopied && done + steps.length === this.#steps.length);
    return kernel && { kernel, outputs: kernel.cells.map(newOutputArray), rows: 0, slowRows: 0 };
  }

  /** It ends before a step that parses JSON, so that only the rows that get that far are parsed. */
  #newSegment(done: number): Segment {
    const steps: CompilableStep[] = [];
    for (const { type, operation, program, f } of this.#steps.slice(done)) {
      if (program === undefined || (program.parses && steps.length > 0)) break;
      steps.push({ type, operation, program, live: f?.call });
    }
    const { parses } = steps[0].program;
    const segment = { steps, parse: parses && this.#settings.jsonParser?.(parses), variants: new Map() };
    this.#segments.set(done, segment);
    return segment;
  }
}

/** Where most lines were not parsed, there is no layout for them, and the function parses them itself. */
function parsedLayout(parsed: Column, inputs: unknown[]): StepsInput['parsed'] {
  const layout = layoutOf(parsed, inputs);
  return layout.kind === 'nullable' ? layout : undefined;
}

function runUntilStopped(
  { run }: StepsKernel,
  inputs: readonly unknown[],
  outputs: readonly OutputArray[],
  from: number,
  to: number,
  progress: Progress,
): number {
  let row = from;
  for (let end = from; row === end && row < to; ) {
    end = Math.min(to, row + STRETCH_ITEMS);
    row = run(inputs, outputs, row, end, progress);
  }
  return row;
}
