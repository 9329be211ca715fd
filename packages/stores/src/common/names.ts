// Which names in a folder are data, and which belong to a job's output.
import { KindlingError } from '#base/errors.js';
import { typeInNote } from '#formats/tables/folder-names.js';

export const MARKER = '_SUCCESS';
export const STAGING_PREFIX = '.kindling-staging-';

/** What Windows, macOS and Linux put into folders and onto disks by themselves. */
const SYSTEM_NAME =
  /^(desktop\.ini|(eh)?thumbs\.db|\$recycle\.bin|system volume information|icon\r|\.ds_store|\._.*|\.(trashes|fseventsd|spotlight-v100)|lost\+found)$/i;
/** What a job leaves in its output, Spark's checksums included. */
const OUTPUT_NAME = /^(part-\d{5,}([.-].+)?|_SUCCESS|\.(part-\d{5,}.*|_SUCCESS)\.crc)$/;

export const isSystemName = (name: string): boolean => SYSTEM_NAME.test(name);

/** Markers such as `_SUCCESS`, checksums, unfinished output and the system's own files are not data. */
export const isHidden = (name: string): boolean => name[0] === '_' || name[0] === '.' || isSystemName(name);

/** Whether `overwrite` may remove a file of this name. */
export const isReplaceable = (name: string): boolean =>
  OUTPUT_NAME.test(name) || isSystemName(name) || typeInNote(name) !== undefined;

/** One width for all, so that the names sort in partition order. */
export const partName = (index: number, count: number): string =>
  `part-${String(index).padStart(Math.max(5, String(count - 1).length), '0')}`;

export interface OutputTarget {
  readonly path: string;
  readonly overwrite: boolean;
  readonly singleFile: boolean;
  /** Opens the messages. */
  readonly subject: string;
}

export function outputExists({ path, singleFile, subject }: OutputTarget): KindlingError {
  const wayOut = singleFile
    ? 'Choose a new name, or pass { overwrite: true } to replace it.'
    : "Choose a new folder, or pass { overwrite: true } to replace an earlier job's output.";
  return new KindlingError('OUTPUT_EXISTS', `${subject} will not write to ${path}, because it exists. ${wayOut}`);
}

export function cannotOverwrite({ path, singleFile, subject }: OutputTarget, reason: string): KindlingError {
  const wayOut = `Choose another ${singleFile ? 'name' : 'folder'}, or remove it yourself.`;
  return new KindlingError('OUTPUT_EXISTS', `${subject} will not overwrite ${path}: ${reason}. ${wayOut}`);
}

export const holdsForeign = (target: OutputTarget, name: string): KindlingError =>
  cannotOverwrite(target, `it holds '${name}', which is not part of a job's output`);
