import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { outputOf, run } from '../support/processes.js';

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
