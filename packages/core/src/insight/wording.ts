// How numbers and stages are written for people.

import { showSite } from '#closures/inspection/call-site.js';
import { type CallSite, type StageInfo, worksOnBlocks } from './events.js';

export const whole = (value: number): string => String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ',');

export const counted = (count: number, noun: string): string => `${whole(count)} ${noun}${count === 1 ? '' : 's'}`;

function scaled(value: number, base: number, units: readonly string[]): string {
  let unit = 0;
  let rest = value;
  for (; rest >= 999.5 && unit < units.length - 1; unit++) rest /= base;
  return `${rest.toFixed(unit > 0 && rest < 9.95 ? 1 : 0)}${units[unit]}`;
}

export const compact = (value: number): string => scaled(value, 1000, ['', 'k', 'M', 'G']);

export const bytes = (value: number): string => scaled(value, 1024, [' B', ' KB', ' MB', ' GB', ' TB']);

export function duration(ms: number): string {
  if (ms < 999.5) return `${ms.toFixed(ms > 0 && ms < 9.95 ? 1 : 0)} ms`;
  if (ms < 59_500) return `${(ms / 1000).toFixed(ms < 9950 ? 1 : 0)} s`;
  const seconds = Math.round(ms / 1000);
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  return `${Math.floor(seconds / 3600)} h ${Math.floor(seconds / 60) % 60} min`;
}

export const at = (site: CallSite | undefined): string => (site === undefined ? '' : ` at ${showSite(site)}`);

/** A site without its folders, where there is little room. */
export const shortSite = (site: CallSite | undefined): string =>
  site === undefined ? '' : showSite(site).replace(/^.*[\\/]/, '');

/** What stands before the operation in the name of a stage that only serves it. */
const PREFIXES: Partial<Record<StageInfo['kind'], string>> = {
  cache: 'cache of ',
  checkpoint: 'checkpoint of ',
  keys: 'keys of ',
  ranges: 'partitioning for ',
  regroup: 'regroup of ',
};

interface Call {
  readonly name: string;
  readonly site: CallSite | undefined;
}

/**
 * Where a stage's rows come from, and what it works for. Both are named, since the time of a stage that ends in
 * `take` may well go into the `groupByKey` that it starts with.
 */
function endsOf({ kind, operation, site, steps, inputs }: StageInfo): Call[] {
  const last = { name: `${PREFIXES[kind] ?? ''}${operation}`, site };
  const input = inputs.findLast(({ from }) => from === 'shuffle') ?? inputs.at(-1);
  const source = input ?? steps.at(0);
  if (source === undefined || worksOnBlocks(kind)) return [last];
  const name = input?.from === 'cache' ? `cache of ${source.operation}` : source.operation;
  const isSameCall = source.operation === operation && at(source.site) === at(site) && name === operation;
  return isSameCall && kind !== 'shuffle' ? [last] : [{ name, site: source.site }, last];
}

export const stageName = (stage: StageInfo): string =>
  endsOf(stage)
    .map(({ name }) => name)
    .join(' → ');

/** The lines of both ends, as in `job.mjs:4-9`. */
export function stageSites(stage: StageInfo): string {
  const [first, last] = [...new Set(endsOf(stage).flatMap(({ site }) => shortSite(site) || []))];
  if (last === undefined) return first ?? '';
  const file = first.replace(/\d+$/, '');
  return last.startsWith(file) ? `${first}-${last.slice(file.length)}` : `${first}, ${last}`;
}

export const stageLabel = (stage: StageInfo): string =>
  endsOf(stage)
    .map(({ name, site }) => `${name}${at(site)}`)
    .join(' → ');
