// What is at the path of an output, and whether it may be replaced.
import { accessSync, constants, lstatSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { orUndefined } from '#base/or-undefined.js';
import { columnOfFolder } from '#formats/tables/folder-names.js';
import {
  cannotOverwrite,
  holdsForeign,
  isReplaceable,
  isSystemName,
  type OutputTarget,
  outputExists,
  STAGING_PREFIX,
} from '../common/names.js';

/** The systems' own folders on a disk, which may hold rescued or deleted files. */
const isKept = (folder: string, name: string): boolean =>
  name.startsWith(STAGING_PREFIX) || (isSystemName(name) && lstatSync(join(folder, name)).isDirectory());

export interface Target extends OutputTarget {
  /** Whether the folder stays, and only its content is replaced. */
  readonly isFixed: boolean;
}

export function isMountPoint(path: string): boolean {
  if (path === dirname(path) || statSync(path).dev !== statSync(dirname(path)).dev) return true;
  // A folder that is mounted from the same disk shows only here.
  const mounts = orUndefined(() => readFileSync('/proc/self/mountinfo', 'utf8')) ?? '';
  const escaped = realpathSync(path).replace(/[ \t\n\\]/g, (c) => `\\${c.charCodeAt(0).toString(8).padStart(3, '0')}`);
  return mounts.split('\n').some((line) => line.split(' ')[4] === escaped);
}

/** Whether it is a folder that cannot be renamed. */
export function isFixedFolder(path: string): boolean {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isDirectory()) return false;
  return isMountPoint(path) || orUndefined(() => accessSync(dirname(path), constants.W_OK) ?? true) === undefined;
}

/** The names in a fixed folder that a new output replaces. */
export const replacedIn = (folder: string): string[] => readdirSync(folder).filter((name) => !isKept(folder, name));

/** Whether there is something to replace. It throws if that is not allowed. */
export function checkTarget(target: Target): boolean {
  const { path, overwrite, singleFile, isFixed } = target;
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats || (isFixed && replacedIn(path).every(isSystemName))) return false;
  if (!overwrite) throw outputExists(target);
  if (singleFile && stats.isFile()) return true;
  if (!stats.isDirectory()) throw cannotOverwrite(target, `it is not a ${singleFile ? 'file' : 'folder'}`);
  const foreign = foreignIn(path, isFixed ? replacedIn(path) : readdirSync(path));
  if (foreign) throw holdsForeign(target, foreign);
  if (!isFixed && path === process.cwd()) throw cannotOverwrite(target, 'it is the current folder');
  return true;
}

function foreignIn(folder: string, names: readonly string[]): string | undefined {
  for (const name of names) {
    const path = join(folder, name);
    if (!lstatSync(path, { throwIfNoEntry: false })?.isDirectory()) {
      if (!isReplaceable(name)) return name;
    } else if (columnOfFolder(name) === undefined) return name;
    else {
      const inner = foreignIn(path, readdirSync(path));
      if (inner !== undefined) return join(name, inner);
    }
  }
  return undefined;
}
