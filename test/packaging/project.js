import { cpSync, mkdirSync, realpathSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root, scratchFolder } from '../support/scratch.js';
import { copyPackage } from './npm.js';

export const FIXTURES = join(import.meta.dirname, 'fixtures');

/** The real path of a test-only package, or of a file in it. */
export const toolAt = (path) => realpathSync(join(root, 'test/node_modules', path));

/** A project with the fixtures, these files and links to these packages. Tools treat a link to Kindling as the user's own code, so it is copied. */
export function projectWith(packages, files = {}) {
  const dir = scratchFolder({ 'package.json': '{}', ...files });
  cpSync(FIXTURES, dir, { recursive: true });
  const kindling = join(dir, 'node_modules/kindling-rdd');
  copyPackage(kindling);
  symlinkSync(join(root, 'node_modules'), join(kindling, 'node_modules'), 'junction');
  for (const name of ['lodash', ...packages]) {
    const link = join(dir, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(toolAt(name), link, 'junction');
  }
  return dir;
}
