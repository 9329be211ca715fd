/** Where the user's code called Kindling. Taking a site formats no stack, and source maps wait until one is shown. */
import { isAbsolute, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BoundedCache } from '#base/bounded-cache.js';
import { framesBelow } from './frames.js';
import { OWN_ROOT } from './packages.js';
import { scriptNamed } from './scripts.js';
import { type CallSite, originalPosition } from './stack.js';

/** More than Kindling's deepest chain of calls from a public method to here. */
const MAX_FRAMES = 15;
/** Enough from the start of an action. Each frame costs, and a tiny job would feel it. */
const ACTION_FRAMES = 5;
const MAX_SITES = 10_000;

const sites = new BoundedCache<string, CallSite>(MAX_SITES);
let unmapped: CallSite[] = [];
let fixed: CallSite | undefined;

/** The nearest caller outside Kindling: one object for each place. Call `mapCallSites` before reading it. */
export function callSite(): CallSite | undefined {
  return fixed ?? siteAmong(framesBelow(callSite, MAX_FRAMES));
}

/** Takes the site once, for a job and all the plans that `start` makes for it. */
export function atOneSite<T>(start: () => T): T {
  const outer = fixed;
  fixed = siteAmong(framesBelow(atOneSite, ACTION_FRAMES));
  try {
    return start();
  } finally {
    fixed = outer;
  }
}

function siteAmong(frames: readonly NodeJS.CallSite[]): CallSite | undefined {
  for (const frame of frames) {
    const file = frame.getFileName();
    if (!file || file.startsWith('node:') || file.startsWith(OWN_ROOT)) continue;
    return siteAt(file, frame.getLineNumber() ?? 1, frame.getColumnNumber() ?? 1);
  }
  return undefined;
}

/** The site of a position in the code that runs. Call `mapCallSites` before reading it. */
export function siteAt(file: string, line: number, column: number): CallSite {
  return sites.get(`${line}:${column}:${file}`, () => {
    if (unmapped.length === MAX_SITES) mapCallSites();
    const site = { file, line, column };
    unmapped.push(site);
    return site;
  });
}

/** Makes every site taken so far point into the user's source, in place. */
export function mapCallSites(): void {
  if (unmapped.length === 0) return;
  const pending = unmapped;
  unmapped = [];
  for (const site of pending) {
    const script = scriptNamed(site.file);
    const file = site.file.startsWith('file:') ? fileURLToPath(site.file) : site.file;
    Object.assign(site, (script && originalPosition(script, site.line, site.column)) ?? { file });
  }
}

/** `file:line`, with a file under the working folder named from there. */
export function showSite(site: CallSite): string {
  mapCallSites();
  const near = isAbsolute(site.file) ? relative(process.cwd(), site.file) : site.file;
  return `${near.startsWith('..') ? site.file : near}:${site.line}`;
}
