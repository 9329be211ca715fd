// Compiles a comparator, so that it reads the rows of a column without building them.
import type { Column } from '#columns/batches/column.js';
import type { Program } from '../evaluator/control-flow.js';
import { Evaluator } from '../evaluator/evaluator.js';
import type { Emitter } from '../values/emitter.js';
import { type Layout, layoutOf, leavesOf, readInput } from '../values/input.js';
import { materializeBriefly } from '../values/materialize.js';
import type { Value } from '../values/value.js';
import { declarationsOf, instantiate, writeUntilSettled } from './kernel.js';
import { KernelCache } from './kernel-cache.js';
import { functionOf } from './steps.js';

/** Gives what the comparator returns for two keys, or NaN if only the real one can tell. */
export type RowComparator = (a: unknown, b: unknown) => number;

/** How each of the two keys is given: by its row in the column, or as a real value, which must be plain data. */
export type Operands = readonly ['row' | 'value', 'row' | 'value'];

type Kernel = (inputs: readonly unknown[]) => RowComparator;

/** A task's compiled comparator: a kernel for each layout of keys. */
export class CompiledComparator {
  readonly #program: Program;
  readonly #live: unknown;
  readonly #operation: string;
  readonly #kernels = new KernelCache(([layout, operands]: [Layout, Operands]) => this.#compile(layout, operands));

  constructor(program: Program, live: unknown, operation: string) {
    this.#program = program;
    this.#live = live;
    this.#operation = operation;
  }

  over(keys: Column, operands: Operands): RowComparator | undefined {
    const inputs: unknown[] = [];
    return this.#kernels.get([layoutOf(keys, inputs), operands])?.(inputs);
  }

  #compile(layout: Layout, operands: Operands): Kernel | undefined {
    // Such a value would be made anew for each comparison.
    if (leavesOf(layout).includes('opaque')) return undefined;
    const { out } = writeUntilSettled((emitter) => this.#write(emitter, layout, operands));
    if (out.buildsValues) return undefined;
    const body = functionAround(out.text);
    return instantiate(out, { title: this.#operation, name: 'comparator', parameters: 'inputs', body, types: layout });
  }

  #write(out: Emitter, layout: Layout, operands: Operands): void {
    const keys = ['a', 'b'].map(
      (name, i): Value =>
        operands[i] === 'row'
          ? readInput(out, layout, name, { keys: [name], depth: 0 }, false)
          : { kind: 'any', code: name },
    );
    const result = new Evaluator(out, this.#program).call(functionOf(out, this.#program, this.#live), keys, 'compare');
    const order = out.bind(materializeBriefly(out, result));
    out.line(`if (typeof ${order} === 'number') return ${order};`);
  }
}

const functionAround = (comparison: string): string => `
  ${declarationsOf('in', 'inputs', comparison)}
  return (a, b) => {
  try {
  rows: {
  ${comparison}
  }
  } catch {
  // The ordinary function throws it again.
  }
  return NaN;
  };`;
