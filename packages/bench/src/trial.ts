import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { BenchError } from './bench-error.js';

/** What one fresh process does. `prepare` writes the inputs, and works out the answer if there is a formula. */
export type Trial = { readonly workload: string; readonly rows: number; readonly dataDir: string } & (
  | { readonly kind: 'prepare' | 'plain' }
  | { readonly kind: 'kindling'; readonly threads: number; readonly memoryLimit: string }
);

export interface Measurement {
  readonly answer?: number;
  readonly ms: number;
  readonly peakRssBytes: number;
}

export function describeTrial(trial: Trial): string {
  const subject = `${trial.workload} (${trial.rows.toLocaleString('en')} rows)`;
  if (trial.kind === 'kindling') return `${subject}, threads ${trial.threads}, memory limit ${trial.memoryLimit}`;
  return `${subject}, ${trial.kind === 'plain' ? 'plain script' : 'preparing'}`;
}

/** Runs a trial in a process of its own, so that it inherits neither optimized code nor a heap from another. */
export function runTrial(trial: Trial): Measurement {
  const script = fileURLToPath(new URL('./trial-process.js', import.meta.url));
  const child = spawnSync(process.execPath, [script, JSON.stringify(trial)], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  if (child.status === 0) return JSON.parse(child.stdout.trim().split('\n').at(-1)!);
  const reason = child.error?.message ?? child.signal ?? `exit code ${child.status}`;
  const remedy = trial.kind === 'plain' ? ' If it ran out of memory, pass --no-plain.' : '';
  throw new BenchError(`${describeTrial(trial)}: failed with ${reason}.${remedy}`);
}
