import { type Dirent, existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import type * as Tinyglobby from 'tinyglobby';
import { load } from '#base/lazy.js';
import { isMissing, readFailure } from './io-errors.js';

type Entry = Pick<Dirent, 'name' | 'isFile' | 'isDirectory' | 'isSymbolicLink'>;

/** Markers such as `_SUCCESS`, checksums and unfinished output are not data. */
export function isHidden(name: string): boolean {
  return name.startsWith('_') || name.startsWith('.');
}

/** The files and folders that an absolute pattern matches, unsorted. A wildcard never matches a hidden name. */
export function matchGlob(absolutePattern: string, operation: string): string[] {
  // The folders that exist are taken literally, so a folder called "data [old]" needs no escaping.
  let base = dirname(absolutePattern);
  while (!existsSync(base) && base !== dirname(base)) base = dirname(base);
  const steps = relative(base, absolutePattern).split(sep);
  const pattern = steps.join('/');
  if (!/[*?[{(\\]/.test(pattern)) return [];

  // Left to itself the library passes over folders that it cannot list, pipes, broken links and links to folders.
  // That would drop rows without a word, so it sees the tree through this function.
  let failure: Error | undefined;
  function listFolder(path: string): Entry[] {
    const folder = resolve(path);
    try {
      return readdirSync(folder, { withFileTypes: true })
        .filter(({ name }) => !isHidden(name) || steps.includes(name))
        .flatMap((entry) => asFileOrFolder(entry, folder, base));
    } catch (error) {
      if (!isMissing(error)) failure ??= readFailure(`${operation}()`, folder, error);
      return [];
    }
  }

  // Loaded here because most jobs name their files outright and need not pay for the import.
  const { globSync } = load('tinyglobby') as typeof Tinyglobby;
  // A leading "!" is part of a name here; the library would read it as "everything but".
  const matches = globSync(pattern.replace(/^!(?!\()/, '\\!'), {
    cwd: base,
    onlyFiles: false,
    expandDirectories: false,
    fs: { readdirSync: listFolder as unknown as typeof readdirSync },
  });
  if (failure) throw failure;
  return matches.map((match) => resolve(base, match));
}

/** Whatever is not a folder passes for a file, and is refused later if it matches. A link that loops gives nothing. */
function asFileOrFolder(entry: Dirent, parent: string, base: string): Entry[] {
  if (entry.isFile() || entry.isDirectory()) return [entry];
  const path = join(parent, entry.name);
  const isFolder = existsSync(path) && statSync(path).isDirectory();
  if (isFolder) {
    const target = realpathSync(path);
    for (let above = parent; ; above = dirname(above)) {
      if (realpathSync(above) === target) return [];
      if (above.length <= base.length) break;
    }
  }
  return [{ name: entry.name, isFile: () => !isFolder, isDirectory: () => isFolder, isSymbolicLink: () => false }];
}
