import { closeSync, openSync, readdirSync, readSync, type Stats, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { KindlingError } from '#base/errors.js';
import { isHidden, matchGlob } from './glob.js';
import { isMissing, readFailure } from './io-errors.js';

export interface ListedFile {
  readonly path: string;
  /** In bytes. 0 also for a file that has content, but does not tell how much, like those in /proc. */
  readonly size: number;
}

/** The files that `paths` name: entry by entry, and sorted by path within an entry. */
export function listInputFiles(
  paths: readonly string[],
  cwd: string,
  operation: string,
  keepsEmpty: boolean,
): ListedFile[] {
  const subject = `${operation}()`;
  const reading = <T>(path: string, action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw readFailure(subject, path, error);
    }
  };

  function listEntry(entry: string): ListedFile[] {
    const absolute = resolve(cwd, entry);
    const matches = new Set(reading(absolute, () => exists(absolute)) ? [absolute] : matchGlob(absolute, operation));
    if (matches.size === 0) throw notFound(subject, entry, absolute);

    // Keyed by path, because `**` matches a folder and also the files in it.
    const files = new Map<string, Stats>();
    for (const match of matches) {
      const stats = reading(match, () => statSync(match));
      if (!stats.isDirectory()) {
        files.set(match, stats);
        continue;
      }
      for (const name of reading(match, () => readdirSync(match))) {
        const child = join(match, name);
        if (isHidden(name) || matches.has(child)) continue;
        const childStats = reading(child, () => statSync(child));
        if (childStats.isDirectory()) throw hasSubfolder(subject, match, name);
        files.set(child, childStats);
      }
    }

    return [...files.keys()].sort().flatMap((path) => {
      const stats = files.get(path)!;
      if (!stats.isFile()) throw notAFile(subject, path, stats);
      // Too short to be recognised by its content, it would pass for a file without rows.
      if (!keepsEmpty && stats.size < 2 && /\.(gz|zst)$/i.test(path)) throw cutOff(subject, path);
      return keepsEmpty || stats.size > 0 || reading(path, () => hasContent(path)) ? [{ path, size: stats.size }] : [];
    });
  }

  return paths.flatMap(listEntry);
}

function exists(path: string): boolean {
  try {
    statSync(path);
    return true;
  } catch (error) {
    if (isMissing(error)) return false;
    throw error;
  }
}

function hasContent(path: string): boolean {
  const fd = openSync(path, 'r');
  try {
    return readSync(fd, Buffer.alloc(1), 0, 1, 0) > 0;
  } finally {
    closeSync(fd);
  }
}

function notFound(subject: string, entry: string, absolute: string): KindlingError {
  const resolved = entry === absolute ? '' : ` (${absolute})`;
  let remedy = 'Check the path.';
  if (entry.startsWith('~')) remedy = 'Only a shell expands "~": use os.homedir().';
  else if (/[*?[{]/.test(entry)) remedy = 'Check the pattern. Wildcards skip names that start with "_" or ".".';
  else if (entry.includes(',')) remedy = 'Check the path. To read several paths, pass an array.';
  return new KindlingError('INPUT_NOT_FOUND', `${subject} found nothing at '${entry}'${resolved}. ${remedy}`);
}

function cutOff(subject: string, path: string): KindlingError {
  const message = `${subject} cannot read ${path}: the archive is cut off at its start. Copy or download the file again, or remove it.`;
  return new KindlingError('BAD_INPUT', message);
}

function hasSubfolder(subject: string, folder: string, name: string): KindlingError {
  return new KindlingError(
    'BAD_INPUT',
    `${subject} found the subfolder '${name}' in ${folder}. Pass '${join(folder, '**')}' to read subfolders too, ` +
      `or a pattern such as '${join(folder, '*.txt')}' to leave them out.`,
  );
}

function notAFile(subject: string, path: string, stats: Stats): KindlingError {
  const kind = stats.isFIFO() ? 'a pipe' : stats.isSocket() ? 'a socket' : 'a device';
  return new KindlingError(
    'BAD_INPUT',
    `${subject} cannot read ${path}: it is ${kind}, which cannot be split or read twice. ` +
      'Save its data to a file first, or pass its lines to sc.fromAsync().',
  );
}
