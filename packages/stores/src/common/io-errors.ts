import { isOutOfDescriptors, tooManyOpenFiles } from '#base/descriptors.js';
import { KindlingError, systemCode } from '#base/errors.js';

const REMEDIES: Readonly<Record<string, string>> = {
  EACCES: 'Check its permissions.',
  EPERM: 'Check its permissions.',
  EROFS: 'Choose a folder that can be written to.',
  ENOSPC: 'Free some space, or choose another disk.',
  EDQUOT: 'Free some space, or choose another disk.',
};

/** Whether an error says that there is nothing at the path. */
export function isMissing(error: unknown): boolean {
  const code = systemCode(error);
  return code === 'ENOENT' || code === 'ENOTDIR' || code === 'ENAMETOOLONG';
}

function explain(cause: unknown): string {
  const reason = cause instanceof Error ? cause.message : String(cause);
  return `${reason}. ${REMEDIES[systemCode(cause) ?? ''] ?? 'Check the path and its disk.'}`;
}

/** Turns the operating system's refusal to read into our error. `subject` opens the message. */
export function readFailure(subject: string, path: string, cause: unknown): KindlingError {
  if (cause instanceof KindlingError) return cause;
  if (isOutOfDescriptors(cause)) return tooManyOpenFiles(`read ${path}`, cause);
  if (!isMissing(cause)) {
    return new KindlingError('BAD_INPUT', `${subject} cannot read ${path}: ${explain(cause)}`, { cause });
  }
  const message =
    `${subject} cannot read ${path}: it was removed after it was listed, or it is a broken link. ` +
    'Restore it, or make the RDD again from the files that are there now.';
  return new KindlingError('INPUT_NOT_FOUND', message, { cause });
}

/** Turns the operating system's refusal to write into our error. `subject` opens the message. */
export function writeFailure(subject: string, path: string, cause: unknown): KindlingError {
  if (cause instanceof KindlingError) return cause;
  if (isOutOfDescriptors(cause)) return tooManyOpenFiles(`write ${path}`, cause);
  return new KindlingError('CANNOT_WRITE', `${subject} cannot write ${path}: ${explain(cause)}`, { cause });
}
