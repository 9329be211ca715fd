// The process that `runTrial` starts: takes a trial as JSON, and prints its measurement as JSON.
import { inputPath, writeInput } from './inputs.js';
import { DEFAULT_LIMIT } from './options.js';
import type { Measurement, Trial } from './trial.js';
import { allWorkloads } from './workloads/index.js';

type Timing = Omit<Measurement, 'peakRssBytes'>;

async function timed(job: () => Promise<number> | number | undefined): Promise<Timing> {
  const start = performance.now();
  const answer = await job();
  return { answer, ms: performance.now() - start };
}

async function perform(trial: Trial): Promise<Timing> {
  const workload = allWorkloads.find(({ name }) => name === trial.workload)!;
  const inputs = workload.inputs?.(trial.rows) ?? [];
  const files = inputs.map((input) => inputPath(trial.dataDir, input));
  switch (trial.kind) {
    case 'prepare':
      for (const input of inputs) writeInput(trial.dataDir, input);
      return timed(() => workload.formula?.(trial.rows));
    case 'plain':
      return timed(() => workload.plain!(trial.rows, ...files));
    case 'kindling': {
      // Imported only here, so that a plain script's memory does not include the library.
      const { createContext } = await import('kindling-rdd');
      const limit = /^\d+$/.test(trial.memoryLimit) ? Number(trial.memoryLimit) : trial.memoryLimit;
      const memoryLimit = limit === DEFAULT_LIMIT ? undefined : limit;
      // Starting the threads counts, since a user waits for that too.
      const start = performance.now();
      const sc = createContext({ parallelism: trial.threads, memoryLimit, progress: false });
      try {
        const answer = await workload.kindling(sc, trial.rows, ...files);
        return { answer, ms: performance.now() - start };
      } finally {
        await sc.stop();
      }
    }
  }
}

const timing = await perform(JSON.parse(process.argv[2]!));
const measurement: Measurement = { ...timing, peakRssBytes: process.resourceUsage().maxRSS * 1024 };
console.log(JSON.stringify(measurement));
