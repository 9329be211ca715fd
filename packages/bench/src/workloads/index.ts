import { average, group, reduceFew, reduceMany, wordcount } from './aggregating.js';
import { join, pagerank } from './joining.js';
import { bigDistinct, bigSort, hotJoin, manyJobs } from './memory.js';
import { sortNumbers, sortStrings } from './sorting.js';
import type { Workload } from './workload.js';

/** The sets that `--workload` takes by name. */
export const workloadSets: Readonly<Record<'speed' | 'memory', readonly Workload[]>> = {
  speed: [wordcount, reduceFew, reduceMany, group, sortNumbers, sortStrings, average, join, pagerank],
  memory: [bigSort, bigDistinct, hotJoin, manyJobs],
};

export const allWorkloads: readonly Workload[] = Object.values(workloadSets).flat();
