// The properties that Kindling gives Spark, beside those of the user and of spark-defaults.conf.
import { KindlingError } from '#base/errors.js';
import { warn } from '#base/warnings.js';

export type Properties = Readonly<Record<string, string>>;

/**
 * Spark recurses through a lineage, and the JVM's own stack ends at 200 cached steps. The user's options come later.
 */
export const DEEP_STACK = '-Xss32m';

const DEFAULTS: Properties = {
  'spark.ui.enabled': 'false',
  'spark.log.level': 'WARN',
  // Results pass through the JVM to the driver, which has a limit of its own.
  'spark.driver.maxResultSize': '0',
  // Spark removes the shuffles and broadcasts that Kindling has let go of only after a collection.
  'spark.cleaner.periodicGC.interval': '1min',
  // Fetching a cached partition takes less time than waiting for the executor that has it.
  'spark.locality.wait': '0',
};
const ON_LOOPBACK: Properties = { 'spark.driver.host': '127.0.0.1', 'spark.driver.bindAddress': '127.0.0.1' };
const LOOPBACK_MASTER = /^(local.*|spark:\/\/(127\.[\d.]+|localhost):\d+)$/;
const CONTAINER_MASTER = /^(yarn$|k8s:)/;
const EXECUTOR_OPTIONS = 'spark.executor.defaultJavaOptions';
export const OVERHEAD = 'spark.executor.memoryOverhead';

const MB = 2 ** 20;
/** What a Node process takes beyond its `memoryLimit`: Node itself, the users' objects, and their garbage. */
const NODE_MB = 512;
/** No container is this large. */
const MOST_MB = 2 ** 24;

/** Whether a property must stay off the command line, where every user of the machine can read it. */
export const mayBeSecret = (name: string): boolean =>
  /secret|password|token|credential|(access|api|[._])key(?!tab)|Env\./i.test(name);

/** All that the context is to start with. `given` holds what the user and spark-defaults.conf have set. */
export function completed(given: Properties, memoryLimit: number): Properties {
  const master = given['spark.master'] ?? '';
  return {
    ...DEFAULTS,
    ...(LOOPBACK_MASTER.test(master) && ON_LOOPBACK),
    ...given,
    ...(CONTAINER_MASTER.test(master) && overheadFor(given, memoryLimit)),
    [EXECUTOR_OPTIONS]: `${DEEP_STACK} ${given[EXECUTOR_OPTIONS] ?? ''}`.trim(),
  };
}

/** As Spark reads a size of memory. It gives `NaN` for one that Spark will refuse in its own words. */
function megabytesIn(size: string): number {
  const [, count, unit] = /^(\d+)(b|[kmgtp]b?)?$/.exec(size.trim().toLowerCase()) ?? [];
  return Math.floor(Number(count) * 1024 ** ('bkmgtp'.indexOf(unit?.[0] ?? 'm') - 2));
}

/**
 * YARN and Kubernetes end an executor that takes more than its heap and its overhead. Spark's own overhead is for the
 * JVM alone, so the Node processes come on top.
 */
function overheadFor(given: Properties, memoryLimit: number): Properties {
  const factor = given['spark.executor.memoryOverheadFactor'] ?? given['spark.kubernetes.memoryOverheadFactor'] ?? 0.1;
  const forJvm = Math.max(
    Math.floor(Number(factor) * megabytesIn(given['spark.executor.memory'] ?? '1g')),
    megabytesIn(given['spark.executor.minMemoryOverhead'] ?? '384m'),
  );
  const processes = Math.floor(Number(given['spark.executor.cores'] ?? 1) / Number(given['spark.task.cpus'] ?? 1));
  const forEach = Math.ceil(memoryLimit / MB) + NODE_MB;
  if (forEach > MOST_MB) {
    throw new KindlingError(
      'BAD_ARGUMENT',
      'createContext() got a memoryLimit without bounds, but YARN and Kubernetes must know how much memory an ' +
        "executor takes. Give a size for each of its cores, such as '2GB'.",
    );
  }
  const needed = forJvm + processes * forEach;
  if (!Number.isFinite(needed)) return {};
  const chosen = given[OVERHEAD];
  if (chosen === undefined) return { [OVERHEAD]: `${needed}m` };
  if (megabytesIn(chosen) < needed) {
    warn(
      'KINDLING_LOW_OVERHEAD',
      `${OVERHEAD} is ${chosen}, but an executor may take ${needed}m beside its heap: ${forJvm}m for the JVM, and ` +
        `${processes} × ${forEach}m for Node. The cluster ends one that takes too much. Set ` +
        `spark.conf['${OVERHEAD}'] to '${needed}m', or lower memoryLimit or spark.executor.cores.`,
    );
  }
  return {};
}
