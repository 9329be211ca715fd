import type { Hook, Parcel, Reference } from '../format/serialized-closure.js';
import { indexEssentials } from '../modules/exports-index.js';
import { loadedModules, loadModule, resolveReference } from '../modules/modules.js';
import { Realm } from './class-registry.js';
import { compile } from './closure-reader.js';
import { unpack } from './unpack.js';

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
