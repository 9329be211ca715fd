import { opendirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { orUndefined } from '#base/or-undefined.js';

const MAX_ENTRIES = 16;

/** The size of a file, or of the first few files in a folder. A pattern counts as nothing. */
export function guessBytes(path: string): number {
  return (
    orUndefined(() => {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats?.isDirectory()) return stats?.size;
      const folder = opendirSync(path);
      try {
        const entries = Array.from({ length: MAX_ENTRIES }, () => folder.readSync());
        return entries.reduce((sum, entry) => sum + (entry?.isFile() ? statSync(join(path, entry.name)).size : 0), 0);
      } finally {
        folder.closeSync();
      }
    }) ?? 0
  );
}
