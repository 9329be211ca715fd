import { join } from 'node:path';
import { scratchProject } from './scratch.js';

/** Writes a script that has `createContext`, `taskContext`, `fs` and an empty folder `spillDir` at hand. */
export function script(body) {
  const dir = scratchProject({
    'main.mjs': `import fs from 'node:fs';
import { createContext, taskContext } from 'kindling-rdd';
const spillDir = import.meta.dirname + '/spill';
fs.mkdirSync(spillDir, { recursive: true });
${body}`,
  });
  return { dir, path: join(dir, 'main.mjs'), spillDir: join(dir, 'spill') };
}
