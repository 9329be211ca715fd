// The cluster that `npm run test:spark` starts.
import { readdirSync, readFileSync } from 'node:fs';
import { orUndefined } from '../../dist/base/src/or-undefined.js';
import { QUICK_JVM } from '../../scripts/spark-daemons.mjs';

export const master = process.env.KINDLING_SPARK_MASTER;
if (!master) throw new Error('These tests need a cluster. Run them with `npm run test:spark`.');

export const spark = {
  master,
  conf: {
    // What the JVM prints by itself must not disturb the bridge.
    'spark.driver.extraJavaOptions': `${QUICK_JVM} -verbose:gc`,
    'spark.executor.extraJavaOptions': QUICK_JVM,
    // As between hosts. Otherwise an executor reads its neighbour's files, even once that is dead.
    'spark.shuffle.readHostLocalDisk': false,
  },
};

/** The same cluster, with more properties. */
export const sparkWith = (conf) => ({ master, conf: { ...spark.conf, ...conf } });

/** A process that has ended counts as gone, even if nothing has reaped it. */
export function isRunning(pid) {
  try {
    return !/\) [ZX] /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** The IDs of the processes that any of its threads has started. */
export function childrenOf(pid) {
  const threads = orUndefined(() => readdirSync(`/proc/${pid}/task`)) ?? [];
  const lists = threads.map((id) => orUndefined(() => readFileSync(`/proc/${pid}/task/${id}/children`, 'utf8')));
  return lists.join(' ').split(' ').filter(Boolean).map(Number);
}
