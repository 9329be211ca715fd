// The errors that an action rejects with when one of its tasks has failed for good.
import { isOutOfDescriptors, tooManyOpenFiles } from '#base/descriptors.js';
import { type ErrorCode, KindlingError, show, TaskError } from '#base/errors.js';
import { mapCallSites, showSite } from '#closures/inspection/call-site.js';
import { OWN_ROOT } from '#closures/inspection/packages.js';
import { mapStack, withoutOwnFrames } from '#closures/inspection/stack.js';
import type { Site } from '../protocol/messages.js';

export interface Failed {
  /** The action. */
  readonly operation: string;
  readonly partitionId: number;
  readonly attempts: number;
  readonly step?: Site | undefined;
  /** Where the failing row lies in its file. */
  readonly place?: string | undefined;
}

function describe({ operation, partitionId, attempts, step, place }: Failed): string {
  const failure = `failed in partition ${partitionId}${attempts > 1 ? ` after ${attempts} attempts` : ''}`;
  const at = step?.callSite ? ` at ${showSite(step.callSite)}` : '';
  const on = place === undefined ? '' : `, on ${place}`;
  if (step === undefined || step.operation === operation) return `${operation}()${at} ${failure}${on}`;
  return `${operation}() ${failure}, in ${step.operation}()${at}${on}`;
}

function describeCause(cause: unknown): [ErrorCode, string] {
  if (cause instanceof KindlingError) return [cause.code, cause.message];
  // Without descriptors a thread may be unable to describe the error's class, and sends a plain copy.
  if (cause instanceof Error && Reflect.get(cause, 'code') === 'TOO_MANY_OPEN_FILES')
    return ['TOO_MANY_OPEN_FILES', cause.message];
  // Kindling loads parts of its own code when a task first needs them.
  const path = isOutOfDescriptors(cause) ? (cause as NodeJS.ErrnoException).path : undefined;
  if (path?.startsWith(OWN_ROOT)) return describeCause(tooManyOpenFiles(`load ${path}`, cause));
  return [
    'TASK_FAILED',
    cause instanceof Error ? `${cause.name}: ${cause.message}` : `its function threw ${show(cause)}`,
  ];
}

export function taskThrew(failed: Failed, cause: unknown): TaskError {
  const [code, said] = describeCause(cause);
  if (cause instanceof Error && typeof cause.stack === 'string') {
    const stack = mapStack(cause.stack);
    const trimmed = withoutOwnFrames(stack);
    // An unplanned error with none of the user's frames may be a bug of Kindling's, whose report needs them all.
    const isPlanned = code !== 'TASK_FAILED' && code !== 'INTERNAL';
    Reflect.set(cause, 'stack', isPlanned || /^\s+at /m.test(trimmed) ? trimmed : stack);
  }
  const error = new TaskError(code, `${describe(failed)}: ${said}`, { ...failed, cause });
  // The frames here are the scheduler's, so the step's call takes their place.
  mapCallSites();
  const site = failed.step?.callSite;
  const frame = site ? `\n    at ${failed.step?.operation} (${site.file}:${site.line}:${site.column})` : '';
  error.stack = `${error.name}: ${error.message}${frame}`;
  return error;
}

export function threadDied(failed: Failed, cause: unknown): TaskError {
  if (isOutOfDescriptors(cause)) {
    const { code, message } = tooManyOpenFiles('start a thread', cause);
    return new TaskError(code, `${describe(failed)}: ${message}`, { ...failed, cause });
  }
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

export function keepsGettingLost(problem: string): KindlingError {
  return new KindlingError(
    'DATA_LOST',
    `${problem} Computing it again has not helped. Set spillDir to a sound disk that nothing else cleans.`,
  );
}
