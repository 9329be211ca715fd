import { badArgument, callable, options } from '#base/arguments.js';
import { ancestryOf } from '#closures/classes/ancestry.js';
import { type ClassCodec, openCodecs, withCodecs } from '#closures/packing/codec-module.js';
import { Shipped, shipValue } from '../plan/refs.js';

/**
 * How the instances of one class travel, if their state cannot be seen: it is in `#private` fields or a WeakMap.
 *
 * @example { class: Money, pack: (money) => money.cents, unpack: (cents) => new Money(cents) }
 */
// biome-ignore lint/suspicious/noExplicitAny: Each codec of a list has types of its own.
export interface Codec<T = any, Packed = any> {
  /** A subclass needs a codec of its own. */
  readonly class: { readonly prototype: T };
  /** Gives data that can be a row. It is also the instance's key, so equal instances must give equal data. */
  pack(instance: T): Packed;
  unpack(packed: Packed): T;
}

const OPERATION = 'createContext';

/**
 * Puts a context's codecs to use on the driver until `close` is called. Threads get them with what `setup` is turned
 * into, as that reaches each of them before its first task.
 */
export function startCodecs(given: unknown): { addTo(setup: Shipped | undefined): Shipped | undefined; close(): void } {
  const { references, close } = openCodecs(given === undefined ? [] : codecsFrom(given));
  const addTo = (setup: Shipped | undefined): Shipped | undefined =>
    references.length === 0
      ? setup
      : new Shipped(withCodecs((setup ?? shipValue(OPERATION, 'setup', undefined)).packed, references));
  return { addTo, close };
}

function codecsFrom(given: unknown): ClassCodec[] {
  const expected = 'a list such as [{ class: Money, pack: (m) => m.cents, unpack: (cents) => new Money(cents) }]';
  if (!Array.isArray(given) || given.some((each) => typeof each !== 'object' || each === null))
    throw badArgument(OPERATION, 'codecs', given, expected);
  const codecs = (given as Codec[]).map((each) => {
    const { class: type, pack, unpack } = options(OPERATION, each, ['class', 'pack', 'unpack']);
    const isClass = typeof type === 'function' && Object(type.prototype) === type.prototype;
    if (!isClass || ancestryOf(type.prototype).isBuiltIn)
      throw badArgument(OPERATION, "a codec's class", type, 'a class, other than those that are copied anyway');
    for (const [name, f] of Object.entries({ pack, unpack })) {
      if (Object.prototype.toString.call(callable(OPERATION, `a codec's ${name}`, f)) === '[object AsyncFunction]')
        throw badArgument(OPERATION, `a codec's ${name}`, f, 'a function that is not async');
    }
    return { class: type, pack, unpack } as ClassCodec;
  });
  if (new Set(codecs.map((codec) => codec.class)).size < codecs.length)
    throw badArgument(OPERATION, 'codecs', given, 'only one codec for each class');
  return codecs;
}
