import { createRequire } from 'node:module';
import { isAbsolute, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { KindlingError, show } from '#base/errors.js';
import type { Reference } from '../format/serialized-closure.js';
import type { Callable } from '../inspection/callable.js';
import { loadModuleNow, resolveReference } from './modules.js';
import { recipes } from './recipes.js';

// The default has to be accepted wherever a function is, and callable with anything.
// biome-ignore lint/suspicious/noExplicitAny: no other type is both
type AnyFunction = (...args: any[]) => any;

/**
 * Stands for a function that each thread imports instead of receiving, so nothing of its module is copied.
 * Pass the result to a transformation, or call it from a function that you pass.
 *
 * @param url A file URL, an absolute path, or the name of a package.
 */
export function fromModule<F extends (...args: never[]) => unknown = AnyFunction>(
  url: string | URL,
  exportName = 'default',
): F {
  if (typeof exportName !== 'string') {
    throw new KindlingError('BAD_ARGUMENT', `fromModule() got the export name ${show(exportName)}. Pass a string.`);
  }
  const reference: Reference = { module: locate(url), path: [exportName] };
  let imported: Callable | undefined;
  function resolveHandle(this: unknown, ...args: unknown[]): unknown {
    if (!imported) {
      loadModuleNow(reference.module);
      imported = importedFunction(reference);
    }
    return Reflect.apply(imported, this, args);
  }
  Object.defineProperty(resolveHandle, 'name', { value: exportName });
  recipes.set(resolveHandle, { kind: 'fromModule', reference });
  return resolveHandle as unknown as F;
}

/** @internal */
export function importedFunction(reference: Reference): Callable {
  const value = resolveReference(reference);
  if (typeof value === 'function') return value;
  const message = `fromModule() needs a function, but \`${String(reference.path[0])}\` of ${reference.module} is ${show(value)}.`;
  throw new KindlingError('CANNOT_IMPORT', message);
}

function locate(url: unknown): string {
  if (url instanceof URL) return url.href;
  if (typeof url !== 'string' || url === '' || url.startsWith('.')) {
    const message = `fromModule() got ${show(url)}. Pass a full URL or path, such as new URL('./helpers.js', import.meta.url).`;
    throw new KindlingError('BAD_ARGUMENT', message);
  }
  if (isAbsolute(url)) return pathToFileURL(url).href;
  if (URL.canParse(url)) return url;
  try {
    const found = createRequire(join(process.cwd(), '[eval]')).resolve(url);
    return isAbsolute(found) ? pathToFileURL(found).href : `node:${found}`;
  } catch (cause) {
    const message = `fromModule() cannot find ${show(url)} from ${process.cwd()}. Pass import.meta.resolve(${show(url)}).`;
    throw new KindlingError('CANNOT_IMPORT', message, { cause });
  }
}
