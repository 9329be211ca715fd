/**
 * Coverage tools that follow Istanbul, as Jest's does, put counters such as `cov_1a2b().s[3]++` into every function. A
 * task would count in its own copy, so it gets shared memory instead, which is added to the tool's counts after each job.
 */
import type { Use } from '../source/analysis.js';
import type { Span } from '../source/syntax-tree.js';
import { recipes } from './recipes.js';

type Counts = Record<string, number>;

/** By statement, by function and by branch, where each branch has a count for each of its ways. */
interface FileCoverage {
  readonly s: Counts;
  readonly f: Counts;
  readonly b: Record<string, Counts>;
}

interface SharedCounts {
  readonly counters: Int32Array;
  /** By the counter's name in the code, such as `b[2][0]`. */
  readonly positions: ReadonlyMap<string, number>;
  /** What each position stands for. */
  readonly places: readonly (readonly [counts: Counts, key: string])[];
}

const ACCESSOR_NAME = /^cov_[a-z\d]+$/;
const COUNTER = /\(\)\.([sf]\[\d+\]|b\[\d+\]\[\d+\])(?=\+\+)/y;

const files = new Map<FileCoverage, SharedCounts>();

/** Threads add without a lock, so a count may come out a little low, but never as zero. */
export function countersIn(buffer: SharedArrayBuffer): Int32Array {
  const counters = new Int32Array(buffer);
  recipes.set(counters, { kind: 'counters', buffer });
  return counters;
}

function sharedCountsOf(file: FileCoverage): SharedCounts {
  const known = files.get(file);
  if (known) return known;
  const branches = Object.entries(file.b).map(([key, ways]) => [`b[${key}]`, ways] as const);
  const positions = new Map<string, number>();
  const places: [Counts, string][] = [];
  for (const [name, counts] of [['s', file.s] as const, ['f', file.f] as const, ...branches])
    for (const key of Object.keys(counts)) positions.set(`${name}[${key}]`, places.push([counts, key]) - 1);
  const counters = countersIn(new SharedArrayBuffer(places.length * Int32Array.BYTES_PER_ELEMENT));
  const shared = { counters, positions, places };
  files.set(file, shared);
  return shared;
}

/** If all that `source` does with a variable is to count coverage: the shared counters, and the one for each use. */
export function coverageThrough(
  name: string,
  value: unknown,
  uses: readonly Use[],
  source: string,
): { readonly counters: Int32Array; readonly spans: readonly (Span & { readonly position: number })[] } | undefined {
  if (typeof value !== 'function' || !ACCESSOR_NAME.test(name)) return undefined;
  const matches = uses.map(({ end }) => Object.assign(COUNTER, { lastIndex: end }).exec(source));
  if (!matches.every((match) => match !== null)) return undefined;
  const file = value() as Partial<FileCoverage & { statementMap: unknown }>;
  if (!(file?.statementMap && file.s && file.f && file.b)) return undefined;
  const { counters, positions } = sharedCountsOf(file as FileCoverage);
  const spans = uses.map(({ start, end }, index) => {
    const [text, counter] = matches[index];
    return { start, end: end + text.length, position: positions.get(counter) as number };
  });
  return { counters, spans };
}

export function collectCoverage(): void {
  for (const { counters, places } of files.values())
    for (const [position, [counts, key]] of places.entries()) counts[key] += Atomics.exchange(counters, position, 0);
}
