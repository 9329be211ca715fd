import { BenchError } from './bench-error.js';
import type { Options } from './options.js';
import { describeTrial, type Measurement, runTrial, type Trial } from './trial.js';
import type { Workload } from './workloads/workload.js';

/** What the answers were held against. `nothing` is for a lone run, which has no other to agree with. */
export type Reference = 'recorded answer' | 'formula' | 'plain script' | 'other runs' | 'nothing';

export interface Timings {
  /** The median of `runsMs`. */
  readonly ms: number;
  readonly runsMs: readonly number[];
  /** The highest of all runs. */
  readonly peakRssBytes: number;
}

/** One combination of workload, scale, memory limit and threads. */
export interface Result extends Timings {
  readonly workload: string;
  readonly scale: number;
  readonly rows: number;
  readonly memoryLimit: string;
  readonly threads: number;
  readonly answer: number;
  readonly checkedAgainst: Reference;
  readonly plain: Timings | null;
}

/** Runs one workload at one scale in every way that `options` asks for. A wrong answer is an error. */
export function measure(workload: Workload, scale: number, options: Options, log: (line: string) => void): Result[] {
  const rows = Math.max(1, Math.round(workload.rows * scale));
  const job = { workload: workload.name, rows, dataDir: options.dataDir };
  const settings = options.memoryLimits.flatMap((memoryLimit) =>
    options.threads.map((threads) => ({ memoryLimit, threads })),
  );
  const withPlain = options.plain && workload.plain !== undefined;
  const trials: Trial[] = settings.map((setting) => ({ ...job, kind: 'kindling', ...setting }));
  if (withPlain) trials.unshift({ ...job, kind: 'plain' });

  // Also in a process of its own: on Linux a child's peak memory starts from its parent's.
  const preparation: Trial = { ...job, kind: 'prepare' };
  log(describeTrial(preparation));
  let answer = runTrial(preparation).answer;
  let reference: Reference = 'formula';
  if (scale === 1 && workload.recordedAnswer !== undefined) {
    answer = workload.recordedAnswer;
    reference = 'recorded answer';
  } else if (answer === undefined) {
    reference = withPlain ? 'plain script' : trials.length * options.runs > 1 ? 'other runs' : 'nothing';
  }

  // The trials take turns, so that a busy spell of the machine slows them all alike.
  const measurements = trials.map((): Measurement[] => []);
  for (let round = 0; round < options.runs; round++) {
    for (const [index, trial] of trials.entries()) {
      const measurement = runTrial(trial);
      answer ??= measurement.answer;
      if (typeof measurement.answer !== 'number' || measurement.answer !== answer) {
        throw new BenchError(`${describeTrial(trial)}: answered ${measurement.answer}, not ${answer} (${reference}).`);
      }
      log(`${describeTrial(trial)}: ${Math.round(measurement.ms)} ms`);
      measurements[index]!.push(measurement);
    }
  }

  const timings = measurements.map(summarize);
  const plain = withPlain ? timings.shift()! : null;
  return settings.map((setting, index) => ({
    workload: workload.name,
    scale,
    rows,
    ...setting,
    ...timings[index]!,
    answer: answer!,
    checkedAgainst: reference,
    plain,
  }));
}

function summarize(measurements: readonly Measurement[]): Timings {
  const runsMs = measurements.map(({ ms }) => ms);
  const sorted = runsMs.toSorted((a, b) => a - b);
  const ms = (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
  return { ms, runsMs, peakRssBytes: Math.max(...measurements.map(({ peakRssBytes }) => peakRssBytes)) };
}
