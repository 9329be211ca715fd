// Where in a task something was thrown. It is worked out as the error passes, so a row that succeeds pays nothing.
import { runningTask } from './task-context.js';

/** Names a row's place in its file. It may read the file again. */
export type RowPlace = () => Promise<string>;

export interface Fault {
  /** The step at fault. */
  readonly planId: number;
  readonly place: RowPlace | undefined;
}

const faults = new WeakMap<object, Fault & { readonly thrown: unknown }>();

export function faultOf(thrown: unknown): Fault | undefined {
  const task = runningTask.getStore();
  const latest = task && faults.get(task);
  return latest && Object.is(latest.thrown, thrown) ? latest : undefined;
}

/** Records the fault, unless a step nearer to the throw has done so. Gives `thrown`, to be thrown on. */
export function blame(thrown: unknown, planId: number | undefined, place?: RowPlace): unknown {
  const task = runningTask.getStore();
  if (task && planId !== undefined && !faultOf(thrown)) faults.set(task, { thrown, planId, place });
  return thrown;
}
