// The cluster that `npm run test:spark` starts.
import { readFileSync } from 'node:fs';

export const master = process.env.KINDLING_SPARK_MASTER;
if (!master) throw new Error('These tests need a cluster. Run them with `npm run test:spark`.');

/** The JVMs' best compiler would take more of a small machine than it gives back in a test. */
const QUICK_JVM = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC';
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

/** A process that has ended counts as gone, even if nothing has reaped it. */
export function isRunning(pid) {
  try {
    return !/\) [ZX] /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
