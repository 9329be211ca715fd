import type { Workload } from '../workloads/workload.js';
import { DUCKDB_PACKAGE } from './duckdb.js';
import { queries } from './duckdb-queries.js';
import { whyNoPackage } from './local-package.js';
import type { Peer } from './peer.js';
import { SPARK_WORKLOADS, whyNoSpark } from './spark.js';

const NO_PROGRAM = 'no program for this workload';

/** Why a peer cannot run a workload, or undefined if it can. */
export function whyMissing(peer: Peer, workload: Workload, rows: number): string | undefined {
  if (peer === 'plain') {
    if (workload.plain === undefined) return NO_PROGRAM;
    return workload.plainPackages?.map(whyNoPackage).find(Boolean);
  }
  if (!(peer === 'duckdb' ? workload.name in queries : SPARK_WORKLOADS.includes(workload.name))) return NO_PROGRAM;
  // Both programs number their rows with 32-bit integers.
  if (rows >= 2 ** 31) return 'no program for this scale';
  return peer === 'duckdb' ? whyNoPackage(DUCKDB_PACKAGE) : whyNoSpark();
}
