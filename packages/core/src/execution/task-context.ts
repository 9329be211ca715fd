import { AsyncLocalStorage } from 'node:async_hooks';
import { KindlingError } from '#base/errors.js';

/** What a running task knows about itself. */
export interface TaskContext {
  /** The partition that the task computes. */
  readonly partitionId: number;
  /** 0 on the first try, 1 on the first retry, and so on. */
  readonly attempt: number;
}

/** Follows a task through its awaits and timers, so that work it leaves behind is not taken for a later task's. */
export const runningTask = new AsyncLocalStorage<{ readonly context: TaskContext }>();

/**
 * The partition and attempt of the task that calls it.
 *
 * @example rdd.map((x) => [taskContext().partitionId, x]);
 */
export function taskContext(): TaskContext {
  const task = runningTask.getStore();
  if (task !== undefined) return task.context;
  throw new KindlingError(
    'TASK_ONLY',
    'taskContext() was called outside a task. Call it inside a function given to map(), foreach() or the like.',
  );
}
