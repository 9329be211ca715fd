// Operators that change which partition holds a row, and nothing else.
import { Plan } from '../plan/plan.js';
import { shuffle } from './by-key.js';

export function coalesce(input: Plan, count: number): Plan {
  return new Plan('coalesce', { kind: 'coalesce', count }, [input]);
}

export function repartition(operation: string, input: Plan, count: number): Plan {
  return shuffle(operation, input, count, { type: 'deal' });
}

/** Like `coalesce`, in that the order of rows is kept, but the inputs are computed by a task each. */
export function funnel(operation: string, input: Plan, count: number): Plan {
  if (input.count === count) return input;
  return shuffle(operation, input, count, { type: 'funnel' });
}
