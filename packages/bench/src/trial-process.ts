// The process that `runTrial` starts: takes a trial as JSON, and prints its measurement as JSON.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { contextOptions } from './context-options.js';
import { inputPath, writeInput } from './inputs.js';
import { duckdbJob } from './peers/duckdb.js';
import { loadLocalPackage } from './peers/local-package.js';
import { SerialShareMeter } from './serial-share.js';
import type { Measurement, Trial } from './trial.js';
import { usageSoFar } from './usage.js';
import { allWorkloads } from './workloads/index.js';
import type { Context } from './workloads/workload.js';

const trial: Trial = JSON.parse(process.argv[2]!);
const { rows } = trial;
const workload = allWorkloads.find(({ name }) => name === trial.workload)!;
const inputs = workload.inputs?.(rows) ?? [];
const outputFolder = workload.readBack && trial.kind !== 'prepare' && mkdtempSync(join(trial.dataDir, 'output-'));
const files = [
  ...inputs.map((input) => inputPath(trial.dataDir, input)),
  ...(outputFolder ? [join(outputFolder, 'rows')] : []),
];

/** The context for what is not measured: writing the inputs, and reading an output back. */
let untimed: Context | undefined;
async function untimedContext(): Promise<Context> {
  const { createContext } = await import('kindling-rdd');
  return (untimed ??= createContext({ progress: false }));
}

async function timed(job: () => unknown): Promise<Measurement> {
  const start = performance.now();
  const answer = (await job()) as number | undefined;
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
    const answer = (await workload.kindling(sc, rows, ...files)) as number | undefined;
    return { answer, ms: performance.now() - start, ...meter.finish() };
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
    if (outputFolder) rmSync(files.at(-1)!, { recursive: true });
    return await timed(() => workload.kindling(sc, rows, ...files));
  } finally {
    await sc.stop();
  }
}

async function perform(): Promise<Measurement> {
  switch (trial.kind) {
    case 'prepare':
      mkdirSync(trial.dataDir, { recursive: true });
      for (const input of inputs) await writeInput(trial.dataDir, input, untimedContext);
      return timed(() => workload.formula?.(rows));
    case 'plain':
      // Loading a package is not timed, for any engine.
      for (const name of workload.plainPackages ?? []) loadLocalPackage(name);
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

try {
  const measurement: Measurement = { ...(await perform()), ...usageSoFar() };
  const answer = outputFolder ? await workload.readBack!(await untimedContext(), files.at(-1)!) : measurement.answer;
  console.log(JSON.stringify({ ...measurement, answer }));
} finally {
  await untimed?.stop();
  if (outputFolder) rmSync(outputFolder, { recursive: true });
}
