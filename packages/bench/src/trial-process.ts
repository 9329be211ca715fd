// The process that `runTrial` starts: takes a trial as JSON, and prints its measurement as JSON.
import { contextOptions } from './context-options.js';
import { inputPath, writeInput } from './inputs.js';
import { duckdbJob } from './peers/duckdb.js';
import { loadLocalPackage } from './peers/local-package.js';
import { SerialShareMeter } from './serial-share.js';
import type { Measurement, Trial } from './trial.js';
import { allWorkloads } from './workloads/index.js';

const trial: Trial = JSON.parse(process.argv[2]!);
const { rows } = trial;
const workload = allWorkloads.find(({ name }) => name === trial.workload)!;
const inputs = workload.inputs?.(rows) ?? [];
const files = inputs.map((input) => inputPath(trial.dataDir, input));

async function timed(job: () => Promise<number> | number | undefined): Promise<Measurement> {
  const start = performance.now();
  const answer = await job();
  return { answer, ms: performance.now() - start };
}

async function timeKindling(setting: { threads: number; memoryLimit: string }): Promise<Measurement> {
  // Imported only here, so that a plain script's memory does not include the library.
  const { createContext, fromModule } = await import('kindling-rdd');
  const meter = new SerialShareMeter();
  // Imported by the threads, since capturing a function would delay their start.
  const setup = fromModule<() => void>(new URL('./first-task.js', import.meta.url), 'announceFirstTask');
  // Starting the threads counts, since a user waits for that too.
  let start = performance.now();
  const sc = createContext({ ...contextOptions(setting), setup });
  try {
    if (workload.warmUpRows) {
      await workload.kindling(sc, workload.warmUpRows(rows), ...files);
      meter.restart();
      start = performance.now();
    }
    const answer = await workload.kindling(sc, rows, ...files);
    return { answer, ms: performance.now() - start, serialShare: meter.finish() };
  } finally {
    await sc.stop();
  }
}

/** Like the Spark peer, it runs the job twice and times the second. Its memory is that of the driver alone. */
async function timeOnCluster(setting: { threads: number; memoryLimit: string }, master: string): Promise<Measurement> {
  const { createContext } = await import('kindling-rdd');
  const sc = createContext({ ...contextOptions(setting), spark: { master } });
  try {
    await workload.kindling(sc, rows, ...files);
    return await timed(() => workload.kindling(sc, rows, ...files));
  } finally {
    await sc.stop();
  }
}

async function perform(): Promise<Measurement> {
  switch (trial.kind) {
    case 'prepare':
      for (const input of inputs) await writeInput(trial.dataDir, input);
      return timed(() => workload.formula?.(rows));
    case 'plain':
      // Loading a package is not timed, for any engine.
      if (workload.plainPackage) loadLocalPackage(workload.plainPackage);
      return timed(() => workload.plain!(rows, ...files));
    case 'duckdb':
      return timed(await duckdbJob(workload.name, rows, trial.threads, files));
    case 'floor':
      return workload.floor!.measure!(rows, trial.threads);
    case 'kindling':
      return trial.cluster === undefined ? timeKindling(trial) : timeOnCluster(trial, trial.cluster);
    case 'spark':
      throw new Error('Spark runs in a JVM, not in this process.');
  }
}

const measurement: Measurement = { ...(await perform()), peakRssBytes: process.resourceUsage().maxRSS * 1024 };
console.log(JSON.stringify(measurement));
