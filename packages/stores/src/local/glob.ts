import { existsSync, lstatSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { orUndefined } from '#base/or-undefined.js';
import { expandBraces, hasWildcard, stepPattern } from '../common/glob-syntax.js';
import { isMissing, readFailure } from '../common/io-errors.js';
import { isHidden } from '../common/names.js';
import { namesIn, systemPath } from './names.js';

interface Listing {
  readonly names: readonly string[];
  readonly ignoresCase: boolean;
  /** By `keyOf`. */
  readonly byKey: ReadonlyMap<string, string>;
}

/** macOS takes an accented letter and its decomposed form for the same. */
const normalized = (name: string): string => (process.platform === 'darwin' ? name.normalize() : name);

const keyOf = (name: string, ignoresCase: boolean): string => normalized(ignoresCase ? name.toLowerCase() : name);

/** The files and folders that an absolute pattern matches, unsorted. A wildcard never matches a hidden name. */
export function matchGlob(absolutePattern: string, subject: string): Set<string> {
  // The folders that exist are taken literally, so a folder called "data [old]" needs no escaping.
  let base = dirname(absolutePattern);
  while (!existsSync(base) && base !== dirname(base)) base = dirname(base);
  const pattern = relative(base, absolutePattern).replaceAll(sep, '/');
  const matches = new Set<string>();
  if (!/[*?[{\\]/.test(pattern)) return matches;
  const listings = new Map<string, Listing>();

  function matchSteps(path: string, steps: readonly string[]): void {
    if (steps.length === 0) return void matches.add(path);
    const listing = listings.get(path) ?? listingOf(path, subject);
    listings.set(path, listing);
    const [step, ...rest] = steps;
    if (step === '**' && rest.length > 0) matchSteps(path, rest);
    for (const name of namesMatching(step, listing)) {
      const child = join(path, name);
      const isLast = rest.length === 0;
      const kind = kindOf(child, base, subject);
      if (kind === 'loop') continue;
      if (isLast) matches.add(child);
      if (kind === 'folder' && (step === '**' || !isLast)) matchSteps(child, step === '**' ? steps : rest);
    }
  }

  for (const each of expandBraces(pattern, subject)) {
    const steps = each.split('/').filter((step) => step !== '' && step !== '.');
    matchSteps(base, steps);
  }
  return matches;
}

function namesMatching(step: string, { names, ignoresCase, byKey }: Listing): string[] {
  const exact = byKey.get(keyOf(step, ignoresCase));
  if (!hasWildcard(step)) return exact === undefined ? [] : [exact];
  // Here too a name that exists is taken literally.
  if (exact !== undefined && !/[*?]/.test(step)) return [exact];
  const pattern = stepPattern(normalized(step), ignoresCase);
  return names.filter((name) => !isHidden(name) && pattern.test(normalized(name)));
}

function listingOf(folder: string, subject: string): Listing {
  let names: string[] = [];
  try {
    names = namesIn(folder);
  } catch (error) {
    if (!isMissing(error)) throw readFailure(subject, folder, error);
  }
  const ignoresCase = process.platform === 'win32' || findsOtherCase(folder, names);
  return { names, ignoresCase, byKey: new Map(names.map((name) => [keyOf(name, ignoresCase), name])) };
}

/** The disk decides, not the system: a Mac's may tell letter case apart, and one under Linux may not. */
function findsOtherCase(folder: string, names: readonly string[]): boolean {
  const name = names.find((each) => /[a-z]/i.test(each));
  const other = name?.replace(/[a-z]/i, (letter) => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase()));
  return other !== undefined && !names.includes(other) && existsSync(systemPath(join(folder, other)));
}

/** Whatever is not a folder passes for a file, and is refused later if it matches. */
function kindOf(path: string, base: string, subject: string): 'file' | 'folder' | 'loop' {
  try {
    const stats = lstatSync(systemPath(path));
    if (!stats.isSymbolicLink()) return stats.isDirectory() ? 'folder' : 'file';
    if (!orUndefined(() => statSync(systemPath(path)).isDirectory())) return 'file';
    const realPathOf = (each: string): string => realpathSync.native(systemPath(each), 'latin1');
    const target = realPathOf(path);
    for (let above = dirname(path); ; above = dirname(above)) {
      if (realPathOf(above) === target) return 'loop';
      if (above.length <= base.length) return 'folder';
    }
  } catch (error) {
    if (isMissing(error)) return 'file';
    throw readFailure(subject, path, error);
  }
}
