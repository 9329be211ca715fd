import { BenchError } from './bench-error.js';
import type { Options } from './options.js';
import { whyMissing } from './peers/availability.js';
import type { Peer } from './peers/peer.js';
import { median } from './statistics.js';
import { describeTrial, type Measurement, type Runner, runTrial, type Trial } from './trial.js';
import { isSameAnswer, type Workload } from './workloads/workload.js';

/** What the answers were held against. `nothing` is for a lone run, which has no other to agree with. */
export type Reference = 'recorded answer' | 'formula' | 'plain script' | 'other runs' | 'nothing';

export interface Timings {
  /** The median of `runsMs`. */
  readonly ms: number;
  readonly runsMs: readonly number[];
  /** The median CPU time of the whole process, start-up included. Null where it is not reported. */
  readonly cpuMs: number | null;
  /** The highest of all runs. Null for Spark and `node -e 0`, which do not report it. */
  readonly peakRssBytes: number | null;
}

/** One combination of workload, scale, memory limit and threads. A peer that did not run is null. */
export interface Result extends Timings, Readonly<Record<Peer, Timings | null>> {
  readonly workload: string;
  readonly scale: number;
  readonly rows: number;
  readonly memoryLimit: string;
  readonly threads: number;
  readonly answer: number;
  readonly checkedAgainst: Reference;
  /** The median share of the time after start-up in which the main thread was busy, from 0 to 1. */
  readonly serialShare: number | null;
  /** The median CPU time of the main thread in that time. It is known only on Linux. */
  readonly driverCpuMs: number | null;
  readonly floor: (Timings & { readonly name: string }) | null;
  readonly note: string | undefined;
  /** The peers that were asked for but could not run, with the reasons. */
  readonly missing: Readonly<Partial<Record<Peer, string>>>;
}

/** The runs of one runner. */
interface Series {
  readonly runner: Runner;
  readonly runs: number;
  readonly measurements: Measurement[];
}

/** Runs one workload at one scale in every way that `options` asks for. A wrong answer is an error. */
export function measure(workload: Workload, scale: number, options: Options, log: (line: string) => void): Result[] {
  const rows = workload.isWholeProcess ? workload.rows : Math.max(1, Math.round(workload.rows * scale));
  const job = {
    workload: workload.name,
    rows,
    dataDir: options.dataDir,
    cluster: options.cluster,
    cores: options.cores,
  };
  const settings = options.memoryLimits.flatMap((memoryLimit) =>
    options.threads.map((threads) => ({ memoryLimit, threads })),
  );
  const { series, missing } = planComparisons(workload, rows, options);
  const ours = settings.map((setting) => newSeries({ kind: 'kindling', ...setting }, options.runs));
  const all = [...series, ...ours];

  // Also in a process of its own: on Linux a child's peak memory starts from its parent's.
  const preparation: Trial = { ...job, kind: 'prepare' };
  log(describeTrial(preparation));
  let answer = runTrial(preparation, workload).answer;
  let reference: Reference = 'formula';
  if (scale === 1 && workload.recordedAnswer !== undefined) {
    answer = workload.recordedAnswer;
    reference = 'recorded answer';
  } else if (answer === undefined) {
    const isAlone = all.length === 1 && options.runs === 1;
    reference = all[0]!.runner.kind === 'plain' ? 'plain script' : isAlone ? 'nothing' : 'other runs';
  }

  // The trials take turns, so that a busy spell of the machine slows them all alike.
  for (let round = 0; all.some(({ runs }) => round < runs); round++) {
    for (const { runner, measurements } of all.filter(({ runs }) => round < runs)) {
      const trial: Trial = { ...job, ...runner };
      const measurement = runTrial(trial, workload);
      const isEmptyProcess = workload.isWholeProcess && runner.kind === 'floor';
      const mayDiffer = workload.needsSourceOrder && runner.kind === 'spark' && options.cluster !== undefined;
      if (!mayDiffer) answer ??= measurement.answer;
      if (
        !isEmptyProcess &&
        (typeof measurement.answer !== 'number' || !(mayDiffer || isSameAnswer(workload, measurement.answer, answer!)))
      ) {
        throw new BenchError(`${describeTrial(trial)}: answered ${measurement.answer}, not ${answer} (${reference}).`);
      }
      log(`${describeTrial(trial)}: ${Math.round(measurement.ms)} ms`);
      measurements.push(measurement);
    }
  }

  return settings.map((setting, index) => {
    const timingsOf = (kind: Runner['kind']): Timings | null => {
      const found = series.find(
        ({ runner }) => runner.kind === kind && (!('threads' in runner) || runner.threads === setting.threads),
      );
      return found ? summarize(found) : null;
    };
    return {
      workload: workload.name,
      scale,
      rows,
      ...setting,
      ...summarize(ours[index]!),
      answer: answer!,
      checkedAgainst: reference,
      serialShare: median(ours[index]!.measurements.flatMap(({ serialShare }) => serialShare ?? [])),
      driverCpuMs: median(ours[index]!.measurements.flatMap(({ driverCpuMs }) => driverCpuMs ?? [])),
      plain: timingsOf('plain'),
      duckdb: timingsOf('duckdb'),
      spark: timingsOf('spark'),
      floor: workload.floor ? { name: workload.floor.name, ...timingsOf('floor')! } : null,
      note: workload.note,
      missing,
    };
  });
}

/** What runs beside Kindling. The plain script comes first, as its answer may be the reference. */
function planComparisons(
  workload: Workload,
  rows: number,
  options: Options,
): { series: Series[]; missing: Result['missing'] } {
  const series: Series[] = [];
  const missing: Partial<Record<Peer, string>> = {};
  for (const kind of options.peers) {
    const reason = whyMissing(kind, workload, rows);
    const runs = options.peerRuns[kind];
    if (reason !== undefined) missing[kind] = reason;
    else if (kind === 'plain') series.unshift(newSeries({ kind }, runs));
    else series.push(...options.threads.map((threads) => newSeries({ kind, threads }, runs)));
  }
  if (workload.floor) {
    series.push(...options.threads.map((threads) => newSeries({ kind: 'floor', threads }, options.runs)));
  }
  return { series, missing };
}

function newSeries(runner: Runner, runs: number): Series {
  return { runner, runs, measurements: [] };
}

function summarize({ measurements }: Series): Timings {
  const runsMs = measurements.map(({ ms }) => ms);
  const cpuMs = median(measurements.flatMap((measurement) => measurement.cpuMs ?? []));
  const peaks = measurements.flatMap(({ peakRssBytes }) => peakRssBytes ?? []);
  return { ms: median(runsMs)!, runsMs, cpuMs, peakRssBytes: peaks.length === 0 ? null : Math.max(...peaks) };
}
