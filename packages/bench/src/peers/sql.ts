import { partsOf } from '../data/parquet-rows.js';

export interface Job {
  readonly rows: number;
  readonly threads: number;
  /** The inputs, and then the output if there is one. */
  readonly files: readonly string[];
}

/** By workload. A query gives one row, which holds the answer, or else writes the output. */
export type Queries = Readonly<Record<string, (job: Job) => string>>;

export const quote = (text: string): string => `'${text.replaceAll("'", "''")}'`;

export const parquet = (path: string): string => `read_parquet([${partsOf(path).map(quote)}])`;

export const lines = ({ files }: Job): string =>
  `read_csv(${quote(files[0]!)}, columns={line:'varchar'}, delim='\t', header=false, quote='', auto_detect=false)`;

/** One of the two rounds of `mix`. */
export const STEP_MACRO = 'create macro step(h) as (xor(h, h >> 16) * 73244475) & 4294967295';

/** Rows of `i` and `m = mix(i)`. DuckDB's range() runs on one thread, so each thread gets a branch of its own. */
export function numbers({ rows, threads }: Job): string {
  const bound = (thread: number): number => Math.floor((thread * rows) / threads);
  const branch = (thread: number): string => `(
    select i, xor(b, b >> 16) >> 2 as m from (
      select i, step(a) b from (select range i, step(range) a from range(${bound(thread)}, ${bound(thread + 1)}))))`;
  return `(${Array.from({ length: threads }, (_, thread) => branch(thread)).join(' union all ')})`;
}
