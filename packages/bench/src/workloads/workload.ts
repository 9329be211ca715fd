import type { createContext } from 'kindling-rdd';
import type { Input } from '../inputs.js';

export type Context = ReturnType<typeof createContext>;

/** One job, written so that all of its work goes into one number: its answer. */
export interface Workload {
  readonly name: string;
  readonly description: string;
  /** At scale 1. */
  readonly rows: number;
  /** The answer at scale 1, on which Spark or DuckDB agrees. */
  readonly recordedAnswer?: number;
  /** Its answer is a sum of fractions, whose last digits depend on the order of the terms. */
  readonly isApproximate?: boolean;
  /** What a reader of its times must know. It follows the workload's name in a sentence. */
  readonly note?: string;
  /** Its answer depends on the order within a group, which Spark keeps only in one process. */
  readonly needsSourceOrder?: boolean;
  /** The files to write beforehand. The job gets their paths in the same order. */
  inputs?(rows: number): Input[];
  /** The job as a user would write it. */
  kindling(sc: Context, rows: number, ...files: string[]): Promise<unknown>;
  /** The job as a Node programmer would write it without a library, on one thread. */
  plain?(rows: number, ...files: string[]): unknown;
  /** The packages that `plain` loads. Without one of them, the plain script is missing. */
  readonly plainPackages?: readonly string[];
  /** For a job that writes, to the path after those of its inputs: works out the answer from that. It is not timed. */
  readBack?(sc: Context, output: string): Promise<number>;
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

/** How a plain script sums by key. */
export function addTo<K>(sums: Map<K, number>, key: K, amount: number): void {
  sums.set(key, (sums.get(key) ?? 0) + amount);
}

export function sumOf<T>(items: Iterable<T>, term: (item: T) => number): number {
  let sum = 0;
  for (const item of items) sum += term(item);
  return sum;
}

export function sumOfTop(count: number, values: Iterable<number>): number {
  return [...values]
    .sort((a, b) => b - a)
    .slice(0, count)
    .reduce(add, 0);
}

/** Whether two runs of a workload agree. */
export function isSameAnswer({ isApproximate }: Workload, a: number, b: number): boolean {
  return Math.abs(a - b) <= (isApproximate ? 1e-9 * Math.abs(b) : 0);
}

/** `term(0) + … + term(count - 1)`. */
export function sumOver(count: number, term: (i: number) => number): number {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += term(i);
  return sum;
}
