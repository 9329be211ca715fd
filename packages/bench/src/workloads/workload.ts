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
  /** Its answer depends on the order within a group, which Spark keeps only in one process. */
  readonly needsSourceOrder?: boolean;
  /** The files to write beforehand. The job gets their paths in the same order. */
  inputs?(rows: number): Input[];
  /** The job as a user would write it. */
  kindling(sc: Context, rows: number, ...files: string[]): Promise<number>;
  /** The job as a Node programmer would write it without a library, on one thread. */
  plain?(rows: number, ...files: string[]): number | Promise<number>;
  /** A package that `plain` loads from the current folder. Without it, the plain script is missing. */
  readonly plainPackage?: string;
  /** The answer worked out in constant memory, for jobs that a plain script cannot hold. */
  formula?(rows: number): number;
  /** For a job that measures overhead: what it is compared with. */
  readonly floor?: Floor;
  /** The rows of a run that comes first, in the same context, and is not timed. */
  warmUpRows?(rows: number): number;
  /** Whether it is timed from outside, from Node's start to its exit. Such a job has the same rows at every scale. */
  readonly isWholeProcess?: boolean;
  /** Whether its set's geometric means leave it out. */
  readonly isOutsideMean?: boolean;
}

/** The least that a job could cost. */
export interface Floor {
  readonly name: string;
  /** Absent for a whole process, whose floor is an empty one. */
  measure?(rows: number, threads: number): Promise<{ answer: number; ms: number }>;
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
