import { readFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, beforeAll } from 'vitest';
import { readerFor } from '../../dist/formats/src/catalog/formats.js';
import { InputFile } from '../../dist/formats/src/io/input-file.js';
import { ReadReport } from '../../dist/formats/src/io/read-report.js';
import { newFolder } from './support.js';

/** DuckDB, as an independent writer and reader. */
export function useDuckDb() {
  let duck;
  beforeAll(async () => {
    const instance = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
    duck = await instance.connect();
  });
  afterAll(() => duck?.closeSync());
  return {
    async write(select, options = '', format = 'parquet') {
      const path = newFolder();
      await duck.run(`COPY (${select}) TO '${path}' (FORMAT ${format}${options && `, ${options}`})`);
      return path;
    },
    read: async (path) => (await duck.runAndReadAll(`FROM read_parquet('${path}')`)).getRowObjectsJS(),
  };
}

let versions = 0;

/** Opens a path or some bytes with the reader alone. `bytesRead` counts what it takes from the file. */
export async function openParquet(file, { projection, ranges, version = String(versions++), ...options } = {}) {
  const bytes = typeof file === 'string' ? readFileSync(file) : file;
  const opened = { report: new ReadReport(false), bytesRead: 0 };
  const readInto = (target, offset) => {
    const length = offset < bytes.length ? bytes.copy(target, 0, offset) : 0;
    opened.bytesRead += length;
    return length;
  };
  const format = { type: 'parquet', decimals: 'number', timestamps: 'date', ...options };
  const read = await readerFor(format, projection, undefined, ranges);
  const input = new InputFile({ path: 'data.parquet', size: bytes.length, version, readInto });
  opened.batches = read(input, { start: 0, end: Infinity }, opened.report);
  opened.rows = (function* () {
    for (const { rows, from, to } of opened.batches) yield* rows.slice(from, to);
  })();
  return opened;
}

export const readParquet = async (file, options) => [...(await openParquet(file, options)).rows];

/** From `{ a: true, b: { c: true } }`, where `true` stands for a whole value. */
export const projectionOf = (fields) =>
  fields === true ? undefined : new Map(Object.entries(fields).map(([name, inner]) => [name, projectionOf(inner)]));
