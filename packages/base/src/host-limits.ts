// What this process may use. In a container that is less than the machine has, and Node sees only part of it: version
// 20 ignores the CPU quota, and none reads the limits of the control groups above the process's own.
import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { orUndefined } from './or-undefined.js';

/** Each is Infinity where there is no limit. */
export interface GroupLimits {
  readonly cores: number;
  readonly memoryBytes: number;
}

/** Most of these files are missing, and asking is much quicker than an error. */
const read = (path: string): string =>
  process.platform === 'linux' && existsSync(path) ? (orUndefined(() => readFileSync(path, 'utf8')) ?? '') : '';

/** `max`, `-1` and a missing file all mean that there is no limit. */
const asLimit = (value: number): number => (value > 0 ? value : Infinity);

/** The process's group for a controller, and those above it, as far as they are mounted. Version 2 has the name ''. */
function groupFolders(root: string, groups: string, mounts: readonly string[][], controller: string): string[] {
  const names = (list: string): boolean => list.split(',').includes(controller);
  const group = [...groups.matchAll(/^\d+:([^:\n]*):(.*)$/gm)].find(([, list]) => names(list))?.[2];
  if (group === undefined) return [];
  return mounts
    .filter((fields) => (fields.at(-3) === 'cgroup2' ? controller === '' : names(fields.at(-1) ?? '')))
    .flatMap(([, , , escapedTop, escapedPoint]) => {
      const [top, point] = [escapedTop, escapedPoint].map((path) =>
        path.replace(/\\([0-7]{3})/g, (_, octal) => String.fromCharCode(Number.parseInt(octal, 8))).replace(/\/$/, ''),
      );
      // A container often has only its own group mounted, while the group's name is still the host's.
      const steps = `${group}/`.startsWith(`${top}/`) ? group.slice(top.length).split('/').filter(Boolean) : [];
      return Array.from({ length: steps.length + 1 }, (_, depth) => [root + point, ...steps.slice(0, depth)].join('/'));
    });
}

/** The tightest limits of the process's control groups, of versions 1 and 2. Tests put their own files under `root`. */
export function groupLimits(root = ''): GroupLimits {
  const groups = read(`${root}/proc/self/cgroup`);
  const mounts = read(`${root}/proc/self/mountinfo`)
    .split('\n')
    .filter((line) => line.includes(' - cgroup'))
    .map((line) => line.split(' '));
  const least = (controller: string, limitIn: (folder: string) => number): number =>
    Math.min(...groupFolders(root, groups, mounts, controller).map((folder) => asLimit(limitIn(folder))));
  const numberIn = (name: string) => (folder: string) => Number(read(`${folder}/${name}`));
  const quota = (text: string): number => {
    const [time, period] = text.split(/\s+/);
    return Number(time) / Number(period);
  };
  return {
    cores: Math.min(
      least('', (folder) => quota(read(`${folder}/cpu.max`))),
      least('cpu', (folder) => quota(`${read(`${folder}/cpu.cfs_quota_us`)} ${read(`${folder}/cpu.cfs_period_us`)}`)),
    ),
    memoryBytes: Math.min(
      least('', numberIn('memory.max')),
      least('', numberIn('memory.high')),
      least('memory', numberIn('memory.limit_in_bytes')),
    ),
  };
}

let ownLimits: GroupLimits | undefined;

export function availableCores(limits = (ownLimits ??= groupLimits())): number {
  return Math.min(availableParallelism(), Math.ceil(limits.cores));
}

export function availableMemory(limits = (ownLimits ??= groupLimits())): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity, limits.memoryBytes);
}

/** How many files the process may have open. It is known only on Linux. */
export function descriptorLimit(): number {
  return asLimit(Number(/^Max open files +(\d+)/m.exec(read('/proc/self/limits'))?.[1]));
}
