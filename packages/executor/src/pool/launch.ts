import type { Piscina } from 'piscina';
import { EnvironmentMirror } from '#base/environment.js';
import { loadOutsideSandbox } from '#base/lazy.js';
import type { WorkerMessage } from './worker.js';

/** A worker thread that is starting, and knows nothing of its context yet. */
export interface Launch {
  readonly pool: Piscina<WorkerMessage, unknown>;
  readonly environment: EnvironmentMirror;
  readonly startedAt: bigint;
}

/** Each thread is a Piscina pool of its own, as the driver must know which thread has which functions. */
export function launchThread(youngMb: number | undefined): Launch {
  // Loaded here, since the threads load this module too and have no use for it.
  const piscina = loadOutsideSandbox('piscina') as { Piscina: typeof Piscina };
  const environment = new EnvironmentMirror();
  const startedAt = process.hrtime.bigint();
  const pool = new piscina.Piscina<WorkerMessage, unknown>({
    // The build puts the thread's entry beside the bundle.
    filename: new URL('./worker.cjs', import.meta.url).href,
    minThreads: 1,
    maxThreads: 1,
    // So the first task is sent without waiting for the answer to the link.
    concurrentTasksPerWorker: 2,
    // Otherwise an idle thread's timers and sockets freeze.
    atomics: 'disabled',
    recordTiming: false,
    env: environment.initial,
    resourceLimits: youngMb === undefined ? {} : { maxYoungGenerationSizeMb: youngMb },
    // Not the script's path, or a module that tests whether it is the entry script would run its main part again.
    argv: process.argv.slice(2),
  });
  return { pool, environment, startedAt };
}
