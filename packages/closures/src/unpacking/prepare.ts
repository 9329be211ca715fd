import type { Hook, Reference, SerializedClosure } from '../format/serialized-closure.js';
import { indexEssentials } from '../modules/exports-index.js';
import { loadedModules, loadModule, resolveReference } from '../modules/modules.js';
import { ClassRegistry } from './class-registry.js';
import { compile } from './closure-reader.js';
import { unpack } from './unpack.js';

/** Loads the modules that a serialized closure needs and compiles its code, unless this thread already has. */
export async function prepare(serialized: SerializedClosure): Promise<void> {
  for (const reference of serialized.references) if (!loadedModules.has(reference.module)) await loadFor(reference);
  for (const code of serialized.code) compile(code);
  for (const hook of serialized.hooks) await install(hook);
}

async function loadFor({ module, entry }: Reference): Promise<void> {
  if (module === 'kindling') return indexEssentials();
  // A package's entry point sets it up, and loads its cyclic imports in an order that works.
  if (entry !== undefined) await loadModule(entry);
  await loadModule(module);
}

async function install({ owner, key, serialized }: Hook): Promise<void> {
  await loadFor(owner);
  const settings = resolveReference(owner) as Record<string, unknown>;
  if (settings[key] !== undefined) return;
  await prepare(serialized);
  const classRegistry = new ClassRegistry();
  settings[key] ??= unpack(serialized, classRegistry, classRegistry.resolveHandle);
}
