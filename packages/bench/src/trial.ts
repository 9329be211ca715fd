import { fileURLToPath } from 'node:url';
import { BenchError } from './bench-error.js';
import { type Command, runCommand } from './command.js';
import { inputPath } from './inputs.js';
import { sparkCommand } from './peers/spark.js';
import { pinned } from './pinning.js';
import type { Workload } from './workloads/workload.js';

/** Who does the job. `prepare` writes the inputs, and works out the answer if there is a formula. */
export type Runner =
  | { readonly kind: 'prepare' | 'plain' }
  | { readonly kind: 'duckdb' | 'spark' | 'floor'; readonly threads: number }
  | { readonly kind: 'kindling'; readonly threads: number; readonly memoryLimit: string };

/** What one fresh process does. */
export type Trial = {
  readonly workload: string;
  readonly rows: number;
  readonly dataDir: string;
  readonly cluster?: string;
  /** With `--pin`: the process gets the first of these, one for each thread. */
  readonly cores?: readonly number[];
} & Runner;

export interface Measurement {
  readonly answer?: number;
  readonly ms: number;
  readonly cpuMs?: number;
  readonly peakRssBytes?: number;
  readonly serialShare?: number;
  readonly driverCpuMs?: number;
}

export function describeTrial(trial: Trial): string {
  const subject = `${trial.workload} (${trial.rows.toLocaleString('en')} rows)`;
  if (trial.kind === 'kindling') return `${subject}, threads ${trial.threads}, memory limit ${trial.memoryLimit}`;
  if ('threads' in trial) return `${subject}, ${trial.kind}, threads ${trial.threads}`;
  return `${subject}, ${trial.kind === 'plain' ? 'plain script' : 'preparing'}`;
}

/** Runs a trial in a process of its own, so that it inherits neither optimized code nor a heap from another. */
export function runTrial(trial: Trial, workload: Workload): Measurement {
  const command = commandFor(trial, workload);
  const cores = trial.kind === 'prepare' ? undefined : trial.cores?.slice(0, 'threads' in trial ? trial.threads : 1);
  const exit = runCommand(cores ? pinned(command, cores) : command);
  if ('failure' in exit) {
    const remedy = trial.kind === 'plain' ? ' If it ran out of memory, pass --no-plain.' : '';
    throw new BenchError(`${describeTrial(trial)}: failed with ${exit.failure}.${remedy}`);
  }
  try {
    const printed = JSON.parse(exit.lastLine || '{}');
    return workload.isWholeProcess ? { ...printed, ms: exit.ms } : printed;
  } catch {
    throw new BenchError(`${describeTrial(trial)}: printed '${exit.lastLine}', which is not a measurement.`);
  }
}

function commandFor(trial: Trial, workload: Workload): Command {
  // Node's own flags, such as --cpu-prof, are meant for the runs of Kindling.
  const nodeFlags = trial.kind === 'kindling' ? process.execArgv : [];
  const node = (script: string): Command => ({
    file: process.execPath,
    args: [...nodeFlags, fileURLToPath(new URL(script, import.meta.url)), JSON.stringify(trial)],
  });
  if (trial.kind === 'spark') {
    const files = (workload.inputs?.(trial.rows) ?? []).map((input) => inputPath(trial.dataDir, input));
    return sparkCommand(trial, files);
  }
  if (workload.isWholeProcess && trial.kind === 'floor') return { file: process.execPath, args: ['-e', '0'] };
  if (workload.isWholeProcess && trial.kind === 'kindling') return node('./startup-process.js');
  return node('./trial-process.js');
}
