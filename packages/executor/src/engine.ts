// Joins core's API to the executor.
import { Context } from '#core/api/context.js';
import { type ContextOptions, settingsFrom } from '#core/api/settings.js';
import { LocalExecutor } from './driver/local-executor.js';

/** Users get only the context. Tests of memory and faults also look into the executor. */
export function startEngine(options: ContextOptions | undefined): { context: Context; executor: LocalExecutor } {
  const settings = settingsFrom(options);
  const executor = new LocalExecutor(settings);
  return { context: new Context(executor, settings.parallelism), executor };
}
