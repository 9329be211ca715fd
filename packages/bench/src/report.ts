import { availableParallelism, cpus, totalmem } from 'node:os';
import type { Result } from './measure.js';
import { DEFAULT_LIMIT, type Options } from './options.js';

/** Each is null where there is nothing to compare with. */
export interface Ratios {
  readonly speedupOverOneThread: number | null;
  readonly speedupOverPlain: number | null;
  /** Time as a multiple of the time at `Report.baseLimit`. */
  readonly timeOverBaseLimit: number | null;
  /** Time as a multiple of the time at `Report.baseScale`. */
  readonly timeOverBaseScale: number | null;
}

export type Setting = Pick<Result, 'scale' | 'memoryLimit' | 'threads'>;

/** What `--json` prints. */
export interface Report {
  readonly machine: { node: string; platform: string; cpu: string; cores: number; memoryBytes: number };
  readonly runs: number;
  readonly baseLimit: string;
  readonly baseScale: number;
  readonly results: readonly (Result & Ratios & { readonly rowsPerSecond: number })[];
  /** For each setting, over the workloads. */
  readonly geometricMeans: readonly (Setting & Ratios)[];
}

export function buildReport(measured: readonly Result[], options: Options): Report {
  const baseLimit = options.memoryLimits.includes(DEFAULT_LIMIT) ? DEFAULT_LIMIT : options.memoryLimits[0]!;
  const baseScale = options.scales[0]!;

  const results = measured.map((result) => {
    const msWith = (change: Partial<Setting>): number | undefined =>
      measured.find((other) => other.workload === result.workload && sameSetting(other, { ...result, ...change }))?.ms;
    return {
      ...result,
      rowsPerSecond: Math.round((result.rows / result.ms) * 1000),
      speedupOverOneThread: ratio(msWith({ threads: 1 }), result.ms),
      speedupOverPlain: ratio(result.plain?.ms, result.ms),
      timeOverBaseLimit: options.memoryLimits.length > 1 ? ratio(result.ms, msWith({ memoryLimit: baseLimit })) : null,
      timeOverBaseScale: options.scales.length > 1 ? ratio(result.ms, msWith({ scale: baseScale })) : null,
    };
  });

  const geometricMeans = results
    .filter(({ workload }) => workload === results[0]!.workload)
    .map(({ scale, memoryLimit, threads }) => {
      const peers = results.filter((result) => sameSetting(result, { scale, memoryLimit, threads }));
      const mean = (name: keyof Ratios): number | null => geometricMean(peers.flatMap((peer) => peer[name] ?? []));
      return {
        scale,
        memoryLimit,
        threads,
        speedupOverOneThread: mean('speedupOverOneThread'),
        speedupOverPlain: mean('speedupOverPlain'),
        timeOverBaseLimit: mean('timeOverBaseLimit'),
        timeOverBaseScale: mean('timeOverBaseScale'),
      };
    });

  const machine = {
    node: process.version,
    platform: `${process.platform} ${process.arch}`,
    cpu: cpus()[0]?.model.trim() ?? 'unknown CPU',
    cores: availableParallelism(),
    memoryBytes: totalmem(),
  };
  return { machine, runs: options.runs, baseLimit, baseScale, results, geometricMeans };
}

function sameSetting(a: Setting, b: Setting): boolean {
  return a.scale === b.scale && a.memoryLimit === b.memoryLimit && a.threads === b.threads;
}

function ratio(a: number | undefined, b: number | undefined): number | null {
  return a === undefined || b === undefined ? null : a / b;
}

function geometricMean(values: readonly number[]): number | null {
  return values.length === 0 ? null : Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}
