import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { KindlingError, show } from '#core/errors.js';

/** The absolute path that a path or a `file:` URL stands for. */
export function localPath(path: string, cwd: string, operation: string): string {
  const refuse = (reason: string, options?: ErrorOptions): KindlingError =>
    new KindlingError('BAD_ARGUMENT', `${operation}() got ${show(path)}, ${reason}`, options);

  // An empty path would resolve to the current folder, which nobody means by it.
  if (path === '' || path.includes('\0')) throw refuse('which is not a path. Pass the name of a file or folder.');
  if (/^file:/i.test(path)) {
    try {
      return resolve(fileURLToPath(path));
    } catch (cause) {
      throw refuse('which is not the URL of a local file. Write it as file:///folder/name, or pass a path.', { cause });
    }
  }
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(path)) {
    throw refuse('but only local files are supported. Pass a local path, and copy the data or mount its storage.');
  }
  return resolve(cwd, path);
}
