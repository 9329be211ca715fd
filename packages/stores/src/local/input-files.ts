import { existsSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { KindlingError } from '#base/errors.js';
import { orUndefined } from '#base/or-undefined.js';
import type { CsvType } from '#core/plan/file-formats.js';
import { columnOfFolder, typeInNote } from '#formats/tables/folder-names.js';
import { isMissing, readFailure } from '../common/io-errors.js';
import { filesOf, notFound, type Tree } from '../common/listing.js';
import type { Listing } from '../common/store.js';
import { matchGlob } from './glob.js';
import { namesIn, systemPath } from './names.js';
import { isStandardInput } from './pipes.js';

/** `subject` opens the messages. No file of data is opened. */
export function listInput(entry: string, cwd: string, subject: string): Listing {
  const absolute = resolve(cwd, entry);
  const reading = <T>(path: string, action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw readFailure(subject, path, error);
    }
  };
  const statOf = (path: string): Stats => reading(path, () => statSync(systemPath(path)));
  if (isStandardInput(entry) || (entry === '-' && !existsSync(absolute))) return { kind: 'pipe', path: '/dev/stdin' };
  const isGlob = !reading(absolute, () => exists(absolute));
  if (!isGlob && statOf(absolute).isFIFO()) return { kind: 'pipe', path: absolute };
  const matches = isGlob ? matchGlob(absolute, subject) : new Set([absolute]);
  if (matches.size === 0) throw notFound(subject, entry, absolute);

  const tree: Tree = {
    namesIn: (folder) => reading(folder, () => namesIn(folder)),
    join,
    at(path) {
      const stats = statOf(path);
      if (stats.isDirectory()) return 'folder';
      return () => {
        if (!stats.isFile()) throw notAFile(subject, path, stats);
        return { path, size: stats.size, modified: stats.mtimeMs };
      };
    },
  };
  const files = filesOf(tree, matches, isGlob, subject);
  const hasColumns = files.some(({ folders }) => folders.length > 0);
  return { kind: 'files', files, isGlob, savedTypes: new Map(hasColumns ? typesAbove(absolute) : []) };
}

function typesAbove(folder: string): (readonly [string, CsvType])[] {
  const own = (orUndefined(() => namesIn(folder)) ?? []).map(typeInNote).filter((note) => note !== undefined);
  return columnOfFolder(basename(folder)) ? [...typesAbove(dirname(folder)), ...own] : own;
}

function exists(path: string): boolean {
  try {
    statSync(systemPath(path));
    return true;
  } catch (error) {
    if (isMissing(error)) return false;
    throw error;
  }
}

function notAFile(subject: string, path: string, stats: Stats): KindlingError {
  const problem = stats.isFIFO()
    ? 'it is a pipe, which is read only if it is named outright. Pass its own path, or a pattern that leaves it out.'
    : `it is ${stats.isSocket() ? 'a socket' : 'a device'}. Save its data to a file first, or pass its lines to sc.fromAsync().`;
  return new KindlingError('BAD_INPUT', `${subject} cannot read ${path}: ${problem}`);
}
