// Builds the real JavaScript value, for an operation that the compiler does not know for its kind.

import { StringInterner } from '#columns/batches/interner.js';
import { keyFor } from '#columns/batches/record-maker.js';
import { RowState } from '#columns/batches/views.js';
import { CONSTRUCTORS, FUNCTIONS } from '../library/built-ins.js';
import { type Emitter, Unsupported } from './emitter.js';
import { type Captured, type Composite, inputName, type Nullable, type Span, type Value } from './value.js';

/** A field's value as it is now. */
export function fieldOf(composite: Composite, name: string): Value {
  const field = composite.fields.get(name) as Value | { get(): Value };
  return 'get' in field ? field.get() : field;
}

export const entriesOf = (composite: Composite): [string, Value][] =>
  [...composite.fields.keys()].map((name) => [name, fieldOf(composite, name)]);

/** The state of a nullable value, after a guard that it is not `other`. */
export function stateOf(out: Emitter, { state, mayBeOther }: Nullable): string {
  if (mayBeOther) out.guard(`${state} !== ${RowState.other}`);
  return state;
}

/** The value itself, after a guard that it is there. */
export function present(out: Emitter, value: Value): Value {
  if (value.kind !== 'nullable' || value.value === undefined) return value;
  out.guard(`${value.state} === ${RowState.value}`);
  return present(out, value.value);
}

export function literal(out: Emitter, { value, isWritten }: Extract<Value, { kind: 'constant' }>): string {
  if (value === undefined || value === null || typeof value === 'boolean') return String(value);
  if (typeof value !== 'number' || !isWritten) return out.constant(value);
  return value < 0 || Object.is(value, -0) ? `(-${-value})` : String(value);
}

/** An expression for the real value. An object is built only once, since two copies could be told apart. */
export const materialize = (out: Emitter, value: Value): string => build(out, value, true);

/** The same for an operation that neither keeps the value nor asks for its identity. */
export const materializeBriefly = (out: Emitter, value: Value): string => build(out, value, false);

/** The same for code that runs only for an unusual value, and so does not count as building it. */
export const materializeSeldom = ({ of, start, end }: Span): string => `${of.chunk}.text(${start}, ${end})`;

function build(out: Emitter, value: Value, isKept: boolean): string {
  if (isKept && 'identity' in value && out.noteBuilt(value.identity, value.kind === 'list')) throw new Unsupported();
  out.buildsValues ||= value.kind === 'span' || 'identity' in value;
  switch (value.kind) {
    case 'constant':
      return literal(out, value);
    case 'bigint':
      return `BigInt(${value.code})`;
    case 'date':
      return `new Date(${value.code})`;
    case 'span':
      return stringFor(out, value);
    case 'entry':
      return `${inputName(value.input)}.at(${value.code})`;
    case 'list':
      return value.whole();
    case 'tuple':
    case 'record': {
      if (isKept) value.owner = undefined;
      const fields = entriesOf(value).map(([name, field]) => [keyFor(name), build(out, field, isKept)]);
      return value.kind === 'tuple'
        ? `[${fields.map(([, field]) => field).join(', ')}]`
        : `({ ${fields.map((field) => field.join(': ')).join(', ')} })`;
    }
    case 'nullable': {
      const state = stateOf(out, value);
      const missing = `${state} === ${RowState.null} ? null : undefined`;
      return value.value
        ? `(${state} === ${RowState.value} ? ${build(out, value.value, isKept)} : ${missing})`
        : `(${missing})`;
    }
    case 'captured':
      return capturedCode(out, value);
    case 'closure':
      throw new Unsupported();
    default:
      return value.code;
  }
}

function stringFor(out: Emitter, { of, start, end, whole }: Span): string {
  // A string that is found again costs no memory, and has its hash for a Map or an object.
  const decoded = whole ?? `${out.constant(new StringInterner())}.text(${of.chunk}, ${start}, ${end})`;
  if (out.depth === 0) return decoded;
  // A loop that works through a text asks for all of it, or for what is left of it, in each round.
  const [lastStart, lastEnd, text] = ['-1', '-1', "''"].map((initial) => out.variable(initial));
  const isRest = `${lastEnd} === ${end} && ${lastStart} <= ${start}`;
  const rest = `${text}.slice(utf16Length(${of.view}, ${lastStart}, ${start}))`;
  return `(${text} = ${isRest} ? ${rest} : ${decoded}, ${lastStart} = ${start}, ${lastEnd} = ${end}, ${text})`;
}

function capturedCode(out: Emitter, { description, live, isMadeInLoop }: Captured): string {
  if (description.kind === 'global' && (FUNCTIONS.has(description.path) || CONSTRUCTORS.has(description.path))) {
    return description.path;
  }
  const isData =
    description.kind === 'regexp'
      ? !/[gy]/.test(description.flags)
      : description.kind === 'object' && description.isData;
  if (!isData || isMadeInLoop) throw new Unsupported();
  // One RegExp stands for all that a literal makes, so it is shared too.
  out.readsSharedObjects = true;
  return out.constant(live());
}
