import { existsSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { KindlingError } from '#base/errors.js';
import { orUndefined } from '#base/or-undefined.js';
import type { CsvType } from '#core/plan/file-formats.js';
import { columnOfFolder, type FolderText, typeInNote } from '#formats/tables/folder-names.js';
import { matchGlob } from './glob.js';
import { isMissing, readFailure } from './io-errors.js';
import { isHidden, namesIn, systemPath } from './names.js';
import { isStandardInput } from './pipes.js';

export interface ListedFile {
  readonly path: string;
  /** In bytes. 0 also for a file that has content, but does not tell how much, like those in /proc. */
  readonly size: number;
  readonly modified: number;
  /** What the folders such as `year=2025` say that lie between the file and the folder that was named. */
  readonly folders: readonly FolderText[];
}

/** What one of a reader's paths names. */
export type Listing =
  | { readonly kind: 'pipe'; readonly path: string }
  | {
      readonly kind: 'files';
      /** Sorted by path. */
      readonly files: readonly ListedFile[];
      readonly isGlob: boolean;
      /** The types that a save has noted for folders such as `year=2025`. */
      readonly savedTypes: ReadonlyMap<string, CsvType>;
    };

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

  // Keyed by path, because `**` matches a folder and also the files in it.
  const found = new Map<string, ListedFile>();
  function addFile(path: string, stats: Stats, folders: readonly FolderText[]): void {
    if (!stats.isFile()) throw notAFile(subject, path, stats);
    found.set(path, { path, size: stats.size, modified: stats.mtimeMs, folders });
  }
  function addFolder(folder: string, folders: readonly FolderText[]): void {
    for (const name of reading(folder, () => namesIn(folder))) {
      const child = join(folder, name);
      const column = isGlob || name[0] === '.' ? undefined : columnOfFolder(name);
      // As in Spark, a column's name may start with "_".
      if ((isHidden(name) && column === undefined) || matches.has(child)) continue;
      const stats = statOf(child);
      if (!stats.isDirectory()) {
        if (!isHidden(name)) addFile(child, stats, folders);
      } else if (column === undefined) throw hasSubfolder(subject, folder, name);
      else if (folders.some(([outer]) => outer === column[0])) throw repeatsColumn(subject, child, column[0]);
      else addFolder(child, [...folders, column]);
    }
  }
  for (const match of matches) {
    const stats = statOf(match);
    if (stats.isDirectory()) addFolder(match, []);
    else addFile(match, stats, []);
  }

  const files = [...found.keys()].sort().map((path) => found.get(path) as ListedFile);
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

function notFound(subject: string, entry: string, absolute: string): KindlingError {
  const resolved = entry === absolute ? '' : ` (${absolute})`;
  let remedy = 'Check the path.';
  if (entry.startsWith('~')) remedy = 'Only "~/" stands for a home folder. Write out the path.';
  else if (entry.includes('\ufffd')) remedy = 'Its name may not be UTF-8. Pass its folder, or a pattern with "*".';
  else if (/[@!+]\(|\(.*\|/.test(entry)) remedy = 'Parentheses are part of a name. For a choice, write {a,b}.';
  else if (/[*?[{]/.test(entry)) remedy = 'Check the pattern. Wildcards skip names that start with "_" or ".".';
  else if (entry.includes(',')) remedy = 'Check the path. To read several paths, pass an array.';
  return new KindlingError('INPUT_NOT_FOUND', `${subject} found nothing at '${entry}'${resolved}. ${remedy}`);
}

function hasSubfolder(subject: string, folder: string, name: string): KindlingError {
  const remedy = columnOfFolder(name)
    ? 'To get such folders as columns, pass the folder that holds them without a pattern, and filter the rows.'
    : `Pass '${join(folder, '**')}' to read subfolders too, or a pattern such as '${join(folder, '*.txt')}' to leave them out.`;
  return new KindlingError('BAD_INPUT', `${subject} found the subfolder '${name}' in ${folder}. ${remedy}`);
}

function repeatsColumn(subject: string, folder: string, name: string): KindlingError {
  const message = `${subject} cannot read ${folder}: two of its folders give the column '${name}'. Rename or move one.`;
  return new KindlingError('BAD_INPUT', message);
}

function notAFile(subject: string, path: string, stats: Stats): KindlingError {
  const problem = stats.isFIFO()
    ? 'it is a pipe, which is read only if it is named outright. Pass its own path, or a pattern that leaves it out.'
    : `it is ${stats.isSocket() ? 'a socket' : 'a device'}. Save its data to a file first, or pass its lines to sc.fromAsync().`;
  return new KindlingError('BAD_INPUT', `${subject} cannot read ${path}: ${problem}`);
}
