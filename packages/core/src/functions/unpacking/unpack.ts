import { type Token, unpackTokens } from '../../values/tokens.js';
import { indexEssentials } from '../modules/exports-index.js';
import { loadedModules, loadModule, resolveReference } from '../modules/modules.js';
import type { Hook, Parcel, Reference } from '../parcel.js';
import { Realm } from '../realm.js';
import { compile, ParcelReader } from './parcel-reader.js';

/** A zero value is unpacked once per key, so the tokens of small parcels are kept. */
const MAX_KEPT_BYTES = 16_384;
const keptTokens = new WeakMap<Parcel, readonly Token[]>();

/** Loads the modules that a parcel needs and compiles its code, unless this thread already has. */
export async function prepare(parcel: Parcel): Promise<void> {
  for (const reference of parcel.references) if (!loadedModules.has(reference.module)) await loadFor(reference);
  for (const code of parcel.code) compile(code);
  for (const hook of parcel.hooks) await install(hook);
}

async function loadFor({ module, entry }: Reference): Promise<void> {
  if (module === 'kindling') return indexEssentials();
  // A package's entry point sets it up, and loads its cyclic imports in an order that works.
  if (entry !== undefined) await loadModule(entry);
  await loadModule(module);
}

async function install({ owner, key, parcel }: Hook): Promise<void> {
  await loadFor(owner);
  const settings = resolveReference(owner) as Record<string, unknown>;
  if (settings[key] !== undefined) return;
  await prepare(parcel);
  const realm = new Realm();
  settings[key] ??= unpack(parcel, realm, realm.resolveHandle);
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
