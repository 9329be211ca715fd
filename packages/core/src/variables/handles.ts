// What the driver's side of a shared variable and its proxy in a task agree on.
import { badArgument } from '#base/arguments.js';

export interface Handle {
  readonly kind: 'broadcast' | 'accumulator';
  readonly id: string;
  /** A broadcast's value; an accumulator's zero and, if it has one, its merge function. */
  readonly closures: readonly string[];
}

export const describeHandle = (handle: Handle): string => JSON.stringify(handle);

export const readHandle = (description: string): Handle => JSON.parse(description);

/** The merge of an accumulator that was given none. It refuses what `+` would silently convert. */
export function addUp(zero: unknown): (total: unknown, update: unknown) => unknown {
  const type = typeof zero;
  return (total, update) => {
    if (typeof update === type) return (total as number) + (update as number);
    throw badArgument('accumulator.add', 'its update', update, `a ${type}, as the accumulator started from one`);
  };
}
