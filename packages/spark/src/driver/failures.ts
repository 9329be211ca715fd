// Reads the message with which Spark gives up a job. The bridge marks what is Kindling's in it.
import { existsSync } from 'node:fs';
import { KindlingError } from '#base/errors.js';
import { decode, type Failure } from '../protocol/messages.js';
import { OVERHEAD } from './properties.js';

const MAX_QUOTED = 1500;

export function failureIn(message: string): Failure | undefined {
  const encoded = /kindling-failure: ([\w+/=]+)/.exec(message)?.[1];
  return encoded === undefined ? undefined : decode<Failure>(Buffer.from(encoded, 'base64'));
}

export function changedOnCluster(operation: string): KindlingError {
  return new KindlingError(
    'DATA_LOST',
    `${operation}() needs rows that were lost with an executor, and computing them again gave other rows than before. ` +
      'Build the RDD again. To survive such a loss, checkpoint() an input that is random or changing.',
  );
}

/** For a task that failed for want of a path which this machine does have. */
export function notShared(operation: string, { reason, missing }: Failure): KindlingError | undefined {
  if (missing === undefined || reason.kind !== 'threw' || !existsSync(missing.path)) return undefined;
  if (reason.code !== 'INPUT_NOT_FOUND' && reason.code !== 'CANNOT_WRITE') return undefined;
  return new KindlingError(
    reason.code,
    `${operation}() needs ${missing.path}, which is on this machine but not on the worker ${missing.host}. ` +
      'Use an s3: URL, or a folder that every host has at the same path.',
  );
}

/** For a message that holds no `Failure`. */
export function clusterError(operation: string, message: string): KindlingError {
  const noNode = /kindling-no-node: (.*)/.exec(message)?.[1];
  if (noNode !== undefined) {
    return new KindlingError(
      'SPARK_UNAVAILABLE',
      `${operation}() could not start Node on an executor: ${noNode}\nPut Node 20.20 or later on the PATH of every ` +
        "worker, or give its path as spark.conf['spark.kindling.node'].",
    );
  }
  const fullDisk = /kindling-cannot-spill: (.*)/.exec(message)?.[1];
  if (fullDisk !== undefined) {
    return new KindlingError(
      'SPILL_FAILED',
      `${operation}() could not write data past the memory limit to ${fullDisk}. Free some space there, give the ` +
        "workers other folders (Spark's SPARK_LOCAL_DIRS), raise memoryLimit, or use more partitions.",
    );
  }
  const said = message
    .replace(/^\s+at .*\n?/gm, '')
    .replace(/Driver stacktrace:[\s\S]*/, '')
    .trim()
    .slice(0, MAX_QUOTED);
  // Spark 3.5 has no name for this error.
  if (/CHECKPOINT_RDD_BLOCK_ID_NOT_FOUND|Checkpoint block \w+ not found/.test(message)) {
    const wayOut = 'Build the RDD again, and use checkpoint() where executors may be lost.';
    return new KindlingError(
      'DATA_LOST',
      `${operation}() needs a localCheckpoint() that was lost with its executor. ${wayOut}`,
    );
  }
  if (message.includes('kindling-node-died')) {
    const wayOut =
      "Look for a crashing add-on or a full heap in the executor's log. Status 137 usually means that the host or " +
      `container ran out of memory: lower memoryLimit, or raise spark.conf['${OVERHEAD}'].`;
    return new KindlingError(
      'THREAD_DIED',
      `${operation}() kept losing its Node process. ${wayOut} Spark said: ${said}`,
    );
  }
  const wayOut = wayOutOf(message, 'executor') ?? "See its executors' logs.";
  return new KindlingError('SPARK_FAILED', `${operation}() failed on the cluster. ${wayOut} Spark said: ${said}`);
}

/** For the limits that a program can meet in a JVM or its container. */
export function wayOutOf(message: string, jvm: 'driver' | 'executor'): string | undefined {
  if (message.includes('StackOverflowError'))
    return 'The lineage is too long for Spark: call checkpoint() or localCheckpoint() every few hundred steps.';
  // 52 is the status with which an executor ends for want of memory.
  if (/OutOfMemoryError|exited with code 52\b/.test(message))
    return `A JVM's heap is full: raise spark.conf['spark.${jvm}.memory'], or use more partitions.`;
  // These are the words of YARN and of Kubernetes.
  if (/exceeding (physical )?memory limits|beyond (the 'PHYSICAL'|physical) memory limit|OOMKilled/.test(message))
    return `An executor took more than its container allows: raise spark.conf['${OVERHEAD}'], or lower memoryLimit.`;
  if (message.includes('is above the max threshold'))
    return 'No container holds an executor and its Node processes: lower spark.executor.memory, its cores or memoryLimit.';
  return undefined;
}

/** For the event of one failed attempt. */
export function summaryOfAttempt(message: string): string {
  const reason = failureIn(message)?.reason;
  return reason === undefined || reason.kind === 'changed'
    ? message.split('\n')[0].slice(0, MAX_QUOTED)
    : reason.message;
}
