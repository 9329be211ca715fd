/**
 * Two copies of a class cannot read each other's #private fields. So a context's codecs and their classes are packed
 * as one module, which each thread makes once, and all other code refers to them as it does to a package's exports.
 */
import { badArgument } from '#base/arguments.js';
import { hashOf } from '#base/lazy.js';
import { type InstanceCodec, useCodec } from '../classes/codecs.js';
import type { Reference } from '../format/serialized-closure.js';
import type { Callable } from '../inspection/callable.js';
import { sourceOf } from '../inspection/packages.js';
import { addClassReference, removeClassReference } from '../modules/exports-index.js';
import { loadedModules } from '../modules/modules.js';
import { type Packed, packValue } from './pack.js';

export interface ClassCodec extends InstanceCodec {
  readonly class: Callable;
}

/** A class, the name of a static field, and its descriptor. */
export type Constant = readonly [Callable, string | symbol, PropertyDescriptor];

interface OpenCodec {
  readonly codec: ClassCodec;
  readonly reference: Reference;
  users: number;
}

const OPERATION = 'createContext';
const open = new Map<Callable, OpenCodec>();
const ownModules = new Set<string>();

/** Whether the module's originals are in this thread, as they are for an inline task. */
export const isOwnCodecModule = (module: string): boolean => ownModules.has(module);

/** Puts codecs to use in this thread until `close` is called. The references are what other threads need. */
export function openCodecs(codecs: readonly ClassCodec[]): { references: Reference[]; close(): void } {
  for (const codec of codecs) refuseRival(codec);
  const fresh = codecs.filter((codec) => !open.has(codec.class));
  if (fresh.length > 0) makeModule(fresh);
  const entries = codecs.map((codec) => open.get(codec.class) as OpenCodec);
  const endings = entries.map(({ codec }) => useCodec(codec.class.prototype as object, codec));
  for (const entry of entries) entry.users++;
  return {
    references: entries.map(({ reference }) => reference),
    close() {
      for (const end of endings) end();
      for (const entry of entries) if (--entry.users === 0) forget(entry.codec);
    },
  };
}

/** Has a thread put codecs to use when it prepares `packed`. */
export function withCodecs(packed: Packed, codecs: readonly Reference[]): Packed {
  const id = hashOf([packed.serialized.id, ...codecs.map(({ module, path }) => [module, path])].join());
  return { ...packed, serialized: { ...packed.serialized, id, codecs } };
}

/** The driver has one codec for a class, and what it packs must be what the threads unpack. */
function refuseRival(codec: ClassCodec): void {
  const known = open.get(codec.class)?.codec;
  const textOf = ({ pack, unpack }: ClassCodec): string => sourceOf(pack) + sourceOf(unpack);
  if (known === undefined || textOf(known) === textOf(codec)) return;
  const expected = 'the same codec that another open context has for this class, or stop() that context first';
  throw badArgument(OPERATION, 'the class of a codec', codec.class, expected);
}

function makeModule(codecs: readonly ClassCodec[]): void {
  const prototypes = new Set(codecs.map((codec) => codec.class.prototype as unknown));
  // A field such as `Money.ZERO` can be unpacked only once its class is complete, so it follows separately.
  const constants = codecs.flatMap(({ class: owner }) =>
    Reflect.ownKeys(owner).flatMap((key): Constant[] => {
      const descriptor = Object.getOwnPropertyDescriptor(owner, key) as PropertyDescriptor;
      return key !== 'prototype' && holdsInstance(descriptor.value, prototypes) ? [[owner, key, descriptor]] : [];
    }),
  );
  const { serialized } = packValue(codecs, OPERATION, { what: 'the list of codecs', lateStatics: constants });
  const module = `codecs:${serialized.id}`;
  const source = [serialized];
  const endings = codecs.map((codec, index) => {
    // The constants refer to the module while it is being made, and so must not carry its source.
    addClassReference(codec.class, { module, path: [String(index), 'class'], source: [] });
    return useCodec(codec.class.prototype as object, codec);
  });
  try {
    source.push(packValue(constants, OPERATION, { what: "a static field of a codec's class" }).serialized);
  } finally {
    for (const end of endings) end();
    for (const codec of codecs) forget(codec);
  }
  ownModules.add(module);
  loadedModules.set(module, codecs);
  for (const [index, codec] of codecs.entries()) {
    addClassReference(codec.class, { module, path: [String(index), 'class'], source });
    open.set(codec.class, { codec, reference: { module, path: [String(index)], source }, users: 0 });
  }
}

function holdsInstance(value: unknown, prototypes: ReadonlySet<unknown>, depth = 0): boolean {
  if (typeof value !== 'object' || value === null || depth > 2 || ArrayBuffer.isView(value)) return false;
  if (prototypes.has(Object.getPrototypeOf(value))) return true;
  const parts = value instanceof Map || value instanceof Set ? [...value.values()] : Object.values(value);
  return parts.some((part) => holdsInstance(part, prototypes, depth + 1));
}

function forget(codec: ClassCodec): void {
  open.delete(codec.class);
  removeClassReference(codec.class);
}
