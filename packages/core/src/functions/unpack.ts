import { type Token, unpackTokens } from '../values/tokens.js';
import { indexEssentials } from './exports-index.js';
import { loadModule, loadedModules } from './modules.js';
import type { Parcel } from './parcel.js';
import { ParcelReader, compile } from './parcel-reader.js';
import type { Realm } from './realm.js';

/** A zero value is unpacked once per key, so the tokens of small parcels are kept. */
const MAX_KEPT_BYTES = 16_384;
const keptTokens = new WeakMap<Parcel, readonly Token[]>();

/** Loads the modules that a parcel needs and compiles its code, unless this thread already has. */
export async function prepare(parcel: Parcel): Promise<void> {
  for (const { module, entry } of parcel.references) {
    if (module === 'kindling') indexEssentials();
    if (loadedModules.has(module)) continue;
    // A package's entry point sets it up, and loads its cyclic imports in an order that works.
    if (entry !== undefined) await loadModule(entry);
    await loadModule(module);
  }
  for (const code of parcel.code) compile(code);
}

/** Gives the function or value in a prepared parcel, with a fresh copy of everything that it captured. */
export function unpack(parcel: Parcel, realm: Realm, resolveHandle: (handle: string) => unknown): unknown {
  let tokens = keptTokens.get(parcel);
  if (!tokens) {
    tokens = unpackTokens(parcel.bytes);
    if (parcel.bytes.length <= MAX_KEPT_BYTES) keptTokens.set(parcel, tokens);
  }
  const reader = new ParcelReader(tokens, parcel, realm, resolveHandle);
  const value = reader.readRoot();
  for (const { prototype, packed } of reader.newClasses) realm.welcome(prototype, packed);
  return value;
}
