import type { createContext } from 'kindling-rdd';
import type { Input } from '../inputs.js';

export type Context = ReturnType<typeof createContext>;

/** One job, written so that all of its work goes into one number: its answer. */
export interface Workload {
  readonly name: string;
  readonly description: string;
  /** At scale 1. */
  readonly rows: number;
  /** The answer at scale 1, on which Spark agrees. */
  readonly recordedAnswer?: number;
  /** The files to write beforehand. The job gets their paths in the same order. */
  inputs?(rows: number): Input[];
  /** The job as a user would write it. */
  kindling(sc: Context, rows: number, ...files: string[]): Promise<number>;
  /** The job as a Node programmer would write it without a library, on one thread. */
  plain?(rows: number, ...files: string[]): number | Promise<number>;
  /** The answer worked out in constant memory, for jobs that a plain script cannot hold. */
  formula?(rows: number): number;
}

export const add = (a: number, b: number): number => a + b;

/** How a plain script groups values. */
export function append<K, V>(groups: Map<K, V[]>, key: K, value: V): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}

/** `term(0) + … + term(count - 1)`. */
export function sumOver(count: number, term: (i: number) => number): number {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += term(i);
  return sum;
}
