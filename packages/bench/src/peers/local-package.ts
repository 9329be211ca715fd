// Peers' packages are not dependencies of ours: whoever wants the comparison installs them in the current folder.
import { createRequire } from 'node:module';
import { join } from 'node:path';

const requireHere = createRequire(join(process.cwd(), 'index.js'));

export function loadLocalPackage<T>(name: string): T {
  return requireHere(name);
}

/** What to do about a package that is not installed, or undefined if it is. */
export function whyNoPackage(name: string): string | undefined {
  try {
    requireHere.resolve(name);
    return undefined;
  } catch {
    return `not installed: run npm install ${name} in the current folder`;
  }
}
