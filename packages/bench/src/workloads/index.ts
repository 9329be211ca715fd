import { average, group, reduceFew, reduceMany, wordcount } from './aggregating.js';
import { bigCsv, csv, parquet } from './files.js';
import { heavyFunctions } from './heavy-functions.js';
import { join, pagerank } from './joining.js';
import { longKeys, objectValues, skewedKeys, tupleKeys } from './key-shapes.js';
import { bigDistinct, bigSort, hotJoin, manyJobs } from './memory.js';
import { sortComparator, sortFields } from './sort-shapes.js';
import { sortNumbers, sortStrings } from './sorting.js';
import { startup } from './startup.js';
import { tinyJobs } from './tiny-jobs.js';
import type { Workload } from './workload.js';

/** The sets that `--workload` takes by name. Each has geometric means of its own. */
export const workloadSets = {
  speed: [wordcount, reduceFew, reduceMany, group, sortNumbers, sortStrings, average, join, pagerank],
  shapes: [tupleKeys, longKeys, objectValues, sortFields, sortComparator, skewedKeys, heavyFunctions, tinyJobs],
  files: [csv, parquet],
  memory: [bigSort, bigDistinct, hotJoin, manyJobs, bigCsv],
  startup: [startup],
} as const satisfies Record<string, readonly Workload[]>;

export const allWorkloads: readonly Workload[] = Object.values(workloadSets).flat();
