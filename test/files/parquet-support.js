import { readFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, beforeAll } from 'vitest';
import { newFolder, openBytes } from './support.js';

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

/** Opens a path or some bytes with the reader alone. */
export function openParquet(file, { projection, ranges, version, ...options } = {}) {
  const format = { type: 'parquet', decimals: 'number', timestamps: 'date', ...options };
  const bytes = typeof file === 'string' ? readFileSync(file) : file;
  return openBytes(format, bytes, { projection, ranges, version, path: 'data.parquet' });
}

export const readParquet = async (file, options) => [...(await openParquet(file, options)).rows];

/** From `{ a: true, b: { c: true } }`, where `true` stands for a whole value. */
export const projectionOf = (fields) =>
  fields === true ? undefined : new Map(Object.entries(fields).map(([name, inner]) => [name, projectionOf(inner)]));
