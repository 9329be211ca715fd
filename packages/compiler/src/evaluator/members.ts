// Reading fields, and what functions captured.
import type { Description } from '#closures/format/description.js';
import { capturedValues } from '#closures/unpacking/closure-reader.js';
import { RowState } from '#columns/batches/views.js';
import { CONSTANTS, KNOWN_GLOBALS } from '../library/built-ins.js';
import { type Emitter, Unsupported } from '../values/emitter.js';
import { fieldOf, materialize, materializeBriefly, present } from '../values/materialize.js';
import {
  type Captured,
  constant,
  int32,
  isComposite,
  LITERALS,
  type List,
  typeOf,
  UNDEFINED,
  type Value,
} from '../values/value.js';
import { characterByIndex, positionAt } from './positions.js';

function global(path: string): Value {
  if (CONSTANTS.has(path)) return constant(CONSTANTS.get(path));
  if (!KNOWN_GLOBALS.has(path)) throw new Unsupported();
  return { kind: 'captured', description: { kind: 'global', path }, live: () => undefined };
}

export function described(out: Emitter, description: Description, live: () => unknown): Value {
  const isChangeable = out.changeable.has(description);
  if (isChangeable && description.kind === 'regexp') throw new Unsupported();
  if (isChangeable && description.kind === 'object')
    return { kind: 'captured', description: { ...description, members: undefined }, live };
  switch (description.kind) {
    case 'primitive':
      return { kind: 'constant', value: description.value };
    case 'global':
      return global(description.path);
    case 'date': {
      const code = isChangeable ? out.bind(`${out.constant(live())}.getTime()`) : out.constant(description.time);
      // All rows see this one object.
      return { kind: 'date', code, identity: { keys: [], depth: -1 } };
    }
    case 'opaque':
      throw new Unsupported();
    default:
      return { kind: 'captured', description, live };
  }
}

/** A captured variable or a global. Unless `isStable`, the slow path may change captured objects, so they are refused. */
export function outer(out: Emitter, { description, live }: Captured, name: string, isStable: boolean): Value {
  const captures = description.kind === 'function' ? description.captures : new Map<string, Description>();
  const captured = captures.get(name);
  if (captured === undefined) return global(name);
  if (!isStable && mayChange(captured)) throw new Unsupported();
  const index = [...captures.keys()].indexOf(name);
  return described(out, captured, () => capturedValues(live())?.[index]);
}

function mayChange(description: Description): boolean {
  if (description.kind !== 'object') return description.kind === 'date';
  return description.type !== 'module' || [...(description.members?.values() ?? [])].some(mayChange);
}

/** The name that a key stands for, if it is a constant. */
export const nameOf = (key: Value): string | undefined => (key.kind === 'constant' ? String(key.value) : undefined);

/** A member of a global or of a captured object, if it is known. */
export function knownMember(out: Emitter, { description, live }: Captured, name: string): Value | undefined {
  if (description.kind === 'global') return global(`${description.path}.${name}`);
  if (description.kind !== 'object') return undefined;
  if (name === 'length' && description.type === 'Array' && description.members)
    return { kind: 'constant', value: description.members.size };
  const member = description.members?.get(name);
  return member && described(out, member, () => (live() as Record<string, unknown> | undefined)?.[name]);
}

export function member(out: Emitter, given: Value, key: Value): Value {
  const object = present(out, given);
  const name = nameOf(key);
  const known = name === undefined ? undefined : namedMember(out, object, name);
  if (known !== undefined) return known;
  if (object.kind === 'list' && typeOf(key) === 'number') return itemAt(out, object, materialize(out, key));
  const item =
    object.kind === 'span'
      ? characterByIndex(out, object, [key])
      : name === undefined && object.kind === 'captured'
        ? itemOfConstants(out, object, key)
        : undefined;
  if (item !== undefined) return item;
  // What objects inherit are functions, which are no data.
  if (name !== undefined && name !== 'length' && name in Array.prototype) {
    if (typeOf(object) !== undefined || name in Object.prototype) throw new Unsupported();
  }
  out.noteUnknown([key]);
  const code = out.bind(`${out.bind(materialize(out, object))}[${materializeBriefly(out, key)}]`);
  return name === 'length' && typeOf(object) === 'string' ? int32(code) : { kind: 'any', code };
}

/** An item of a short captured array that holds only strings or only numbers. */
function itemOfConstants(out: Emitter, list: Captured, key: Value): Value | undefined {
  const { description } = list;
  if (out.isCautious || key.kind !== 'number' || description.kind !== 'object' || description.type !== 'Array')
    return undefined;
  const items = [...(description.members?.values() ?? [])].map((item) => item.kind === 'primitive' && item.value);
  const isText = items.every((item) => typeof item === 'string' && item.isWellFormed());
  if (items.length === 0 || !(isText || items.every((item) => typeof item === 'number'))) return undefined;
  const index = out.bind(`${key.code} | 0`);
  out.guard(`${index} === ${key.code} && ${index} >= 0 && ${index} < ${items.length}`);
  if (!isText)
    return { kind: 'number', code: out.bind(`${out.constant(Float64Array.from(items as number[]))}[${index}]`) };
  return { kind: 'entry', input: LITERALS, code: out.bind(`${out.literals.add(...(items as string[]))} + ${index}`) };
}

function namedMember(out: Emitter, object: Value, name: string): Value | undefined {
  if (object.kind === 'any') return object.known?.(name);
  if (object.kind === 'list' && name === 'groups') return object.groups;
  if (object.kind === 'captured') return knownMember(out, object, name);
  if (isComposite(object) && object.fields.has(name)) return fieldOf(object, name);
  if (isComposite(object) && !(name in (object.kind === 'tuple' ? Array.prototype : Object.prototype)))
    return UNDEFINED;
  if (name !== 'length') return undefined;
  if (object.kind === 'tuple') return constant(object.fields.size);
  if (object.kind === 'list') return int32(object.length);
  return object.kind === 'span' ? int32(positionAt(out, object, object.end)) : undefined;
}

export function itemAt(out: Emitter, list: List, index: string): Value {
  if (!out.isCautious && /^\d{1,9}$/.test(index)) {
    out.guard(`${index} < ${list.length}`);
    return list.item(index, list.identity);
  }
  const isThere = out.bind(`${index} >= 0 && ${index} < ${list.length} && (${index} | 0) === ${index}`);
  const value = list.item(out.bind(`${isThere} ? ${index} | 0 : 0`), list.identity);
  return {
    kind: 'nullable',
    state: `(${isThere} ? ${RowState.value} : ${RowState.undefined})`,
    mayBeOther: false,
    value,
  };
}
