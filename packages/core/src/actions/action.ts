import { badArgument, options } from '#base/arguments.js';
import { KindlingError } from '#base/errors.js';
import type { Executor, Job } from '../execution/executor.js';
import { lineageOf, type Plan } from '../plan/plan.js';
import { warnOfLostIdentity } from './lost-identity.js';

export interface ActionOptions {
  /** Cancels the job when it aborts. */
  readonly signal?: AbortSignal | undefined;
}

/** What an action works with. */
export interface Action {
  readonly operation: string;
  readonly input: Plan;
  readonly executor: Executor;
  readonly job: Job;
}

export function signalIn(operation: string, given: ActionOptions | undefined): AbortSignal | undefined {
  if (typeof given === 'function') {
    throw badArgument(
      operation,
      'its options',
      given,
      `the function to map() or filter() first, then call ${operation}()`,
    );
  }
  if (operation === 'reduce' && given !== undefined && (typeof given !== 'object' || Array.isArray(given))) {
    throw badArgument(operation, 'its options', given, 'a starting value to fold(zero, f) or aggregate() instead');
  }
  const { signal } = options(operation, given, ['signal']);
  if (signal === undefined || signal instanceof AbortSignal) return signal;
  throw badArgument(operation, 'signal', signal, "an AbortSignal, such as an AbortController's signal");
}

export function startAction(
  executor: Executor,
  operation: string,
  input: Plan,
  given: ActionOptions | undefined,
): Action {
  const signal = signalIn(operation, given);
  for (const plan of lineageOf(input)) {
    for (const shipped of plan.shipped) shipped.packed.checkLateAssignments();
    warnOfLostIdentity(plan, executor);
  }
  return { operation, input, executor, job: executor.startJob(operation, signal) };
}

/** Runs `body` as one job. It starts at once, so that functions are captured as they are at the call. */
export async function runAction<Result>(
  executor: Executor,
  operation: string,
  input: Plan,
  given: ActionOptions | undefined,
  body: (action: Action) => Promise<unknown>,
): Promise<Result> {
  const action = startAction(executor, operation, input, given);
  let failure: { readonly error: unknown } | undefined;
  try {
    return (await body(action)) as Result;
  } catch (error) {
    failure = { error };
    throw error;
  } finally {
    await action.job.end(failure);
  }
}

/** Calls `goOn` once the input's files on servers are listed, so that counting its partitions does not block. */
export function onceListed<T>({ input, job }: Action, goOn: () => Promise<T>): Promise<T> {
  return job.list(input)?.then(goOn) ?? goOn();
}

/** Sorts out an optional argument and the options after it, which may stand in its place. */
export function withOptions<T>(
  optional: T | ActionOptions | undefined,
  given: ActionOptions | undefined,
): [T | undefined, ActionOptions | undefined] {
  // A Date or a Collator has no keys of its own, so it would pass for empty options and be ignored.
  const isOptions =
    given === undefined &&
    (optional instanceof AbortSignal || Object.prototype.toString.call(optional) === '[object Object]');
  return isOptions ? [undefined, optional as ActionOptions] : [optional as T | undefined, given];
}

export function emptyRdd(operation: string): KindlingError {
  return new KindlingError(
    'EMPTY_RDD',
    `${operation}() needs at least one row, but the RDD is empty. Check isEmpty() first, or use fold() or take(1).`,
  );
}
