// The entry point of the Spark package.
import type { ExecutorSettings, SparkSettings } from '#core/execution/executor.js';
import { Monitor } from '#core/insight/monitor.js';
import type { S3Settings } from '#core/plan/ops.js';
import { BlockManager } from '#executor/driver/block-manager.js';
import { Driver } from '#executor/driver/driver.js';
import { budgetFor } from '#executor/memory/budget.js';
import type { HostSettings } from '../protocol/messages.js';
import { SparkDispatcher } from './spark-dispatcher.js';

/** Not a share of the host's memory, which other executors use too. */
const DEFAULT_HOST_BYTES = 1 << 30;

/** Workers do not have this program's environment. So if the SDK would take its keys from there, tasks carry them. */
function withOwnKeys(s3: S3Settings): S3Settings {
  const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey, ...env } = process.env;
  if (!accessKeyId || !secretAccessKey || s3.options.profile || env.AWS_PROFILE) return s3;
  const credentials = {
    accessKeyId,
    secretAccessKey,
    ...(env.AWS_SESSION_TOKEN && { sessionToken: env.AWS_SESSION_TOKEN }),
  };
  return { ...s3, options: { credentials, ...s3.options } };
}

/** Runs jobs on an Apache Spark cluster. */
export class SparkExecutor extends Driver {
  constructor({
    parallelism,
    memoryLimit,
    spillDir,
    maxAttempts,
    setup,
    progress,
    spark,
    optimizing,
    s3,
  }: ExecutorSettings) {
    const host: HostSettings = {
      memoryLimit: Math.min(memoryLimit ?? DEFAULT_HOST_BYTES, Number.MAX_SAFE_INTEGER),
      maxAttempts,
      setup: setup?.id,
      cwd: process.cwd(),
      timeZone: new Intl.DateTimeFormat().resolvedOptions().timeZone,
    };
    const blockManager = new BlockManager(budgetFor(memoryLimit, 1), spillDir);
    let dispatcher: SparkDispatcher;
    try {
      dispatcher = new SparkDispatcher(spark as SparkSettings, host, blockManager.storage, setup);
    } catch (error) {
      blockManager.spillFolder.remove();
      throw error;
    }
    super({
      blockManager,
      dispatcher,
      parallelism,
      optimizing,
      s3: withOwnKeys(s3),
      slots: parallelism,
      monitor: new Monitor({ progress, inline: false }),
    });
  }
}
