// Reads the history for the usual reasons that a job is slow, and says what to change.

import { LARGE_CAPTURE_BYTES } from '#closures/packing/captured-state.js';
import { type StepInfo, type TaskEndEvent, worksOnBlocks } from './events.js';
import type { JobRecord, StageRecord } from './history.js';
import { at, bytes, counted, duration, stageName, whole } from './wording.js';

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
/** More than a thread takes to warm up, which makes its first task slow. */
const LEAST_SKEWED_MS = 1000;
const LEAST_REPEATED_ROWS = 1000;
const LEAST_REPEATED_MS = 50;
const LEAST_NARROW_MS = 250;

/** As quick to compute as a cache is to read. */
const FREE_STEPS = ['range', 'emptyRDD', 'parallelize', 'makeRDD', 'fromAsync', 'union', 'coalesce'];

/** The most pressing first. */
export function adviceFor(jobs: readonly JobRecord[]): Advice[] {
  const found = jobs.flatMap(({ stages, start }) =>
    stages.flatMap((stage) => [...skew(stage), ...tooFewPartitions(stage, start.threads), ...largeCaptures(stage)]),
  );
  const byTitle = new Map<string, Advice>();
  for (const advice of [...found, ...recomputed(jobs), ...spills(jobs)].sort((a, b) => b.weight - a.weight)) {
    if (!byTitle.has(advice.title)) byTitle.set(advice.title, advice);
  }
  return [...byTitle.values()];
}

const stageLabel = ({ start }: StageRecord): string => `${stageName(start)}${at(start.site)}`;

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

function skew(stage: StageRecord): Advice[] {
  const tasks = stage.tasks.filter(({ status }) => status === 'succeeded');
  if (tasks.length < 2 || !isFullPass(stage)) return [];
  const shuffle = stage.start.inputs.find(({ from }) => from === 'shuffle');
  const found =
    outlier(tasks, 'rowsIn', LEAST_SKEWED_ROWS) ??
    outlier(tasks, 'runTime', LEAST_SKEWED_MS) ??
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
  const title = shuffle === undefined ? `Skew in the input of ${stageLabel(stage)}` : `Skew in ${stepLabel(shuffle)}`;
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
      title: `Too few partitions in ${cause === undefined ? stageLabel(stage) : stepLabel(cause)}`,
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
function spills(jobs: readonly JobRecord[]): Advice[] {
  const spilled = ({ metrics }: StageRecord): number => metrics.spilledBytes;
  const stages = jobs.flatMap((job) => job.stages).filter((stage) => spilled(stage) > 0);
  if (stages.length === 0) return [];
  const total = stages.reduce((sum, stage) => sum + spilled(stage), 0);
  const stage = stages.reduce((a, b) => (spilled(b) > spilled(a) ? b : a));
  return [
    {
      kind: 'spill',
      title: `${bytes(total)} spilled to disk`,
      finding: `Memory ran short in ${counted(stages.length, 'stage')}, most of all in ${stageLabel(stage)}.`,
      remedy: 'Raise memoryLimit, unpersist() what is no longer needed, or drop rows and fields earlier.',
      stage,
      // Writing and reading back run at something like 500 MB a second.
      weight: total / 5e5,
    },
  ];
}

function recomputed(jobs: readonly JobRecord[]): Advice[] {
  const uses = new Map<number, { step: StepInfo; stages: StageRecord[] }>();
  for (const stage of jobs.flatMap(({ stages }) => stages).filter(isFullPass)) {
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
    const again = stages.slice(1);
    const weight = again.reduce((sum, { metrics }) => sum + metrics.runTime, 0);
    if (weight < LEAST_REPEATED_MS && again.every(({ metrics }) => metrics.rowsIn < LEAST_REPEATED_ROWS)) return [];
    const readers = [...new Set(stages.map(stageLabel))];
    return [
      {
        kind: 'recomputed',
        title: `${stepLabel(step)} was computed ${stages.length === 2 ? 'twice' : `${whole(stages.length)} times`}`,
        finding:
          `It ran for ${readers.slice(0, 3).join(' and for ')}${readers.length > 3 ? ', among others' : ''}. ` +
          `The stages that repeated it took ${duration(weight)} of work.`,
        remedy: 'Call cache() on it before its first use, unless it is as cheap to compute as to read back.',
        stage: again[0],
        weight,
      },
    ];
  });
}
