/** Tells the user's own code, which travels as source, from code that every thread can load. */

import { realpathSync } from 'node:fs';
import { basename, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { orUndefined } from '#base/or-undefined.js';
import type { Callable } from './callable.js';
import type { Script } from './scripts.js';

/** The folder that the build bundles all of Kindling into, whether it is installed or linked. */
export const OWN_ROOT = fileURLToPath(new URL('./', import.meta.url));

const PACKAGE_FOLDER = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/.][^\\/]*[\\/]/;

let program: { readonly root: string | undefined } | undefined;

/** A program may itself be installed as a package. Loading its files in a thread would run it again. */
function programRoot(): string | undefined {
  program ??= { root: orUndefined(() => PACKAGE_FOLDER.exec(realpathSync(process.argv[1]))?.[0]) };
  return program.root;
}

/** The folder of the package that a file belongs to, or undefined for the user's own files. */
export function packageRootOf(file: string | undefined): string | undefined {
  if (file === undefined) return undefined;
  if (file.startsWith(OWN_ROOT)) return OWN_ROOT;
  const root = PACKAGE_FOLDER.exec(file)?.[0];
  return root === undefined || root === programRoot() ? undefined : root;
}

export function isNodeScript(script: Script): boolean {
  return script.url.startsWith('node:');
}

export function isUserScript(script: Script): boolean {
  return !isNodeScript(script) && packageRootOf(script.file) === undefined;
}

/** Whether Node was told to load it before the program, as Yarn's loader is. Then it does so in every thread. */
export function isPreloaded({ file }: Script): boolean {
  const options = [...process.execArgv, process.env.NODE_OPTIONS ?? ''];
  return file !== undefined && options.some((option) => option.includes(`${sep}${basename(file)}`));
}

export function sourceOf(fn: Callable): string {
  return Function.prototype.toString.call(fn);
}

/** True of bound functions too. */
export function isNative(source: string): boolean {
  return source.length < 200 && /^function [^{]*\{\s*\[native code\]\s*\}$/.test(source);
}
