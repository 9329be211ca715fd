// The errors that an action rejects with when one of its tasks has failed for good.
import { KindlingError, show, TaskError } from '#base/errors.js';
import { mapStack } from '#closures/inspection/stack.js';

export interface Failed {
  readonly operation: string;
  readonly partitionId: number;
  readonly attempts: number;
}

function describe({ operation, partitionId, attempts }: Failed): string {
  return `${operation}() failed in partition ${partitionId}${attempts > 1 ? ` after ${attempts} attempts` : ''}`;
}

export function taskThrew(failed: Failed, cause: unknown): TaskError {
  if (!(cause instanceof Error)) {
    return new TaskError('TASK_FAILED', `${describe(failed)}: its function threw ${show(cause)}`, { ...failed, cause });
  }
  if (typeof cause.stack === 'string') Reflect.set(cause, 'stack', mapStack(cause.stack));
  const [code, said] =
    cause instanceof KindlingError
      ? [cause.code, cause.message]
      : (['TASK_FAILED', `${cause.name}: ${cause.message}`] as const);
  return new TaskError(code, `${describe(failed)}: ${said}`, { ...failed, cause });
}

export function threadDied(failed: Failed, cause: unknown): TaskError {
  const outOfMemory = (cause as NodeJS.ErrnoException | undefined)?.code === 'ERR_WORKER_OUT_OF_MEMORY';
  const wayOut = outOfMemory
    ? 'Keep less in your functions, use more partitions, or raise node --max-old-space-size.'
    : 'Look for a call to process.exit() or a crashing add-on; { inline: true } runs tasks where a debugger sees them.';
  const reason = cause instanceof Error ? cause.message : show(cause);
  return new TaskError('THREAD_DIED', `${describe(failed)}: its thread died (${reason}). ${wayOut}`, {
    ...failed,
    cause,
  });
}
