// Compiles the functions of a by-key aggregation, where the combiner is a number, or a flat array or object of numbers.
// All combiners then lie side by side in one typed array.
import type { Description } from '#closures/format/description.js';
import type { Column } from '#columns/batches/column.js';
import type { Program } from '../evaluator/control-flow.js';
import { Evaluator } from '../evaluator/evaluator.js';
import { described } from '../evaluator/members.js';
import { type Emitter, Unsupported } from '../values/emitter.js';
import { bigIntCode, isSmallBigInt } from '../values/forms.js';
import { type Layout, layoutOf, leavesOf, readInput } from '../values/input.js';
import { entriesOf, materialize, present } from '../values/materialize.js';
import { newComposite } from '../values/objects.js';
import { isComposite, typeOf, type Value } from '../values/value.js';
import { declarationsOf, instantiate, writeUntilSettled } from './kernel.js';
import { KernelCache } from './kernel-cache.js';
import { functionOf } from './steps.js';

/** What the driver sends of a combiner's functions. It is plain data. */
export interface CombinerProgram {
  /** With a `zero`, a key's first value is merged into a copy of that. */
  readonly start: { readonly create: Program } | { readonly zero: Description };
  readonly merge: Program;
}

/** A scalar has one field, without a name. */
export interface FlatShape {
  readonly kind: 'scalar' | 'tuple' | 'record';
  readonly fields: readonly (readonly [name: string, type: 'number' | 'bigint'])[];
}

/** The combiners that a kernel works on. It counts up `size` for each new key. */
export interface FlatState {
  totals: Float64Array;
  size: number;
}

export interface CombinerKernel {
  readonly shape: FlatShape;
  /** Merges each row's value into the combiner `ids[row - first]`. Gives the first row that it has not done. */
  merge(ids: Int32Array, first: number, from: number, to: number, state: FlatState): number;
}

type Run = (inputs: readonly unknown[], ...rest: Parameters<CombinerKernel['merge']>) => number;

/** A task's own copies of the functions. */
export interface LiveCombiner {
  readonly operation: string;
  readonly create: unknown;
  readonly merge: unknown;
  /** Whether all values are plain data. */
  isPlain(): boolean;
}

const MAX_FIELDS = 32;

/** A task's compiled combiner: a kernel for each layout of values. */
export class CompiledCombiner {
  readonly #program: CombinerProgram;
  readonly #live: LiveCombiner;
  readonly #kernels = new KernelCache((layout: Layout) => this.#compile(layout));

  constructor(program: CombinerProgram, live: LiveCombiner) {
    this.#program = program;
    this.#live = live;
  }

  /** A kernel over this very column, if its values make flat combiners. */
  kernelFor(values: Column): CombinerKernel | undefined {
    const inputs: unknown[] = [];
    const kernel = this.#kernels.get(layoutOf(values, inputs));
    return (
      kernel && {
        shape: kernel.shape,
        merge: (ids, first, from, to, state) => kernel.run(inputs, ids, first, from, to, state),
      }
    );
  }

  #compile(layout: Layout): { shape: FlatShape; run: Run } | undefined {
    if (leavesOf(layout).includes('opaque') && !this.#live.isPlain()) return undefined;
    const { out, result: shape } = writeUntilSettled((emitter) => this.#write(emitter, layout));
    const body = loopAround(out.text, shape.fields.length);
    return { shape, run: instantiate(out, { ...SIGNATURE, title: this.#live.operation, body, types: layout }) };
  }

  #write(out: Emitter, layout: Layout): FlatShape {
    const { start, merge } = this.#program;
    const call = (program: Program, live: unknown, args: readonly Value[], place: string): Value =>
      present(out, new Evaluator(out, program).call(functionOf(out, program, live), args, place));
    const value = (key: string): Value => readInput(out, layout, 'i', { keys: [key], depth: 0 }, true);
    let shape: FlatShape | undefined;
    out.inBlock('if (id === size)', () => {
      const first =
        'zero' in start
          ? call(merge, this.#live.merge, [copyOfZero(out, start.zero), value('first')], 'create')
          : call(start.create, this.#live.create, [value('first')], 'create');
      shape = shapeOf(first);
      store(out, shape, first);
      out.line('size++;');
    });
    if (shape === undefined) throw new Unsupported();
    const flat = shape;
    const merges = out.inBlock('else', () =>
      store(out, flat, call(merge, this.#live.merge, [load(out, flat), value('later')], 'merge')),
    );
    if (!merges) throw new Unsupported();
    return flat;
  }
}

export function copyOfZero(out: Emitter, zero: Description): Value {
  const primitive = (part: Description): Value => {
    if (part.kind !== 'primitive') throw new Unsupported();
    return described(out, part, () => undefined);
  };
  if (zero.kind !== 'object' || zero.members === undefined) return primitive(zero);
  const entries = [...zero.members].map(([name, part]) => [name, primitive(part)] as const);
  return newComposite(out, zero.type === 'Array' ? 'tuple' : 'record', entries, { keys: ['zero'], depth: 0 });
}

/** Whether a value may turn out to be a combiner that a kernel can hold. */
export function mayBeFlat(value: Value): boolean {
  const parts = partsOf(value);
  const mayBeNumeric = (part: Value): boolean => ['number', 'bigint'].includes(typeOf(part) ?? 'number');
  return parts.length > 0 && parts.length <= MAX_FIELDS && parts.every(([, part]) => mayBeNumeric(part));
}

const partsOf = (value: Value): [string, Value][] => (isComposite(value) ? entriesOf(value) : [['', value]]);

function shapeOf(value: Value): FlatShape {
  const isBigInt = (part: Value): boolean =>
    typeOf(part.kind === 'nullable' ? (part.value ?? part) : part) === 'bigint';
  const fields = partsOf(value).map(([name, part]) => [name, isBigInt(part) ? 'bigint' : 'number'] as const);
  if (fields.length === 0 || fields.length > MAX_FIELDS) throw new Unsupported();
  return { kind: isComposite(value) ? value.kind : 'scalar', fields };
}

function load(out: Emitter, { kind, fields }: FlatShape): Value {
  const entries = fields.map(
    ([name, type], i) => [name, { kind: type, code: out.bind(`totals[at + ${i}]`) } as Value] as const,
  );
  return kind === 'scalar' ? entries[0][1] : newComposite(out, kind, entries, { keys: ['combiner'], depth: 0 });
}

/** All guards come before the first write, so that a row that bails out has changed nothing. */
function store(out: Emitter, shape: FlatShape, value: Value): void {
  const parts = partsOf(value);
  const hasSameKeys = parts.length === shape.fields.length && parts.every(([name], i) => name === shape.fields[i][0]);
  if ((isComposite(value) ? value.kind : 'scalar') !== shape.kind || !hasSameKeys) throw new Unsupported();
  const codes = parts.map(([, given], i) => {
    const part = present(out, given);
    const type = shape.fields[i][1];
    if (type === 'bigint' && isSmallBigInt(part)) return bigIntCode(out, part);
    if (type === 'bigint' || (part.kind !== 'any' && typeOf(part) !== 'number')) throw new Unsupported();
    const code = out.bind(materialize(out, part));
    if (part.kind === 'any') out.guard(`typeof ${code} === 'number'`);
    return code;
  });
  for (const [i, code] of codes.entries()) out.line(`totals[at + ${i}] = ${code};`);
}

const SIGNATURE = { name: 'combine', parameters: 'inputs, ids, first, from, to, state' };

const loopAround = (row: string, width: number): string => `
  ${declarationsOf('in', 'inputs', row)}
  const { totals } = state;
  let i = from, { size } = state;
  try {
  rows: for (; i < to; i++) {
  const id = ids[i - first], at = id * ${width};
  ${row}
  }
  } catch {
  // The ordinary function throws it again.
  }
  state.size = size;
  return i;`;
