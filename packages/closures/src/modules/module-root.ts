/**
 * On a cluster, the driver's modules lie under another folder, at their full paths. Serialized closures always use the
 * driver's.
 */
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

let root: string | undefined;

export function useModuleRoot(folder: string): void {
  root = folder;
}

/** Changes the path in an absolute path or a file URL. Any other name stays as it is. */
function withPath(name: string, change: (path: string) => string): string {
  if (!name.startsWith('file:')) return name.startsWith('/') ? change(name) : name;
  const { search, hash } = new URL(name);
  return pathToFileURL(change(fileURLToPath(name))).href + search + hash;
}

/** Where this thread finds a module of the driver's. One that has not travelled may be on a shared path. */
export function moduleHere(name: string): string {
  return root === undefined ? name : withPath(name, (path) => (existsSync(root + path) ? root + path : path));
}

/** The file from which this thread resolves what a file of the driver's imports. That file itself need not travel. */
export function importerHere(file: string): string {
  return root !== undefined && existsSync(root + dirname(file)) ? root + file : file;
}

export function moduleOnDriver(name: string): string {
  const prefix = root;
  if (prefix === undefined) return name;
  return withPath(name, (path) => (path.startsWith(`${prefix}/`) ? path.slice(prefix.length) : path));
}
