import { availableParallelism, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { UsageError } from './bench-error.js';
import { allWorkloads, workloadSets } from './workloads/index.js';
import type { Workload } from './workloads/workload.js';

/** In `--memory-limit`, leaves the limit at the library's default. */
export const DEFAULT_LIMIT = 'none';

export interface Options {
  readonly workloads: readonly Workload[];
  readonly threads: readonly number[];
  readonly scales: readonly number[];
  readonly memoryLimits: readonly string[];
  readonly runs: number;
  readonly plain: boolean;
  readonly json: boolean;
  readonly help: boolean;
  readonly dataDir: string;
}

// One folder for each user, since the temporary folder may be shared.
const defaultDataDir = join(tmpdir(), `kindling-bench-${process.getuid?.() ?? 'data'}`);

export function helpText(): string {
  const list = (workloads: readonly Workload[]): string =>
    workloads.map((w) => `  ${w.name.padEnd(13)}${`${w.rows / 1e6}M`.padStart(5)} rows  ${w.description}`).join('\n');
  return `Usage: kindling-bench [options]

Times jobs on Kindling and as plain one-thread scripts. Each run is a fresh process, and its answer is checked.
A LIST is separated by commas, and its flag may be repeated. Every combination is run.

  --workload LIST      names from below, or the sets speed, memory and all (default: speed)
  --threads LIST       worker threads (default: 1 and all cores)
  --scale LIST         factors on the rows, such as 0.1 (default: 1)
  --memory-limit LIST  sizes such as 256MB; ${DEFAULT_LIMIT} is the library's default limit (default: ${DEFAULT_LIMIT})
  --runs N             runs of each combination, of which the median is shown (default: 3)
  --no-plain           skip the plain scripts
  --data-dir DIR       where input files are written and kept (default: ${defaultDataDir})
  --json               print JSON instead of a table
  -h, --help           print this text

speed:
${list(workloadSets.speed)}

memory:
${list(workloadSets.memory)}

Example: kindling-bench --workload big-sort --threads 2 --memory-limit none,256MB --runs 1`;
}

export function parseOptions(args: string[]): Options {
  const flags = readFlags(args);
  const list = <T>(values: string[] | undefined, fallback: string, parse: (item: string) => T): T[] => [
    ...new Set((values ?? [fallback]).flatMap((value) => value.split(',')).map((item) => parse(item.trim()))),
  ];
  if (flags['data-dir'] === '') throw badValue('--data-dir', '', 'a folder');
  return {
    workloads: [...new Set(list(flags.workload, 'speed', parseWorkloads).flat())],
    threads: list(flags.threads, `1,${availableParallelism()}`, (item) => parseCount('--threads', item)),
    scales: list(flags.scale, '1', parseScale),
    memoryLimits: list(flags['memory-limit'], DEFAULT_LIMIT, parseMemoryLimit),
    runs: parseCount('--runs', flags.runs ?? '3'),
    plain: !flags['no-plain'],
    json: flags.json ?? false,
    help: flags.help ?? false,
    dataDir: resolve(flags['data-dir'] ?? defaultDataDir),
  };
}

function readFlags(args: string[]) {
  const list = { type: 'string', multiple: true } as const;
  try {
    return parseArgs({
      args,
      options: {
        workload: list,
        threads: list,
        scale: list,
        'memory-limit': list,
        runs: { type: 'string' },
        'no-plain': { type: 'boolean' },
        'data-dir': { type: 'string' },
        json: { type: 'boolean' },
        help: { type: 'boolean', short: 'h' },
      },
    }).values;
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

function parseWorkloads(name: string): readonly Workload[] {
  if (name === 'all') return allWorkloads;
  if (name === 'speed' || name === 'memory') return workloadSets[name];
  const workload = allWorkloads.find((candidate) => candidate.name === name);
  if (workload) return [workload];
  throw badValue('--workload', name, `speed, memory, all, or any of ${allWorkloads.map((w) => w.name).join(', ')}`);
}

function parseCount(flag: string, text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw badValue(flag, text, 'a whole number, 1 or more');
  return Number(text);
}

function parseScale(text: string): number {
  const scale = Number(text);
  if (!(scale > 0 && Number.isFinite(scale))) throw badValue('--scale', text, 'a number above 0, such as 0.1');
  return scale;
}

function parseMemoryLimit(text: string): string {
  if (text.toLowerCase() === DEFAULT_LIMIT) return DEFAULT_LIMIT;
  if (/^(\d+|\d+(\.\d+)?[KMGT]B)$/i.test(text)) return text.toUpperCase();
  throw badValue('--memory-limit', text, `a size such as 256MB or 1.5GB, a number of bytes, or ${DEFAULT_LIMIT}`);
}

function badValue(flag: string, text: string, wanted: string): UsageError {
  return new UsageError(`${flag} got '${text}'. Pass ${wanted}.`);
}
