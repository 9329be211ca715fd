/** How instances travel whose state cannot be seen: by the codecs of open contexts, and by those of standard classes. */

import { KindlingError } from '#base/errors.js';
import { temporalTypeOf } from './ancestry.js';
import { ownerOf } from './families.js';

export interface InstanceCodec {
  pack(instance: object): unknown;
  unpack(packed: unknown): unknown;
  /** What counts for keys and in files, if not all that `pack` gives does. */
  content?(instance: object): unknown;
  /** What instances sort by, if not by their content. */
  sortKey?(instance: object): unknown;
}

/** By prototype. The last codec of a class stays, as a Map that an action gave is used after its context stops. */
const registered = new WeakMap<object, { readonly codec: InstanceCodec; users: number }>();
const standard = new WeakMap<object, InstanceCodec | null>();

/** Gives the function that ends this use. */
export function useCodec(prototype: object, codec: InstanceCodec): () => void {
  const known = registered.get(prototype);
  const entry = known?.codec === codec ? known : { codec, users: 0 };
  registered.set(prototype, entry);
  entry.users++;
  return () => void entry.users--;
}

/** A subclass needs a codec of its own, or its instances would come back as the parent's. */
export function codecOf(prototype: object): InstanceCodec | undefined {
  const entry = registered.get(prototype);
  if (entry !== undefined && entry.users > 0) return entry.codec;
  let codec = standard.get(prototype);
  if (codec === undefined) standard.set(prototype, (codec = standardCodecOf(prototype)));
  return codec ?? undefined;
}

export const latestCodecOf = (prototype: object): InstanceCodec | undefined =>
  registered.get(prototype)?.codec ?? codecOf(prototype);

export const contentBy = (codec: InstanceCodec, instance: object): unknown =>
  codec.content ? codec.content(instance) : codec.pack(instance);

export function unpackInstance(prototype: object, packed: unknown): object {
  const name = ownerOf(prototype)?.name || 'its class';
  const codec = codecOf(prototype);
  if (codec === undefined) {
    const advice = 'Pass the same codec in the option `codecs` of createContext().';
    throw new KindlingError('CANNOT_COPY', `An instance of ${name} was packed by a codec that is missing. ${advice}`);
  }
  const instance = codec.unpack(packed);
  if (typeof instance === 'object' && instance !== null && Object.getPrototypeOf(instance) === prototype)
    return instance;
  throw new KindlingError(
    'CANNOT_COPY',
    `The \`unpack\` of the codec for ${name} did not return an instance of that class. Make it return one, at once.`,
  );
}

function standardCodecOf(prototype: object): InstanceCodec | null {
  const maker = ownerOf(prototype);
  const type = temporalTypeOf(prototype);
  if (type !== undefined && maker !== undefined) return temporalCodec(maker as unknown as TemporalClass, type);
  // Naming the global would load its class.
  return maker?.name === 'DOMException' && maker === DOMException ? DOM_EXCEPTION : null;
}

interface TemporalClass {
  from(fields: unknown): object;
}

const DURATION_FIELDS = 'years months weeks days hours minutes seconds milliseconds microseconds nanoseconds'.split(
  ' ',
);

/** The standard promises that `from` reads these back, whoever implements it. A duration's text balances its fields. */
function temporalCodec(maker: TemporalClass, type: string): InstanceCodec {
  const content = (value: object): unknown =>
    type === 'Duration' ? DURATION_FIELDS.map((name) => Reflect.get(value, name) as number) : String(value);
  const fieldsOf = (counts: readonly number[]): object =>
    Object.fromEntries(DURATION_FIELDS.map((name, i) => [name, counts[i]]));
  return {
    content,
    pack: (value) => (Object.keys(value).length === 0 ? content(value) : { of: content(value), added: { ...value } }),
    unpack: function unpack(packed): object {
      if (typeof packed === 'string' || Array.isArray(packed))
        return maker.from(typeof packed === 'string' ? packed : fieldsOf(packed));
      const { of, added } = packed as { of: unknown; added: object };
      return Object.assign(unpack(of), added);
    },
  };
}

const DOM_EXCEPTION: InstanceCodec = {
  content: (error: DOMException) => ({ ...error, name: error.name, message: error.message }),
  sortKey: (error: DOMException) => [error.name, error.message],
  pack(error: DOMException) {
    const hidden = Object.hasOwn(error, 'cause') ? { stack: error.stack, cause: error.cause } : { stack: error.stack };
    return [error.message, error.name, hidden, { ...error }];
  },
  unpack([message, name, hidden, added]: [string, string, object, object]) {
    const error = new DOMException(message, name);
    for (const [key, value] of Object.entries(hidden))
      Object.defineProperty(error, key, { value, writable: true, configurable: true });
    return Object.assign(error, added);
  },
};
