// The rules by which the files and folders that a path matches become a reader's files.
import { KindlingError } from '#base/errors.js';
import { columnOfFolder, type FolderText } from '#formats/tables/folder-names.js';
import { isHidden } from './names.js';
import type { ListedFile } from './store.js';

/** A store's folders, as far as the rules ask about them. */
export interface Tree {
  namesIn(folder: string): Iterable<string>;
  join(folder: string, name: string): string;
  /** A file is given as a function, which may refuse it, and is not called for one that is hidden. */
  at(path: string): 'folder' | (() => Omit<ListedFile, 'folders'>);
}

/** The files among `matches` and in those that are folders, sorted by path. */
export function filesOf(tree: Tree, matches: ReadonlySet<string>, isGlob: boolean, subject: string): ListedFile[] {
  // Keyed by path, because `**` matches a folder and also the files in it.
  const found = new Map<string, ListedFile>();
  function addFolder(folder: string, folders: readonly FolderText[]): void {
    for (const name of tree.namesIn(folder)) {
      const child = tree.join(folder, name);
      const column = isGlob || name[0] === '.' ? undefined : columnOfFolder(name);
      // As in Spark, a column's name may start with "_".
      if ((isHidden(name) && column === undefined) || matches.has(child)) continue;
      const entry = tree.at(child);
      if (entry !== 'folder') {
        if (!isHidden(name)) found.set(child, { ...entry(), folders });
      } else if (column === undefined) throw hasSubfolder(tree, subject, folder, name);
      else if (folders.some(([outer]) => outer === column[0])) throw repeatsColumn(subject, child, column[0]);
      else addFolder(child, [...folders, column]);
    }
  }
  for (const match of matches) {
    const entry = tree.at(match);
    if (entry === 'folder') addFolder(match, []);
    else found.set(match, { ...entry(), folders: [] });
  }
  return [...found.keys()].sort().map((path) => found.get(path) as ListedFile);
}

export function notFound(subject: string, entry: string, absolute = entry): KindlingError {
  const resolved = entry === absolute ? '' : ` (${absolute})`;
  let remedy = 'Check the path.';
  if (entry.startsWith('~')) remedy = 'Only "~/" stands for a home folder. Write out the path.';
  else if (entry.includes('\ufffd')) remedy = 'Its name may not be UTF-8. Pass its folder, or a pattern with "*".';
  else if (/[@!+]\(|\(.*\|/.test(entry)) remedy = 'Parentheses are part of a name. For a choice, write {a,b}.';
  else if (/[*?[{]/.test(entry)) remedy = 'Check the pattern. Wildcards skip names that start with "_" or ".".';
  else if (entry.includes(',')) remedy = 'Check the path. To read several paths, pass an array.';
  return new KindlingError('INPUT_NOT_FOUND', `${subject} found nothing at '${entry}'${resolved}. ${remedy}`);
}

function hasSubfolder({ join }: Tree, subject: string, folder: string, name: string): KindlingError {
  const remedy = columnOfFolder(name)
    ? 'To get such folders as columns, pass the folder that holds them without a pattern, and filter the rows.'
    : `Pass '${join(folder, '**')}' to read subfolders too, or a pattern such as '${join(folder, '*.txt')}' to leave them out.`;
  return new KindlingError('BAD_INPUT', `${subject} found the subfolder '${name}' in ${folder}. ${remedy}`);
}

function repeatsColumn(subject: string, folder: string, name: string): KindlingError {
  const message = `${subject} cannot read ${folder}: two of its folders give the column '${name}'. Rename or move one.`;
  return new KindlingError('BAD_INPUT', message);
}
