import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The first of these programs on the PATH. A test that needs one is skipped without it, but not by .ci/run. */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (found === undefined && process.env.KINDLING_SKIP_NOTHING)
    throw new Error(`Install ${names[0]}: a test needs it.`);
  return found;
}
