// Most peers' packages are not dependencies of ours: whoever wants the comparison installs them in the current folder.
import { createRequire } from 'node:module';
import { join } from 'node:path';

const requireHere = createRequire(join(process.cwd(), 'index.js'));

/** Looks in the current folder, and then among Kindling's own dependencies. */
function locate(name: string): string {
  return requireHere.resolve(name, { paths: [process.cwd(), import.meta.dirname] });
}

export function loadLocalPackage<T>(name: string): T {
  return requireHere(locate(name));
}

/** What to do about a package that is not installed, or undefined if it is. */
export function whyNoPackage(name: string): string | undefined {
  try {
    locate(name);
    return undefined;
  } catch {
    return `not installed: run npm install ${name} in the current folder`;
  }
}
