// A form is a value without its code: the kind of storage that can hold it. Variables, results and output columns each
// get a form that holds every value that is put into them.
import { RowState } from '#columns/batches/views.js';
import { isInt32 } from '#columns/encodings/numbers.js';
import type { Emitter } from './emitter.js';
import { textOf } from './literals.js';
import { entriesOf, fieldOf, literal, materialize, stateOf } from './materialize.js';
import {
  type Cell,
  type Composite,
  type Identity,
  isComposite,
  isMixed,
  isNullish,
  LITERALS,
  type Nullable,
  typeOf,
  type Value,
} from './value.js';

const ANY: Value = { kind: 'any', code: '' };
const MIXED: Value = { ...ANY, isMixed: true };

const mapFields = (composite: Composite, change: (field: Value, name: string) => Value): Composite['fields'] =>
  new Map(entriesOf(composite).map(([name, field]) => [name, change(field, name)]));

export function formOf(value: Value): Value {
  switch (value.kind) {
    case 'constant':
      if (typeof value.value === 'number') return { kind: 'number', code: '', isInt32: isInt32(value.value) };
      return typeof value.value === 'boolean' ? { kind: 'boolean', code: '' } : value;
    case 'tuple':
    case 'record':
      return { kind: value.kind, identity: value.identity, fields: mapFields(value, formOf) };
    case 'nullable':
      return { ...value, value: value.value && formOf(value.value) };
    case 'list':
    case 'captured':
    case 'closure':
      return ANY;
    default:
      return value;
  }
}

const joinIdentities = (a: Identity, b: Identity): Identity => ({
  keys: [...new Set([...a.keys, ...b.keys])],
  depth: Math.min(a.depth, b.depth),
});

const isOptional = (form: Value): boolean => form.kind === 'nullable' || isNullish(form);

const withoutNull = (form: Value): Value | undefined =>
  form.kind === 'nullable' ? form.value && withoutNull(form.value) : isNullish(form) ? undefined : form;

/** The narrowest form that holds the values of both. */
export function join(a: Value, b: Value): Value {
  if (a.kind === 'constant' && b.kind === 'constant' && a.value === b.value) return a;
  if (a.kind === 'any' || b.kind === 'any') return isMixed(a) || isMixed(b) ? MIXED : ANY;
  if (isOptional(a) || isOptional(b)) {
    const [left, right] = [withoutNull(a), withoutNull(b)];
    const value = left && right ? join(left, right) : (left ?? right);
    return value?.kind === 'any' ? value : { kind: 'nullable', state: '', mayBeOther: false, value };
  }
  if (a.kind === 'number' && b.kind === 'number') return { ...a, isInt32: a.isInt32 === true && b.isInt32 === true };
  if (a.kind === 'date' && b.kind === 'date') return { ...a, identity: joinIdentities(a.identity, b.identity) };
  if (isComposite(a) && isComposite(b) && haveSameKeys(a, b)) {
    const fields = mapFields(a, (field, name) => join(field, fieldOf(b, name)));
    return { kind: a.kind, fields, identity: joinIdentities(a.identity, b.identity) };
  }
  if (a.kind === b.kind && a.kind !== 'constant' && signatureOf(a) === signatureOf(b)) return a;
  if (typeOf(a) === 'bigint' && typeOf(b) === 'bigint' && [a, b].every(isSmallBigInt))
    return { kind: 'bigint', code: '' };
  if (isLiteral(a) && isLiteral(b)) return { kind: 'entry', input: LITERALS, code: '' };
  return typeOf(a) === 'string' && typeOf(b) === 'string' ? { kind: 'string', code: '' } : MIXED;
}

const isLiteral = (form: Value): boolean =>
  form.kind === 'entry' ? form.input === LITERALS : textOf(form) !== undefined;

export const isSmallBigInt = (value: Value): boolean =>
  value.kind === 'bigint' ||
  (value.kind === 'constant' && typeof value.value === 'bigint' && Number.isSafeInteger(Number(value.value)));

/** The number behind a value that `isSmallBigInt`. */
export const bigIntCode = (out: Emitter, value: Value): string =>
  value.kind === 'constant' ? literal(out, { ...value, value: Number(value.value) }) : (value as { code: string }).code;

const haveSameKeys = (a: Composite, b: Composite): boolean =>
  a.kind === b.kind && JSON.stringify([...a.fields.keys()]) === JSON.stringify([...b.fields.keys()]);

/** Equal for equal forms. */
export function signatureOf(form: Value | undefined): string {
  switch (form?.kind) {
    case 'constant':
      return `${typeof form.value} ${JSON.stringify(String(form.value))}`;
    case 'number':
      return form.isInt32 ? 'int32' : 'float64';
    case 'span':
      return `span ${form.of.chunk}`;
    case 'entry':
      return `entry ${form.input}`;
    case 'date':
      return `date ${JSON.stringify(form.identity)}`;
    case 'nullable':
      return `nullable(${signatureOf(form.value)})`;
    case 'tuple':
    case 'record':
      return JSON.stringify([
        form.kind,
        form.identity,
        entriesOf(form).map(([name, field]) => [name, signatureOf(field)]),
      ]);
    case 'any':
      return form.isMixed ? 'mixed' : 'any';
    default:
      return String(form?.kind);
  }
}

/** The same value, with each of its parts in what `move` gives for it. `depth` limits that of its identities. */
export function relocate(value: Value, move: (cell: Cell, code: string) => string, depth: number): Value {
  const inner = (part: Value): Value => relocate(part, move, depth);
  const limited = (identity: Identity): Identity => ({ keys: identity.keys, depth: Math.min(identity.depth, depth) });
  switch (value.kind) {
    case 'number':
      return { ...value, code: move(value.isInt32 ? 'int32' : 'float64', value.code) };
    case 'bigint':
      return { ...value, code: move('float64', value.code) };
    case 'date':
      return { ...value, code: move('float64', value.code), identity: limited(value.identity) };
    case 'entry':
      return { ...value, code: move('int32', value.code) };
    case 'boolean':
      return { ...value, code: move('boolean', value.code) };
    case 'string':
      return { kind: 'string', code: move('any', value.code) };
    case 'any':
      return { kind: 'any', code: move('any', value.code), isMixed: isMixed(value) };
    case 'span':
      return { kind: 'span', of: value.of, start: move('int32', value.start), end: move('int32', value.end) };
    case 'nullable':
      return {
        ...value,
        state: move('state', value.state),
        mayBeOther: false,
        value: value.value && inner(value.value),
      };
    case 'tuple':
    case 'record':
      return { kind: value.kind, fields: mapFields(value, inner), identity: limited(value.identity) };
    default:
      return value;
  }
}

/** Hears of each object that is copied part by part, and of each real value that is stored. */
export interface CopyObserver {
  copied(identity: Identity): void;
  stored(code: string): void;
}

/** Writes the statements that put `value` into the storage of `target`, whose form holds it. */
export function assign(out: Emitter, target: Value, value: Value, observer?: CopyObserver): void {
  if (target.kind === 'nullable') {
    assignNullable(out, target, value, observer);
    return;
  }
  if (target.kind !== 'any' && 'identity' in value) observer?.copied(value.identity);
  if (isComposite(target) && isComposite(value)) {
    value.owner = undefined;
    for (const [name, field] of entriesOf(value)) assign(out, fieldOf(target, name), field, observer);
  } else if (target.kind === 'span' && value.kind === 'span') {
    out.line(`${target.start} = ${value.start}; ${target.end} = ${value.end};`);
  } else if (target.kind === 'any' || target.kind === 'string') {
    out.line(`${target.code} = ${materialize(out, value)};`);
    if (target.kind === 'any') observer?.stored(target.code);
  } else if ('code' in target) {
    out.line(`${target.code} = ${'code' in value ? value.code : constantIn(out, target, value)};`);
  }
}

/** A constant, as storage of the target's kind holds it. */
function constantIn(out: Emitter, target: Value, value: Value): string {
  if (target.kind === 'entry') return String(out.literals.add(textOf(value) as string));
  return target.kind === 'bigint' ? bigIntCode(out, value) : materialize(out, value);
}

function assignNullable(out: Emitter, target: Nullable, value: Value, observer: CopyObserver | undefined): void {
  if (value.kind === 'nullable') {
    out.line(`${target.state} = ${stateOf(out, value)};`);
    const inner = value.value;
    if (inner)
      out.inBlock(`if (${value.state} === ${RowState.value})`, () => assignNullable(out, target, inner, observer));
  } else if (value.kind === 'constant' && isNullish(value)) {
    out.line(`${target.state} = ${value.value === null ? RowState.null : RowState.undefined};`);
  } else {
    out.line(`${target.state} = ${RowState.value};`);
    assign(out, target.value as Value, value, observer);
  }
}
