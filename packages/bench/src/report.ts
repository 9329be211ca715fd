import { availableParallelism, cpus, totalmem } from 'node:os';
import { type BreakEven, breakEvens } from './break-even.js';
import { DEFAULT_LIMIT } from './context-options.js';
import type { Result } from './measure.js';
import type { Options } from './options.js';
import type { Peer } from './peers/peer.js';
import { geometricMean } from './statistics.js';
import { workloadSets } from './workloads/index.js';
import type { Workload } from './workloads/workload.js';
import { type WriterCost, writerCosts } from './writer-costs.js';

/** Each is null where there is nothing to compare with. */
export interface Ratios {
  readonly speedupOverOneThread: number | null;
  readonly speedupOverPlain: number | null;
  readonly speedupOverDuckdb: number | null;
  readonly speedupOverSpark: number | null;
  /** Time as a multiple of the time at `Report.baseLimit`. */
  readonly timeOverBaseLimit: number | null;
  /** Time as a multiple of the time at `Report.baseScale`. */
  readonly timeOverBaseScale: number | null;
}

export type Setting = Pick<Result, 'scale' | 'memoryLimit' | 'threads'>;

export interface RatedResult extends Result, Ratios {
  readonly rowsPerSecond: number;
  /** Time as a multiple of the floor's. */
  readonly timeOverFloor: number | null;
  /** Peak memory as a multiple of that at `Report.baseThreads`. */
  readonly memoryOverBaseThreads: number | null;
}

/** A mean against a peer is over those of `workloads` that the peer ran. */
export interface Mean extends Setting, Ratios {
  readonly set: string;
  readonly workloads: readonly string[];
}

/** What `--json` prints. */
export interface Report {
  readonly machine: { node: string; platform: string; cpu: string; cores: number; memoryBytes: number };
  /** The master, if Kindling and Spark ran on a cluster. */
  readonly cluster: string | undefined;
  /** Whether each run was held to as many cores as it had threads. */
  readonly isPinned: boolean;
  readonly runs: number;
  readonly peerRuns: Readonly<Partial<Record<Peer, number>>>;
  readonly baseLimit: string;
  readonly baseScale: number;
  readonly baseThreads: number;
  readonly results: readonly RatedResult[];
  /** For each set of workloads and each setting. */
  readonly geometricMeans: readonly Mean[];
  readonly breakEvens: readonly BreakEven[];
  readonly writerCosts: readonly WriterCost[];
}

export function buildReport(measured: readonly Result[], options: Options): Report {
  const baseLimit = options.memoryLimits.includes(DEFAULT_LIMIT) ? DEFAULT_LIMIT : options.memoryLimits[0]!;
  const baseScale = options.scales[0]!;
  const baseThreads = options.threads[0]!;

  const results = measured.map((result): RatedResult => {
    const resultWith = (change: Partial<Setting>): Result | undefined =>
      measured.find((other) => other.workload === result.workload && sameSetting(other, { ...result, ...change }));
    const msWith = (change: Partial<Setting>): number | undefined => resultWith(change)?.ms;
    const basePeak = options.threads.length > 1 ? resultWith({ threads: baseThreads })?.peakRssBytes : undefined;
    return {
      ...result,
      rowsPerSecond: Math.round((result.rows / result.ms) * 1000),
      speedupOverOneThread: ratio(msWith({ threads: 1 }), result.ms),
      speedupOverPlain: ratio(result.plain?.ms, result.ms),
      speedupOverDuckdb: ratio(result.duckdb?.ms, result.ms),
      speedupOverSpark: ratio(result.spark?.ms, result.ms),
      memoryOverBaseThreads: ratio(result.peakRssBytes ?? undefined, basePeak ?? undefined),
      timeOverFloor: ratio(result.ms, result.floor?.ms),
      timeOverBaseLimit: options.memoryLimits.length > 1 ? ratio(result.ms, msWith({ memoryLimit: baseLimit })) : null,
      timeOverBaseScale: options.scales.length > 1 ? ratio(result.ms, msWith({ scale: baseScale })) : null,
    };
  });

  return {
    machine: {
      node: process.version,
      platform: `${process.platform} ${process.arch}`,
      cpu: cpus()[0]?.model.trim() ?? 'unknown CPU',
      cores: availableParallelism(),
      memoryBytes: totalmem(),
    },
    cluster: options.cluster,
    isPinned: options.cores !== undefined,
    runs: options.runs,
    peerRuns: Object.fromEntries(options.peers.map((peer) => [peer, options.peerRuns[peer]])),
    baseLimit,
    baseScale,
    baseThreads,
    results,
    geometricMeans: Object.entries(workloadSets).flatMap(([set, members]) => meansOf(set, members, results)),
    breakEvens: breakEvens(measured),
    writerCosts: writerCosts(measured),
  };
}

function meansOf(set: string, members: readonly Workload[], results: readonly RatedResult[]): Mean[] {
  const counted = results.filter(({ workload }) => members.some((w) => w.name === workload && !w.isOutsideMean));
  return counted
    .filter(({ workload }) => workload === counted[0]!.workload)
    .map(({ scale, memoryLimit, threads }) => {
      const alike = counted.filter((result) => sameSetting(result, { scale, memoryLimit, threads }));
      const mean = (name: keyof Ratios): number | null => geometricMean(alike.flatMap((result) => result[name] ?? []));
      return {
        set,
        workloads: alike.map(({ workload }) => workload),
        scale,
        memoryLimit,
        threads,
        speedupOverOneThread: mean('speedupOverOneThread'),
        speedupOverPlain: mean('speedupOverPlain'),
        speedupOverDuckdb: mean('speedupOverDuckdb'),
        speedupOverSpark: mean('speedupOverSpark'),
        timeOverBaseLimit: mean('timeOverBaseLimit'),
        timeOverBaseScale: mean('timeOverBaseScale'),
      };
    });
}

function sameSetting(a: Setting, b: Setting): boolean {
  return a.scale === b.scale && a.memoryLimit === b.memoryLimit && a.threads === b.threads;
}

function ratio(a: number | undefined, b: number | undefined): number | null {
  return a === undefined || b === undefined ? null : a / b;
}
