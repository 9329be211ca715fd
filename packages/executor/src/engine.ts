// Joins core's API to the executor.

import { load } from '#base/lazy.js';
import { startCodecs } from '#core/api/codecs.js';
import { Context } from '#core/api/context.js';
import { type ContextOptions, settingsFrom } from '#core/api/settings.js';
import type { ExecutorSettings } from '#core/execution/executor.js';
import { declareSharedExports } from '#core/execution/shared-exports.js';
import type { Driver } from './driver/driver.js';
import { LocalExecutor } from './driver/local-executor.js';

/** The build puts the Spark package beside the bundle, and only a context that asks for it loads it. */
const sparkExecutor = (): (new (settings: ExecutorSettings) => Driver) => load('./spark.cjs').SparkExecutor;

/** Users get only the context. Tests also look into the executor, and override what no option sets. */
export function startEngine(
  options: ContextOptions | undefined,
  overrides?: Partial<ExecutorSettings>,
): { context: Context; executor: Driver } {
  declareSharedExports();
  // The codecs come first, as `setup` may use their classes.
  const codecs = startCodecs(options?.codecs);
  try {
    const chosen = { ...settingsFrom(options), ...overrides };
    const settings = { ...chosen, setup: codecs.addTo(chosen.setup) };
    const executor = new (settings.spark === undefined ? LocalExecutor : sparkExecutor())(settings);
    return { context: new Context(executor, settings.parallelism, codecs.close), executor };
  } catch (error) {
    codecs.close();
    throw error;
  }
}
