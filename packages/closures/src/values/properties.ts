// Reads what the format keeps of an object's properties: their values, their attributes, and whether more may be added.
import { Attribute, Integrity } from '../format/tokens.js';

/** The values of the properties, if an assignment would make each of them as it is. */
export function ordinaryValuesOf(owner: object, keys: readonly (string | symbol)[]): unknown[] | undefined {
  const values: unknown[] = [];
  for (const key of keys) {
    const descriptor = Object.getOwnPropertyDescriptor(owner, key);
    const isOrdinary = descriptor?.writable && descriptor.enumerable && descriptor.configurable;
    if (!isOrdinary || key === '__proto__') return undefined;
    values.push(descriptor.value);
  }
  return values;
}

export function descriptorOf(owner: object, key: string | symbol): PropertyDescriptor {
  const descriptor = Object.getOwnPropertyDescriptor(owner, key) ?? {};
  // From Node 22 on, an error's stack is an accessor into V8.
  return key === 'stack' && descriptor.get && owner instanceof Error
    ? { value: owner.stack, writable: true, configurable: true, enumerable: descriptor.enumerable }
    : descriptor;
}

export const attributesOf = (descriptor: PropertyDescriptor): number =>
  (descriptor.enumerable ? Attribute.Enumerable : 0) |
  (descriptor.configurable ? Attribute.Configurable : 0) |
  (descriptor.writable ? Attribute.Writable : 0) |
  ('get' in descriptor ? Attribute.Accessor : 0);

export function integrityOf(value: object): number {
  if (Object.isExtensible(value)) return Integrity.Open;
  // Other objects' attributes travel with their properties; only an array's elements have none.
  if (!Array.isArray(value) || !Object.isSealed(value)) return Integrity.Closed;
  return Object.isFrozen(value) ? Integrity.Frozen : Integrity.Sealed;
}
