// Compiles neighbouring steps into one loop, which reads the columns of a batch and fills those of another.
import type { Dictionary } from '#columns/batches/utf8.js';
import type { Step } from '#core/plan/ops.js';
import type { Projection } from '#core/plan/projection.js';
import type { Demand } from '../demand/demand.js';
import type { Program } from '../evaluator/control-flow.js';
import { Evaluator } from '../evaluator/evaluator.js';
import { described, member } from '../evaluator/members.js';
import { truthOf } from '../evaluator/operators.js';
import { BAIL_OUT, type Emitter, Unsupported } from '../values/emitter.js';
import { type Layout, leavesOf, readInput } from '../values/input.js';
import { entriesOf, materialize, present } from '../values/materialize.js';
import { newTuple } from '../values/objects.js';
import { Slot } from '../values/slot.js';
import { type Cell, constant, type Value } from '../values/value.js';
import { declarationsOf, instantiate, writeUntilSettled } from './kernel.js';
import { type OutputArray, outputCell, outputRowsFor, pruned } from './output.js';
import { mayHoldObjectTwice } from './sharing.js';
import { FULL_TEXT_BYTES, type TextOutput, withKeyWritten, withTextWritten } from './text-output.js';

/** What the driver sends of a step that may be compiled. It is plain data. */
export interface StepProgram {
  /** `keys` and `values` have no function. */
  readonly f: Program | undefined;
  /** What is read of the step's rows. */
  readonly demand: Demand | undefined;
  /** Set if the function reads only these fields of `JSON.parse` of its row. */
  readonly parses: Projection;
  /** Set for a filter that does not look at its rows. It picks them from their columns, and needs no code. */
  readonly isSampler?: boolean;
}

export interface CompilableStep {
  readonly type: Step['type'];
  readonly operation: string;
  readonly program: StepProgram;
  /** The task's own copy of the function. */
  readonly live: unknown;
}

/**
 * Where a loop's rows go. A `buffer` copies each of them, so nobody sees that two rows share an object. A `pair buffer`
 * copies keys and values apart. A `table` copies only the keys of pairs.
 */
export type Destination = 'buffer' | 'pair buffer' | 'table' | 'other';

export interface StepsInput {
  readonly rows: Layout;
  /** The rows as a reader has parsed them, for the first step. */
  readonly parsed: Layout | undefined;
  /** Whether the code should deal with missing items itself, and not bail out for them. */
  readonly isCautious: boolean;
}

/** Where a loop has got to. */
export interface Progress {
  /** The rows in the output. */
  count: number;
  /** Whether it stopped for lack of room. */
  isFull: boolean;
  readonly text: TextOutput | undefined;
}

export interface StepsKernel {
  /** How many of the steps it does. */
  readonly length: number;
  readonly cells: readonly Cell[];
  readonly writesText: boolean;
  readonly literals: Dictionary | undefined;
  /** It is missing if no row can come out. */
  readonly storage: Value | undefined;
  /** Gives the first row that it has not done, none of which is in the output. */
  readonly run: (
    inputs: readonly unknown[],
    outputs: readonly OutputArray[],
    from: number,
    to: number,
    progress: Progress,
  ) => number;
}

export const functionOf = (out: Emitter, { description }: Program, live: unknown): Value =>
  described(out, description, () => live);

/** The key and value of a row that must be a pair. */
function pairOf(out: Emitter, given: Value): [Value, Value] {
  let row = present(out, given);
  if (row.kind !== 'tuple' || row.fields.size !== 2) {
    const code = out.bind(materialize(out, row));
    out.guard(`Array.isArray(${code}) && ${code}.length === 2`);
    row = { kind: 'any', code };
  }
  return [member(out, row, constant(0)), member(out, row, constant(1))];
}

/** Writes one step. `next` writes what follows for each row that it gives. */
function writeStep(out: Emitter, step: CompilableStep, row: Value, next: (row: Value) => void): void {
  const { type, program, live } = step;
  const pair = (key: Value, value: Value): void => next(newTuple(out, [key, value], out.identityFor(step)));
  if (program.f === undefined) {
    next(pairOf(out, row)[type === 'keys' ? 0 : 1]);
    return;
  }
  const [evaluator, f, place] = [new Evaluator(out, program.f), functionOf(out, program.f, live), out.keyFor(program)];
  if (type === 'map') next(evaluator.call(f, [row], place));
  else if (type === 'keyBy') pair(evaluator.call(f, [row], place), row);
  else if (type === 'flatMap') evaluator.callForEach(f, [row], place, next);
  else if (type === 'filter') {
    const keeps = truthOf(out, evaluator.call(f, [row], place));
    // Not a branch, since what follows must be compiled or else left to the ordinary loop.
    const { block } = out;
    out.inBlock(`if (${keeps})`, () => {
      // Nothing runs after it for this row, so it may change the row as if it were in the same block.
      out.block = block;
      next(row);
    });
  } else {
    const [key, value] = pairOf(out, row);
    if (type === 'mapValues') pair(key, evaluator.call(f, [value], place));
    else evaluator.callForEach(f, [value], place, (item) => pair(key, item));
  }
}

/** Thrown through the branches of earlier steps, which must not take it for their own failure. */
class StepFailed {
  readonly index: number;

  constructor(index: number) {
    this.index = index;
  }
}

function writeSteps(
  out: Emitter,
  input: StepsInput,
  steps: readonly CompilableStep[],
  destination: Destination,
): Pick<StepsKernel, 'cells' | 'storage'> {
  const isCopied = destination === 'buffer' || destination === 'pair buffer';
  const cells: Cell[] = [];
  const output = new Slot(out, 'output', (cell) => outputCell(cells.push(cell) - 1));
  const last = steps[steps.length - 1];
  const mayShare = leavesOf(input.rows).includes('opaque') || steps.some(({ type }) => type.startsWith('flatMap'));
  const give = (row: Value): void => {
    out.line(`if (count === capacity) ${BAIL_OUT}`);
    const wanted = pruned(row, last.program.demand);
    const written = isCopied
      ? withTextWritten(out, wanted)
      : destination === 'table'
        ? withKeyWritten(out, wanted)
        : wanted;
    output.set(written, {
      copied(identity) {
        if (!isCopied && out.noteBuilt(identity)) throw new Unsupported();
      },
      // A later function could change the object, after rows that come later have read it here.
      stored(code) {
        if (!isCopied && (out.readsSharedObjects || mayShare))
          out.guard(`typeof ${code} !== 'object' || ${code} === null`);
      },
    });
    out.line('count++;');
  };
  let current = 0;
  const from = (index: number, row: Value): void => {
    const outer = current;
    current = index;
    try {
      if (index === steps.length) give(row);
      else writeStep(out, steps[index], row, (given) => from(index + 1, given));
    } catch (thrown) {
      throw thrown instanceof Unsupported && !out.isStale ? new StepFailed(Math.min(index, steps.length - 1)) : thrown;
    } finally {
      current = outer;
    }
  };
  out.isCautious = input.isCautious;
  out.mayWriteText = true;
  from(
    0,
    firstValue(out, input, () => current === 0),
  );
  const { storage } = output;
  if (isCopied && storage && copiesOf(storage, destination).some((copy) => mayHoldObjectTwice(out, copy)))
    throw new Unsupported();
  return { cells, storage };
}

const copiesOf = (row: Value, destination: Destination): Value[] =>
  destination === 'pair buffer' && row.kind === 'tuple' ? entriesOf(row).map(([, part]) => part) : [row];

function firstValue(out: Emitter, { rows, parsed }: StepsInput, isInFirstStep: () => boolean): Value {
  const read = readInput(out, rows, 'i', { keys: ['row'], depth: 0 }, true);
  if (read.kind !== 'span') return read;
  const row = { ...read, of: { ...read.of, holdsRows: true } };
  if (parsed === undefined) return row;
  let calls = 0;
  const parse = (): Value | undefined => {
    // A later step may read fields that the reader has left out.
    if (!isInFirstStep()) return undefined;
    // Two calls make two objects, which must not be taken for one.
    if (calls++ > 0) throw new Unsupported();
    return present(out, readInput(out, parsed, 'i', out.identityFor(parsed), true));
  };
  return { ...row, parsed: parse };
}

const NUMBERS: readonly string[] = ['int32', 'float64', 'range', 'repeated'];

const isNumberOrPair = (value: Value): boolean =>
  value.kind === 'number' ||
  (value.kind === 'tuple' &&
    value.fields.size === 2 &&
    [...value.fields.values()].every((field) => (field as Value).kind === 'number'));

/** V8 runs the ordinary loop as fast where there is no string or object to do without. */
function isWorthIt({ rows }: StepsInput, storage: Value | undefined): boolean {
  const leaves = leavesOf(rows);
  if (storage === undefined) return true;
  if (leaves.every((leaf) => leaf === 'opaque') && storage.kind === 'any') return false;
  return !(
    leaves.length <= 2 &&
    !/"(record|list)"/.test(JSON.stringify(rows)) &&
    leaves.every((leaf) => NUMBERS.includes(leaf)) &&
    isNumberOrPair(storage)
  );
}

/** A kernel for as many of the first steps as can be compiled. `destination` is that of the last step's rows. */
export function compileSteps(
  input: StepsInput,
  steps: readonly CompilableStep[],
  destination: Destination,
): StepsKernel | undefined {
  if (steps.length === 0) return undefined;
  try {
    const { out, result } = writeUntilSettled((emitter) => writeSteps(emitter, input, steps, destination));
    if (!isWorthIt(input, result.storage)) return undefined;
    const title = steps.map(({ operation }) => operation).join(', ');
    const source = { ...SIGNATURE, title, body: loopAround(out, result.cells), types: [input, result.cells] };
    const { writesText, literals } = out;
    return {
      ...result,
      length: steps.length,
      writesText,
      literals: literals.dictionary,
      run: instantiate(out, source),
    };
  } catch (thrown) {
    if (!(thrown instanceof StepFailed || thrown instanceof Unsupported)) throw thrown;
    return compileSteps(input, steps.slice(0, thrown instanceof StepFailed ? thrown.index : -1), 'other');
  }
}

const SIGNATURE = { name: 'steps', parameters: 'inputs, outputs, from, to, progress' };

const TEXT_IS_FULL = `text.length > ${FULL_TEXT_BYTES}`;

const loopAround = ({ text: row, writesText }: Emitter, cells: readonly Cell[]): string => `
  const capacity = ${outputRowsFor(cells)};
  ${declarationsOf('in', 'inputs', row)}
  ${declarationsOf('out', 'outputs', row)}
  let i = from, count = progress.count, done = count;
  ${writesText ? 'const { text } = progress;' : ''}
  try {
  rows: for (; i < to; i++) {
  ${writesText ? `if (count === 0) text.length = 0;\nelse if (${TEXT_IS_FULL}) ${BAIL_OUT}` : ''}
  ${row}
  done = count;
  }
  } catch {
  // The ordinary function throws it again.
  }
  progress.count = done;
  progress.isFull = count === capacity${writesText ? ` || ${TEXT_IS_FULL}` : ''};
  return i;`;
