// Compiles the functions of a by-key aggregation, where the combiner is a number, or a flat array or object. All
// combiners then lie side by side in one typed array, and their strings in a second array of the same layout.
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
import { mayHoldObjectTwice } from './sharing.js';
import { functionOf } from './steps.js';

/** What the driver sends of a combiner's functions. It is plain data. */
export interface CombinerProgram {
  /** With a `zero`, a key's first value is merged into a copy of that. */
  readonly start: { readonly create: Program } | { readonly zero: Description };
  readonly merge: Program;
}

const FIELD_TYPES = ['number', 'bigint', 'boolean', 'date', 'string'] as const;

export type FieldType = (typeof FIELD_TYPES)[number];

/** A scalar has one field, without a name. */
export interface FlatShape {
  readonly kind: 'scalar' | 'tuple' | 'record';
  readonly fields: readonly (readonly [name: string, type: FieldType])[];
}

/** The combiners that a kernel works on. It counts up `size` for each new key. */
export interface FlatState {
  totals: Float64Array;
  strings: string[];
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
      store(out, shape, first, []);
      out.line('size++;');
    });
    if (shape === undefined) throw new Unsupported();
    const flat = shape;
    const merges = out.inBlock('else', () => {
      const [combiner, loaded] = load(out, flat);
      const f = functionOf(out, merge, this.#live.merge);
      new Evaluator(out, merge).callInto(f, [combiner, value('later')], 'merge', (result) =>
        store(out, flat, present(out, result), loaded),
      );
    });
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

/** A value of unknown type is taken for a number. */
function fieldTypeOf(given: Value): FieldType | undefined {
  const part = given.kind === 'nullable' ? (given.value ?? given) : given;
  const type = part.kind === 'date' ? 'date' : (typeOf(part) ?? 'number');
  return FIELD_TYPES.find((each) => each === type);
}

/** Whether a value may turn out to be a combiner that a kernel can hold. A string by itself would gain nothing. */
export function mayBeFlat(value: Value): boolean {
  const types = partsOf(value).map(([, part]) => fieldTypeOf(part));
  if (!isComposite(value) && types[0] === 'string') return false;
  return types.length > 0 && types.length <= MAX_FIELDS && !types.includes(undefined);
}

const partsOf = (value: Value): [string, Value][] => (isComposite(value) ? entriesOf(value) : [['', value]]);

function shapeOf(value: Value): FlatShape {
  if (!mayBeFlat(value)) throw new Unsupported();
  const fields = partsOf(value).map(([name, part]) => [name, fieldTypeOf(part) as FieldType] as const);
  return { kind: isComposite(value) ? value.kind : 'scalar', fields };
}

const cellOf = (type: FieldType, index: number): string => `${type === 'string' ? 'strings' : 'totals'}[at + ${index}]`;

/** Gives the combiner, and its fields as they are stored. */
function load(out: Emitter, { kind, fields }: FlatShape): [Value, Value[]] {
  const parts = fields.map(([, type], i): Value => {
    const code = out.bind(type === 'boolean' ? `${cellOf(type, i)} !== 0` : cellOf(type, i));
    return type === 'date'
      ? { kind: type, code, identity: { keys: [`combiner.${i}`], depth: 0 } }
      : { kind: type, code };
  });
  const entries = fields.map(([name], i) => [name, parts[i]] as const);
  return [kind === 'scalar' ? parts[0] : newComposite(out, kind, entries, { keys: ['combiner'], depth: 0 }), parts];
}

/** All guards come before the first write, so that a row that bails out has changed nothing. */
function store(out: Emitter, shape: FlatShape, value: Value, loaded: readonly Value[]): void {
  const parts = partsOf(value);
  const hasSameKeys = parts.length === shape.fields.length && parts.every(([name], i) => name === shape.fields[i][0]);
  if ((isComposite(value) ? value.kind : 'scalar') !== shape.kind || !hasSameKeys) throw new Unsupported();
  if (shape.fields.some(([, type]) => type === 'date') && mayHoldObjectTwice(out, value)) throw new Unsupported();
  const writes = parts.flatMap(([, part], i) => {
    const [, type] = shape.fields[i];
    return part === loaded[i] ? [] : `${cellOf(type, i)} = ${contentFor(out, type, present(out, part))};`;
  });
  for (const write of writes) out.line(write);
}

function contentFor(out: Emitter, type: FieldType, part: Value): string {
  if (type === 'bigint' && isSmallBigInt(part)) return bigIntCode(out, part);
  // The functions could tell a captured Date from a copy.
  if (type === 'date' && part.kind === 'date' && part.identity.depth >= 0) return part.code;
  if (type === 'bigint' || type === 'date' || (part.kind !== 'any' && typeOf(part) !== type)) throw new Unsupported();
  const code = out.bind(materialize(out, part));
  if (part.kind === 'any') out.guard(`typeof ${code} === '${type}'`);
  return type === 'boolean' ? `${code} ? 1 : 0` : code;
}

const SIGNATURE = { name: 'combine', parameters: 'inputs, ids, first, from, to, state' };

const loopAround = (row: string, width: number): string => `
  ${declarationsOf('in', 'inputs', row)}
  const { totals, strings } = state;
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
