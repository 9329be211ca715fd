/** Loads the modules that references name, once per thread. */

import { createRequire } from 'node:module';
import { dirname, isAbsolute } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { ensureDescriptor } from '#base/descriptors.js';
import { KindlingError } from '#base/errors.js';
import { load } from '#base/lazy.js';
import { hostModule, isSandboxed } from '#base/sandbox.js';
import type { Reference } from '../format/serialized-closure.js';
import type { Callable } from '../inspection/callable.js';
import { findScope, internalsOf, readVariable } from '../inspection/inspector.js';
import { importerHere, moduleHere } from './module-root.js';

/** Exports by module name, as in a Reference. */
export const loadedModules = new Map<string, unknown>([['global', globalThis]]);

export async function loadModule(name: string): Promise<void> {
  if (loadedModules.has(name)) return;
  if (!name.startsWith('node:')) ensureDescriptor(name);
  try {
    loadedModules.set(name, await importModule(moduleHere(name)));
  } catch (error) {
    throw cannotLoad(name, error);
  }
}

async function importModule(name: string): Promise<unknown> {
  if (name.startsWith('node:') || isAbsolute(name)) return load(name);
  if (name.startsWith('kindling:')) return load(`./${name.slice('kindling:'.length)}`);
  if (isSandboxed) return importInSandbox(name);
  try {
    return await import(name);
  } catch (error) {
    // On Node 20 a TypeScript loader's import hook does not reach threads, but its require hook does.
    const isTypeScript = (error as NodeJS.ErrnoException).code === 'ERR_UNKNOWN_FILE_EXTENSION';
    if (isTypeScript && '.ts' in load.extensions) return load(fileURLToPath(name));
    throw error;
  }
}

/** The test runner's `require` compiles the file as it does for the test, but may refuse an ES module. */
async function importInSandbox(url: string): Promise<unknown> {
  try {
    return load(fileURLToPath(url));
  } catch {
    return importerFor(fileURLToPath(import.meta.url))(url);
  }
}

/** For a caller that cannot wait. It fails for a module that awaits at its top level. */
export function loadModuleNow(name: string): void {
  if (loadedModules.has(name)) return;
  try {
    loadedModules.set(name, load(moduleHere(name.startsWith('file:') ? fileURLToPath(name) : name)));
  } catch (error) {
    throw cannotLoad(name, error);
  }
}

function cannotLoad(name: string, cause: unknown): KindlingError {
  const reason = cause instanceof Error ? cause.message : String(cause);
  const message = `Cannot load ${name}: ${reason}\nEach thread imports it, so it must be a file that Node can run as it is.`;
  return new KindlingError('CANNOT_IMPORT', message, { cause });
}

export function resolveReference({ module, path }: Reference): unknown {
  if (!loadedModules.has(module)) throw new KindlingError('INTERNAL', `${module} was needed before it was loaded.`);
  let value = loadedModules.get(module);
  for (const step of path) {
    value = typeof step === 'string' ? memberOf(value, step) : variableOf(value as Callable, step.variable);
    if (value !== undefined) continue;
    const name = path.map((each) => (typeof each === 'string' ? each : each.variable)).join('.');
    throw new KindlingError(
      'CANNOT_IMPORT',
      `${module} has no export \`${name}\` in this thread. Check the name; if the program adds it at run time, ` +
        'as a plug-in does, repeat that in the `setup` option of createContext().',
    );
  }
  return value;
}

function memberOf(owner: unknown, key: string): unknown {
  const value: unknown = Reflect.get(Object(owner), key);
  // What `require` gives for a CommonJS module is what `import` calls its default.
  return value === undefined && key === 'default' && typeof owner === 'function' ? owner : value;
}

function variableOf(fn: Callable, name: string): unknown {
  const { scopes } = internalsOf(fn);
  const index = findScope(scopes, name);
  return index < 0 ? undefined : readVariable(scopes[index], name);
}

/** Runs `text` as if it were the content of `file`, past any loader's hooks, and gives its exports. */
export function compileAs(file: string, text: string, format?: 'module'): unknown {
  const module = new (hostModule())(file) as NodeJS.Module & {
    _compile(text: string, file: string, format?: string): void;
  };
  module.filename = file;
  module._compile(text, file, format);
  return module.exports;
}

/** An `import()` that resolves as it would in `file`. The `vm` option for this prints a warning. */
export function importerFor(file: string): (specifier: string, options?: ImportCallOptions) => Promise<unknown> {
  const source = 'module.exports = (name, options) => import(name, options);';
  const importThere = compileAs(importerHere(file), source) as ReturnType<typeof importerFor>;
  return async (specifier, options) => importThere(moduleHere(String(specifier)), options);
}

export const requireFor = (file: string): NodeJS.Require => createRequire(importerHere(file));

export function importMetaFor(file: string): object {
  const url = pathToFileURL(file).href;
  const resolve = (specifier: string): string => {
    if (/^(\.{0,2}\/|[a-z]+:)/.test(specifier)) return new URL(specifier, url).href;
    const found = requireFor(file).resolve(specifier);
    return isAbsolute(found) ? pathToFileURL(found).href : `node:${found}`;
  };
  return { url, filename: file, dirname: dirname(file), resolve };
}
