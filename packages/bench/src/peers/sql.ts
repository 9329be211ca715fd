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
