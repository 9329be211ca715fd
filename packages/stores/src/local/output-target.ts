// What is at the path of an output, and whether it may be replaced.
import { accessSync, constants, lstatSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { KindlingError } from '#base/errors.js';
import { orUndefined } from '#base/or-undefined.js';
import { columnOfFolder, typeInNote } from '#formats/tables/folder-names.js';
import { isSystemName } from './names.js';

export const STAGING_PREFIX = '.kindling-staging-';

/** What a job leaves in its output, Spark's checksums included. */
const OUTPUT_NAME = /^(part-\d{5,}([.-].+)?|_SUCCESS|\.(part-\d{5,}.*|_SUCCESS)\.crc)$/;
/** The systems' own folders on a disk, which may hold rescued or deleted files. */
const isKept = (folder: string, name: string): boolean =>
  name.startsWith(STAGING_PREFIX) || (isSystemName(name) && lstatSync(join(folder, name)).isDirectory());

export interface Target {
  readonly path: string;
  readonly overwrite: boolean;
  readonly singleFile: boolean;
  /** Whether the folder stays, and only its content is replaced. */
  readonly isFixed: boolean;
  /** Opens the messages. */
  readonly subject: string;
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
export function checkTarget({ path, overwrite, singleFile, isFixed, subject }: Target): boolean {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats || (isFixed && replacedIn(path).every(isSystemName))) return false;
  if (!overwrite) {
    const wayOut = singleFile
      ? 'Choose a new name, or pass { overwrite: true } to replace it.'
      : "Choose a new folder, or pass { overwrite: true } to replace an earlier job's output.";
    throw new KindlingError('OUTPUT_EXISTS', `${subject} will not write to ${path}, because it exists. ${wayOut}`);
  }
  if (singleFile && stats.isFile()) return true;
  const refuse = (reason: string): KindlingError =>
    new KindlingError(
      'OUTPUT_EXISTS',
      `${subject} will not overwrite ${path}: ${reason}. Choose another ${singleFile ? 'name' : 'folder'}, or remove it yourself.`,
    );
  if (!stats.isDirectory()) throw refuse(`it is not a ${singleFile ? 'file' : 'folder'}`);
  const foreign = foreignIn(path, isFixed ? replacedIn(path) : readdirSync(path));
  if (foreign) throw refuse(`it holds '${foreign}', which is not part of a job's output`);
  if (!isFixed && path === process.cwd()) throw refuse('it is the current folder');
  return true;
}

function foreignIn(folder: string, names: readonly string[]): string | undefined {
  for (const name of names) {
    const path = join(folder, name);
    if (!lstatSync(path, { throwIfNoEntry: false })?.isDirectory()) {
      if (!OUTPUT_NAME.test(name) && !isSystemName(name) && !typeInNote(name)) return name;
    } else if (columnOfFolder(name) === undefined) return name;
    else {
      const inner = foreignIn(path, readdirSync(path));
      if (inner !== undefined) return join(name, inner);
    }
  }
  return undefined;
}
