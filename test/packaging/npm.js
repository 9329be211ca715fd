import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { outputOf, run } from '../support/processes.js';
import { root } from '../support/scratch.js';

/** Long enough for a slow registry and an empty cache. */
export const INSTALL_TIMEOUT_MS = 600_000;

export function npm(args, cwd) {
  return outputOf(run('npm', args, { cwd, timeout: INSTALL_TIMEOUT_MS, shell: process.platform === 'win32' }));
}

/** Makes `dir` a project that depends on `spec`, as a user would. */
export function installInto(dir, spec) {
  writeFileSync(join(dir, 'package.json'), JSON.stringify({ name: 'consumer', private: true }));
  return npm(['install', '--prefer-offline', '--no-audit', '--no-fund', spec], dir);
}

/** Copies what would be published into `dir`. */
export function copyPackage(dir) {
  const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  for (const name of [...manifest.files.map((pattern) => pattern.split('/*')[0]), 'LICENSE', 'README.md'])
    if (existsSync(join(root, name))) cpSync(join(root, name), join(dir, name), { recursive: true });
  // Some versions of npm run `prepare` even when told not to, and it would rewrite the build under the other tests.
  writeFileSync(join(dir, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
}

/** Gives the path of the tarball, and the files in it. */
export async function packInto(dir) {
  copyPackage(dir);
  const [{ filename, files }] = JSON.parse(await npm(['pack', '--json'], dir));
  return { tarball: join(dir, filename), files };
}
