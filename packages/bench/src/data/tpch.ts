// TPC-H's tables as Parquet: the real ones if tpchgen-cli is installed, and otherwise stand-ins.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Input } from '../inputs.js';
import type { Workload } from '../workloads/workload.js';
import { type Sizes, standInRows, TABLE_ROWS, type Table } from './tpch-rows.js';

const PROGRAM = process.platform === 'win32' ? 'tpchgen-cli.exe' : 'tpchgen-cli';
const generator =
  process.env.TPCHGEN ||
  (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, PROGRAM))
    .find(existsSync);

const STAND_IN_NOTE =
  "read stand-ins for TPC-H's tables: for the real ones, pip install tpchgen-cli, or name it in TPCHGEN";

/** Below this scale factor, TPC-H has no supplier. */
const LEAST_FACTOR = 1 / TABLE_ROWS.supplier;

function realTable(program: string, table: Table, factor: number): Input {
  return {
    name: `tpch-${factor}-${table}.parquet`,
    write(path) {
      const folder = mkdtempSync(`${path}.partial-`);
      try {
        execFileSync(program, ['parquet', '-s', String(factor), '--tables', table, '--output-dir', folder]);
        renameSync(join(folder, `${table}.parquet`), path);
      } finally {
        rmSync(folder, { recursive: true, force: true });
      }
    },
  };
}

function standInTable(table: Table, factor: number): Input {
  const counts = Object.entries(TABLE_ROWS).map(([name, rows]) => [name, Math.ceil(rows * factor)]);
  const sizes: Sizes = Object.fromEntries(counts);
  const rowOf: (i: number, sizes: Sizes) => object = standInRows[table];
  return {
    name: `tpch-stand-in-${factor}-${table}.parquet`,
    save: (sc, folder) =>
      sc
        .range(0, sizes[table], 1, 4)
        .map((i) => rowOf(i, sizes))
        .saveAsParquet(folder),
  };
}

/** What the jobs on these tables share. `answer` is that for the real tables at scale factor 1. */
export function onTpchTables(
  answer: number,
  ...tables: Table[]
): Pick<Workload, 'rows' | 'inputs' | 'recordedAnswer' | 'isApproximate' | 'note' | 'plainPackages'> {
  return {
    rows: TABLE_ROWS.lineitem,
    inputs(rows) {
      const factor = Math.max(LEAST_FACTOR, rows / TABLE_ROWS.lineitem);
      return tables.map((table) => (generator ? realTable(generator, table, factor) : standInTable(table, factor)));
    },
    isApproximate: true,
    plainPackages: ['hyparquet'],
    ...(generator ? { recordedAnswer: answer } : { note: STAND_IN_NOTE }),
  };
}
