import { average, group, reduceFew, reduceMany, wordcount } from './aggregating.js';
import { bigFiles } from './big-files.js';
import { damagedJson, monthly, sessions, tsvLookup } from './everyday.js';
import { bigCsv, csv, parquet } from './files.js';
import { csvGroups, logs, nestedJson, stations, toParquet } from './formats.js';
import { h2oCorrelation, h2oKeys, h2oMeans, h2oRange } from './h2o.js';
import { heavyFunctions } from './heavy-functions.js';
import { join, pagerank } from './joining.js';
import { longKeys, objectValues, skewedKeys, tupleKeys } from './key-shapes.js';
import { bigDistinct, bigGroup, bigSort, hotJoin, manyJobs } from './memory.js';
import { sortComparator, sortFields } from './sort-shapes.js';
import { sortNumbers, sortStrings } from './sorting.js';
import { startup } from './startup.js';
import { tinyJobs } from './tiny-jobs.js';
import { tpch1, tpch3, tpch6 } from './tpch.js';
import { tpch12, tpch14, tpch19 } from './tpch-conditions.js';
import { tpch4, tpch5, tpch10, tpch18 } from './tpch-joins.js';
import type { Workload } from './workload.js';
import { makeRows, startOnly, writers } from './writers.js';

/** The sets that `--workload` takes by name. Each has geometric means of its own. */
export const workloadSets = {
  speed: [wordcount, reduceFew, reduceMany, group, sortNumbers, sortStrings, average, join, pagerank],
  shapes: [tupleKeys, longKeys, objectValues, sortFields, sortComparator, skewedKeys, heavyFunctions, tinyJobs],
  files: [csv, parquet],
  formats: [stations, logs, csvGroups, nestedJson, tpch6, tpch1, tpch3, toParquet],
  styles: [
    ...[tpch4, tpch5, tpch10, tpch12, tpch14, tpch18, tpch19],
    ...[h2oKeys, h2oMeans, h2oRange, h2oCorrelation],
    ...[sessions, tsvLookup, damagedJson, monthly],
  ],
  writers: [startOnly, makeRows, ...writers],
  memory: [bigSort, bigGroup, bigDistinct, hotJoin, manyJobs, bigCsv, ...bigFiles],
  startup: [startup],
} as const satisfies Record<string, readonly Workload[]>;

export const allWorkloads: readonly Workload[] = Object.values(workloadSets).flat();
