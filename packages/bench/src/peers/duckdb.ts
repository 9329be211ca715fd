import { queries } from './duckdb-queries.js';
import { loadLocalPackage } from './local-package.js';
import { STEP_MACRO } from './sql.js';

export const DUCKDB_PACKAGE = '@duckdb/node-api';

interface Connection {
  runAndReadAll(sql: string): Promise<{ getRows(): unknown[][] }>;
}

interface DuckdbPackage {
  DuckDBInstance: { create(path: string, config: { threads: string }): Promise<{ connect(): Promise<Connection> }> };
}

/** Opens a database, which is not timed, and gives the job to time. */
export async function duckdbJob(
  workload: string,
  rows: number,
  threads: number,
  files: readonly string[],
): Promise<() => Promise<number>> {
  const { DuckDBInstance } = loadLocalPackage<DuckdbPackage>(DUCKDB_PACKAGE);
  const instance = await DuckDBInstance.create(':memory:', { threads: String(threads) });
  const connection = await instance.connect();
  await connection.runAndReadAll(STEP_MACRO);
  // The stand-ins for TPC-H's tables hold instants, which a query compares with dates.
  await connection.runAndReadAll("set TimeZone = 'UTC'");
  const sql = queries[workload]!({ rows, threads, files });
  return async () => Number((await connection.runAndReadAll(sql)).getRows()[0]![0]);
}
