// Reads the history for the usual reasons that a job is slow, and says what to change.

import { LARGE_CAPTURE_BYTES } from '#closures/packing/captured-state.js';
import { type StepInfo, type TaskEndEvent, worksOnBlocks } from './events.js';
import type { JobRecord, StageRecord } from './history.js';
import { at, bytes, counted, duration, stageLabel, whole } from './wording.js';

export interface Advice {
  readonly kind: 'skew' | 'recomputed' | 'partitions' | 'capture' | 'spill';
  /** One piece of advice is given for each title, however often a loop repeats its cause. */
  readonly title: string;
  readonly finding: string;
  readonly remedy: string;
  readonly stage: StageRecord;
  /** The milliseconds at stake, roughly, for ranking. */
  readonly weight: number;
}

/** How many times the others' average makes a task stand out. */
const SKEW_FACTOR = 3;
const LEAST_SKEWED_ROWS = 10_000;
const LEAST_SKEWED_MS = 1000;
const LEAST_SAVED_MS = 50;
const LEAST_NARROW_MS = 250;

/**
 * What a cache costs for a row of eight fields, in milliseconds, at most, among CSV, JSON and Parquet. It keeps
 * whole rows, so filling it costs far more where a reader has so far been skipping fields.
 */
const CACHE_MS_PER_ROW = { read: 1e-4, write: 3e-4, writeUnreadFields: 2e-3 };

/** As quick to compute as a cache is to read. */
const FREE_STEPS = ['range', 'emptyRDD', 'parallelize', 'makeRDD', 'fromAsync', 'union', 'coalesce'];

/** The most pressing first. */
export function adviceFor(jobs: readonly JobRecord[]): Advice[] {
  const allStages = jobs.flatMap(({ stages }) => stages);
  const found = jobs.flatMap(({ stages, start }) =>
    stages.flatMap((stage) => [
      ...skew(stage, allStages),
      ...tooFewPartitions(stage, start.threads),
      ...largeCaptures(stage),
    ]),
  );
  const byTitle = new Map<string, Advice>();
  for (const advice of [...found, ...recomputed(allStages), ...spills(allStages)].sort((a, b) => b.weight - a.weight)) {
    if (!byTitle.has(advice.title)) byTitle.set(advice.title, advice);
  }
  return [...byTitle.values()];
}

const stepLabel = ({ name, operation, site }: StepInfo): string =>
  `${name === undefined ? operation : `“${name}”`}${at(site)}`;

/** Whether it went through most of its data, unlike `take()`, `lookup()` or the repair of a lost partition. */
const isFullPass = ({ start, succeeded }: StageRecord): boolean =>
  !start.stopsEarly && !worksOnBlocks(start.kind) && succeeded * 2 >= start.partitions;

function outlier(tasks: readonly TaskEndEvent[], measure: 'rowsIn' | 'rowsOut' | 'runTime', least: number) {
  const task = tasks.reduce((a, b) => (b.metrics[measure] > a.metrics[measure] ? b : a));
  const most = task.metrics[measure];
  const usual = (tasks.reduce((sum, { metrics }) => sum + metrics[measure], 0) - most) / (tasks.length - 1);
  return most >= least && most >= SKEW_FACTOR * usual ? { task, measure, most, usual } : undefined;
}

/**
 * A thread's first task of a stage also loads modules, runs `perThread` and compiles the code. So it is compared only
 * with the first tasks of threads that no earlier stage had left any warmer, and later tasks only with later ones.
 */
function slowTask(tasks: readonly TaskEndEvent[], stage: StageRecord, allStages: readonly StageRecord[]) {
  if (tasks.every(({ metrics }) => metrics.runTime < LEAST_SKEWED_MS)) return undefined;
  const firsts = [...new Map(tasks.toReversed().map((task) => [task.thread, task])).values()];
  const later = tasks.filter((task) => !firsts.includes(task));
  const found = outlier(later.length > 1 ? later : tasks, 'runTime', LEAST_SKEWED_MS);
  if (found !== undefined && later.includes(found.task)) return found;

  const suspect = outlier(tasks, 'runTime', LEAST_SKEWED_MS);
  if (suspect === undefined) return undefined;
  const warmer = new Set<number>();
  for (const earlier of allStages.filter(({ start }) => start.stageId < stage.start.stageId)) {
    if (earlier.tasks.some(({ thread }) => thread === suspect.task.thread)) continue;
    for (const { thread } of earlier.tasks) warmer.add(thread);
  }
  const peers = firsts.filter(({ thread }) => !warmer.has(thread));
  return peers.length > 1 && outlier(peers, 'runTime', LEAST_SKEWED_MS)?.task === suspect.task ? suspect : undefined;
}

function skew(stage: StageRecord, allStages: readonly StageRecord[]): Advice[] {
  const tasks = stage.tasks.filter(({ status }) => status === 'succeeded');
  if (tasks.length < 2 || !isFullPass(stage)) return [];
  const shuffle = stage.start.inputs.find(({ from }) => from === 'shuffle');
  const found =
    outlier(tasks, 'rowsIn', LEAST_SKEWED_ROWS) ??
    slowTask(tasks, stage, allStages) ??
    (tasks.some(({ hotKey }) => hotKey) ? outlier(tasks, 'rowsOut', LEAST_SKEWED_ROWS) : undefined);
  if (found === undefined) return [];
  const { task, measure, most, usual } = found;
  const { hotKey, partitionId, metrics } = task;
  let finding =
    measure === 'runTime'
      ? `Partition ${partitionId} took ${duration(most)}, and the others ${duration(usual)} on average.`
      : `Partition ${partitionId} ${measure === 'rowsIn' ? 'has' : 'gives'} ${counted(most, 'row')}, and the others ${whole(usual)} on average.`;
  let remedy = 'Spread the rows with repartition() before the costly step, or use more partitions.';
  if (hotKey !== undefined) {
    const percent = Math.min(100, Math.round((100 * hotKey.rows) / metrics.rowsIn));
    finding += ` The hot key is ${hotKey.key}, with about ${percent}% of the rows that it read.`;
    remedy = /join/i.test(shuffle?.operation ?? '')
      ? 'If the key stands for “unknown”, filter it out first. Otherwise broadcast() the smaller side and look it up in map().'
      : 'More partitions will not split one key. Filter it out, merge its values early with reduceByKey() or ' +
        'aggregateByKey(), or spread it over several keys such as [key, n % 16] and merge those afterwards.';
    if (/^sortBy/.test(shuffle?.operation ?? '')) {
      remedy = 'Equal keys stay in one partition. Sort by a second field too, such as [key, id].';
    }
  } else if (shuffle !== undefined && measure === 'rowsIn') {
    remedy =
      'No single key stands out. Use another number of partitions, or a partitioner that spreads the keys evenly.';
  }
  // The two sides of a shuffle have one name, so each needs a title of its own.
  const title =
    shuffle === undefined ? `Skew in the input of ${stageLabel(stage.start)}` : `Skew in ${stepLabel(shuffle)}`;
  return [{ kind: 'skew', title, finding, remedy, stage, weight: metrics.runTime }];
}

function tooFewPartitions(stage: StageRecord, threads: number): Advice[] {
  const { partitions } = stage.start;
  const { rowsIn, runTime } = stage.metrics;
  if (partitions >= threads || runTime < LEAST_NARROW_MS || !isFullPass(stage)) return [];
  // The step to change is the one from which on there are so few.
  const [cause] = [...stage.start.inputs, ...stage.start.steps].filter((step) => step.partitions === partitions);
  return [
    {
      kind: 'partitions',
      title: `Too few partitions in ${cause === undefined ? stageLabel(stage.start) : stepLabel(cause)}`,
      finding:
        `${counted(rowsIn, 'row')} in ${counted(partitions, 'partition')} took ${duration(runTime)}, ` +
        `and left ${threads - partitions} of ${threads} threads without a task.`,
      remedy: `Ask for at least ${threads} partitions there, or call repartition(${threads}) before the costly step.`,
      stage,
      weight: runTime * (1 / partitions - 1 / threads),
    },
  ];
}

function largeCaptures(stage: StageRecord): Advice[] {
  const { steps, tasks } = stage.start;
  return steps
    .filter(({ captureBytes }) => captureBytes >= LARGE_CAPTURE_BYTES && tasks > 1)
    .map(({ operation, site, captureBytes, largestCapture: variable }) => ({
      kind: 'capture',
      title: `Large capture in ${operation}${at(site)}`,
      finding:
        `Its function carries ${bytes(captureBytes)}${variable === undefined ? '' : `, mostly in “${variable}”`}, ` +
        `and each of ${counted(tasks, 'task')} decodes a copy.`,
      remedy: `Share it with sc.broadcast(${variable ?? 'value'}) and read .value in the function. Each thread then decodes it once.`,
      stage,
      // Decoding runs at something like 100 MB a second.
      weight: Math.min(stage.metrics.runTime, (captureBytes * tasks) / 1e5),
    }));
}

/** One piece of advice for all, as they share one cause. */
function spills(allStages: readonly StageRecord[]): Advice[] {
  const spilled = ({ metrics }: StageRecord): number => metrics.spilledBytes;
  const stages = allStages.filter((stage) => spilled(stage) > 0);
  if (stages.length === 0) return [];
  const total = stages.reduce((sum, stage) => sum + spilled(stage), 0);
  const stage = stages.reduce((a, b) => (spilled(b) > spilled(a) ? b : a));
  return [
    {
      kind: 'spill',
      title: `${bytes(total)} spilled to disk`,
      finding: `Memory ran short in ${counted(stages.length, 'stage')}, most of all in ${stageLabel(stage.start)}.`,
      remedy: 'Raise memoryLimit, unpersist() what is no longer needed, or drop rows and fields earlier.',
      stage,
      // Writing and reading back run at something like 500 MB a second.
      weight: total / 5e5,
    },
  ];
}

/** The most milliseconds that caching a step would save the stages that each computed it. It may be negative. */
function savedByCache({ rddId }: StepInfo, stages: readonly StageRecord[]): number {
  // The step took no longer than the quickest stage, whose threads were warm and whose other steps did the least.
  const quickest = stages.reduce((a, b) => (b.metrics.runTime < a.metrics.runTime ? b : a));
  const { runTime, rowsIn, rowsOut } = quickest.metrics;
  const { steps, inputs } = quickest.start;
  const repeated = steps.filter((step) => step.rddId <= rddId);
  // Reading a file again is about as quick as reading a cache, so a slow stage is slow for its later steps.
  if (inputs.length === 0 && repeated.length === 1) return 0;
  const skipsFields = repeated.some(({ reads }) => reads !== undefined && !/^\w+ all /.test(reads));
  const { read, write, writeUnreadFields } = CACHE_MS_PER_ROW;
  const perRow = (skipsFields ? writeUnreadFields : write) + read * stages.length;
  return runTime * (stages.length - 1) - perRow * Math.max(rowsIn, rowsOut);
}

function recomputed(allStages: readonly StageRecord[]): Advice[] {
  const uses = new Map<number, { step: StepInfo; stages: StageRecord[] }>();
  for (const stage of allStages.filter(isFullPass)) {
    const { kind, rddId, steps } = stage.start;
    for (const step of steps) {
      const isStored = step.rddId === rddId && kind !== 'result' && kind !== 'count';
      if (isStored || FREE_STEPS.includes(step.operation)) continue;
      const stages = uses.get(step.rddId)?.stages ?? [];
      stages.push(stage);
      uses.set(step.rddId, { step, stages });
    }
  }
  // Of the steps that the same stages repeat, the last is the one to cache.
  const lasts = new Map<string, { step: StepInfo; stages: StageRecord[] }>();
  for (const use of [...uses.values()].sort((a, b) => a.step.rddId - b.step.rddId)) {
    if (use.stages.length > 1) lasts.set(use.stages.map(({ start }) => start.stageId).join(), use);
  }
  return [...lasts.values()].flatMap(({ step, stages }): Advice[] => {
    const weight = savedByCache(step, stages);
    if (weight < LEAST_SAVED_MS) return [];
    const readers = [...new Set(stages.map(({ start }) => `${start.operation}${at(start.site)}`))];
    return [
      {
        kind: 'recomputed',
        title: `${stepLabel(step)} was computed ${stages.length === 2 ? 'twice' : `${whole(stages.length)} times`}`,
        finding:
          `It ran for ${readers.slice(0, 3).join(' and for ')}${readers.length > 3 ? ', among others' : ''}. ` +
          `A cache could save up to ${duration(weight)} of work.`,
        remedy: 'Call cache() on it before its first use, unless the time goes into the steps after it.',
        stage: stages[1],
        weight,
      },
    ];
  });
}
