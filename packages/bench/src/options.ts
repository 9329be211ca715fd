import { existsSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { UsageError } from './bench-error.js';
import { DEFAULT_LIMIT } from './context-options.js';
import { PEERS, type Peer } from './peers/peer.js';
import { allowedCores } from './pinning.js';
import { allWorkloads, workloadSets } from './workloads/index.js';
import type { Workload } from './workloads/workload.js';

export interface Options {
  readonly workloads: readonly Workload[];
  readonly threads: readonly number[];
  readonly scales: readonly number[];
  readonly memoryLimits: readonly string[];
  readonly runs: number;
  readonly peers: readonly Peer[];
  readonly peerRuns: Readonly<Record<Peer, number>>;
  /** The master of the Spark cluster on which Kindling and the Spark peer run. */
  readonly cluster: string | undefined;
  /** With `--pin`, the cores to which runs are held. */
  readonly cores: readonly number[] | undefined;
  readonly chart: string | undefined;
  readonly json: boolean;
  readonly help: boolean;
  readonly dataDir: string;
}

const setNames = [...Object.keys(workloadSets), 'all'].join(', ');

// One folder for each user, since the temporary folder may be shared.
const defaultDataDir = join(tmpdir(), `kindling-bench-${process.getuid?.() ?? 'data'}`);

export function helpText(): string {
  const count = new Intl.NumberFormat('en', { notation: 'compact' });
  const line = (w: Workload): string =>
    `  ${w.name.padEnd(19)}${count.format(w.rows).padStart(5)} rows  ${w.description}`;
  const sets = Object.entries(workloadSets).map(([name, members]) => [`${name}:`, ...members.map(line)].join('\n'));
  return `Usage: kindling-bench [options]

Times jobs on Kindling and on its peers. Each run is a fresh process, and its answer is checked.
A LIST is separated by commas, and its flag may be repeated. Every combination is run.

  --workload LIST      names from below, or the sets ${setNames} (default: speed)
  --threads LIST       worker threads (default: 1 and all cores)
  --scale LIST         factors on the rows, such as 0.1 (default: 1)
  --memory-limit LIST  sizes such as 256MB; ${DEFAULT_LIMIT} is the library's default limit (default: ${DEFAULT_LIMIT})
  --runs N             runs of each combination, of which the median is shown (default: 3)
  --peers LIST         what to compare with: ${PEERS.join(', ')} (default: plain, a one-thread script)
                       duckdb needs @duckdb/node-api in the current folder, and spark needs SPARK_HOME
  --peer-runs LIST     runs of every peer, such as 1, or of one, such as spark=1 (default: as --runs)
  --cluster URL        run Kindling and the spark peer on this Spark master, both warm; needs SPARK_HOME,
                       and --data-dir on a path that all hosts share. --threads then counts partitions
  --pin                hold each run to as many cores as it has threads; needs taskset (Linux)
  --no-plain           skip the plain scripts
  --chart FILE.svg     draw the times of Kindling and its peers or, with several --threads, the speed-ups
  --data-dir DIR       where input files are written and kept (default: ${defaultDataDir})
  --json               print JSON instead of a table
  -h, --help           print this text

${sets.join('\n\n')}

Example: kindling-bench --workload big-sort --threads 2 --memory-limit none,256MB --runs 1`;
}

export function parseOptions(args: string[]): Options {
  const flags = readFlags(args);
  const list = <T>(values: string[] | undefined, fallback: string, parse: (item: string) => T): T[] => [
    ...new Set((values ?? [fallback]).flatMap((value) => value.split(',')).map((item) => parse(item.trim()))),
  ];
  if (flags['data-dir'] === '') throw badValue('--data-dir', '', 'a folder');
  const runs = parseCount('--runs', flags.runs ?? '3');
  const peers = list(flags.peers, 'plain', (item) => parsePeer('--peers', item));
  const threads = list(flags.threads, `1,${availableParallelism()}`, (item) => parseCount('--threads', item));
  const options: Options = {
    workloads: [...new Set(list(flags.workload, 'speed', parseWorkloads).flat())],
    threads,
    scales: list(flags.scale, '1', parseScale),
    memoryLimits: list(flags['memory-limit'], DEFAULT_LIMIT, parseMemoryLimit),
    runs,
    peers: peers.filter((peer) => !(peer === 'plain' && flags['no-plain'])),
    peerRuns: parsePeerRuns(list(flags['peer-runs'], String(runs), String), runs),
    cluster: flags.cluster,
    cores: flags.pin ? coresToPin(Math.max(...threads), flags.cluster) : undefined,
    chart: flags.chart,
    json: flags.json ?? false,
    help: flags.help ?? false,
    dataDir: resolve(flags['data-dir'] ?? defaultDataDir),
  };
  if (options.chart !== undefined) checkChart(options.chart, options);
  if (options.cluster !== undefined) checkCluster(options.cluster, options);
  return options;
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
        peers: list,
        'peer-runs': list,
        cluster: { type: 'string' },
        chart: { type: 'string' },
        pin: { type: 'boolean' },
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
  if (Object.hasOwn(workloadSets, name)) return workloadSets[name as keyof typeof workloadSets];
  const workload = allWorkloads.find((candidate) => candidate.name === name);
  if (workload) return [workload];
  throw badValue('--workload', name, `${setNames}, or any of ${allWorkloads.map((w) => w.name).join(', ')}`);
}

function parsePeer(flag: string, text: string): Peer {
  const peer = PEERS.find((name) => name === text);
  if (peer === undefined) throw badValue(flag, text, `any of ${PEERS.join(', ')}`);
  return peer;
}

/** A count for one peer wins over a count for all, in either order. */
function parsePeerRuns(items: readonly string[], runs: number): Record<Peer, number> {
  const counts: Partial<Record<Peer | 'all', number>> = {};
  for (const item of items) {
    const at = item.indexOf('=');
    counts[at < 0 ? 'all' : parsePeer('--peer-runs', item.slice(0, at))] = parseCount(
      '--peer-runs',
      item.slice(at + 1),
    );
  }
  const { all = runs, plain = all, duckdb = all, spark = all } = counts;
  return { plain, duckdb, spark };
}

/** Refuses now what would otherwise fail after the measurements. */
function checkChart(file: string, { threads, scales, memoryLimits }: Options): void {
  if (!/\.svg$/i.test(file)) throw badValue('--chart', file, 'a file name that ends in .svg');
  if (!existsSync(`${dirname(file)}/`)) throw badValue('--chart', file, 'a file in a folder that exists');
  if (threads.length > 1 && !threads.includes(1)) {
    throw new UsageError(
      '--chart needs 1 among several counts in --threads, as in --threads 1,2,4, or a single count.',
    );
  }
  if (scales.length > 1 || memoryLimits.length > 1) {
    throw new UsageError('--chart draws one --scale and one --memory-limit. Pass a single value for each.');
  }
}

function checkCluster(master: string, { workloads }: Options): void {
  if (!/^(local|yarn$|\w+:\/\/.)/.test(master))
    throw badValue('--cluster', master, "a master's URL, such as spark://host:7077");
  const local = workloads.find(({ floor }) => floor !== undefined);
  if (local)
    throw new UsageError(`${local.name} measures this machine's threads. Leave it out of a run with --cluster.`);
}

function coresToPin(threads: number, cluster: string | undefined): number[] {
  if (cluster !== undefined)
    throw new UsageError("--pin holds this machine's cores. Leave it out of a run with --cluster.");
  const cores = allowedCores();
  if (cores === undefined) throw new UsageError('--pin needs taskset, which is part of util-linux.');
  if (threads > cores.length) throw badValue('--threads', String(threads), `at most ${cores.length} with --pin`);
  return cores;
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
