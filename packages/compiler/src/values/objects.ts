// Arrays and objects whose fields the compiler keeps in local variables.
import { type Emitter, Unsupported } from './emitter.js';
import { Slot } from './slot.js';
import type { Composite, Identity, Value } from './value.js';

export function newComposite(
  out: Emitter,
  kind: Composite['kind'],
  entries: Iterable<readonly [string, Value]>,
  identity: Identity,
): Composite {
  const [key] = identity.keys;
  // An object lists the keys that are indexes first, in ascending order.
  const fields = new Map<string, Value | Slot>(Object.entries(Object.fromEntries(entries)));
  if (out.hints.mutable.has(key)) {
    for (const [name, value] of fields) {
      const slot = new Slot(out, `${key}:${name}`);
      slot.set(value as Value);
      fields.set(name, slot);
    }
  }
  return { kind, fields, identity, owner: { block: out.block, serial: out.serial() } };
}

export const newTuple = (out: Emitter, items: readonly Value[], identity: Identity): Composite =>
  newComposite(
    out,
    'tuple',
    items.map((item, i) => [String(i), item]),
    identity,
  );

export function setField(out: Emitter, object: Composite, name: string, value: Value): void {
  const { fields, owner, identity } = object;
  const field = fields.get(name);
  if (owner === undefined || owner.serial < out.firstChangeable) throw new Unsupported();
  // An object within itself has no end, and a field that is added must take its place at the end.
  if (reaches(value, object)) throw new Unsupported();
  if (field === undefined && (object.kind === 'tuple' || owner.block !== out.block || /^\d+$|^__proto__$/.test(name))) {
    throw new Unsupported();
  }
  if (field instanceof Slot) field.set(value);
  else if (owner.block === out.block) fields.set(name, value);
  else if (out.hints.mutable.has(identity.keys[0])) throw new Unsupported();
  else {
    out.hints.mutable.add(identity.keys[0]);
    throw RESTART;
  }
}

/** Thrown when the hints have changed so that the attempt cannot go on. */
export const RESTART = Symbol('restart');

function reaches(value: Value | Slot | undefined, object: Composite): boolean {
  if (value === undefined || value instanceof Slot) return false;
  if (value.kind === 'nullable') return reaches(value.value, object);
  return value === object || ('fields' in value && [...value.fields.values()].some((field) => reaches(field, object)));
}
