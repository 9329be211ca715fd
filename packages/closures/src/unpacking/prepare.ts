import { forgetVerdict } from '../classes/ancestry.js';
import { useCodec } from '../classes/codecs.js';
import { knownFamily } from '../classes/families.js';
import type { Hook, Reference, SerializedClosure } from '../format/serialized-closure.js';
import { addClassReference, indexEssentials } from '../modules/exports-index.js';
import { loadedModules, loadModule, resolveReference } from '../modules/modules.js';
import { type ClassCodec, type Constant, isOwnCodecModule } from '../packing/codec-module.js';
import { ClassRegistry } from './class-registry.js';
import { compile } from './closure-reader.js';
import { unpack } from './unpack.js';

/** Loads the modules that a serialized closure needs and compiles its code, unless this thread already has. */
export async function prepare(serialized: SerializedClosure): Promise<void> {
  for (const reference of serialized.references) if (!loadedModules.has(reference.module)) await loadFor(reference);
  for (const code of serialized.code) compile(code);
  for (const hook of serialized.hooks) await install(hook);
  for (const reference of serialized.codecs ?? []) {
    if (isOwnCodecModule(reference.module)) continue;
    await loadFor(reference);
    const codec = resolveReference(reference) as ClassCodec;
    useCodec(codec.class.prototype as object, codec);
  }
}

async function loadFor({ module, entry, source }: Reference): Promise<void> {
  if (source) return loadedModules.has(module) ? undefined : makeCodecModule(module, source);
  if (module === 'kindling') return indexEssentials();
  // A package's entry point sets it up, and loads its cyclic imports in an order that works.
  if (entry !== undefined) await loadModule(entry);
  await loadModule(module);
}

async function makeCodecModule(module: string, source: readonly SerializedClosure[]): Promise<void> {
  const [list, constants] = source;
  const classRegistry = new ClassRegistry();
  await prepare(list);
  const codecs = unpack(list, classRegistry, classRegistry.resolveHandle) as ClassCodec[];
  loadedModules.set(module, codecs);
  // Only the user's classes were copied. A package's class has its constants already.
  const copied = new Set(codecs.map((codec) => codec.class).filter((fn) => knownFamily(fn.prototype as object)));
  for (const [index, { class: fn }] of codecs.entries()) {
    if (!copied.has(fn)) continue;
    addClassReference(fn, { module, path: [String(index), 'class'], source });
    if (list.hasWeakEntries) forgetVerdict(fn.prototype as object);
  }
  await prepare(constants);
  const endings = codecs.map((codec) => useCodec(codec.class.prototype as object, codec));
  for (const [owner, key, descriptor] of unpack(constants, classRegistry, classRegistry.resolveHandle) as Constant[]) {
    if (copied.has(owner)) Object.defineProperty(owner, key, descriptor);
  }
  for (const end of endings) end();
}

async function install({ owner, key, serialized }: Hook): Promise<void> {
  await loadFor(owner);
  const settings = resolveReference(owner) as Record<string, unknown>;
  if (settings[key] !== undefined) return;
  await prepare(serialized);
  const classRegistry = new ClassRegistry();
  settings[key] ??= unpack(serialized, classRegistry, classRegistry.resolveHandle);
}
