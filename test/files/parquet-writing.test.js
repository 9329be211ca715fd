import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { failure, newFolder } from './support.js';
import { fieldsOf, partitionsOf, rddOf, SCALARS, sparse } from './tables.js';

const context = useContext({ parallelism: 2 });

describe('Parquet', () => {
  let duck;
  beforeAll(async () => {
    const instance = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
    duck = await instance.connect();
  });
  afterAll(() => duck?.closeSync());
  const query = async (sql) => (await duck.runAndReadAll(sql)).getRowObjectsJS();

  const isStruct = (value) => value?.constructor === Object;
  /** Gives each struct all the fields of the others in its place, as a file does. */
  function padded(value, peers) {
    if (Array.isArray(value)) return value.map((each) => padded(each, peers.filter(Array.isArray).flat()));
    if (value instanceof Map) {
      const values = peers.flatMap((peer) => [...(peer?.values() ?? [])]);
      return new Map([...value].map(([key, each]) => [key, padded(each, values)]));
    }
    if (!isStruct(value)) return value ?? null;
    const structs = peers.filter(isStruct).map((struct) => new Map(Object.entries(struct)));
    const own = new Map(Object.entries(value));
    const names = [...new Set(structs.flatMap((struct) => [...struct.keys()]))];
    return Object.fromEntries(
      names.map((name) => [
        name,
        padded(
          own.get(name),
          structs.map((struct) => struct.get(name)),
        ),
      ]),
    );
  }

  test('whose types show late, or differ between partitions', async () => {
    const out = newFolder();
    const typeAt = (depth) =>
      (depth === 0
        ? fc.constantFrom(...SCALARS)
        : fc.oneof(
            typeAt(0),
            typeAt(depth - 1).map((type) => fc.array(type, { maxLength: 2 })),
            typeAt(depth - 1).map((type) =>
              fc.array(fc.tuple(fc.nat(), type), { maxLength: 2 }).map((all) => new Map(all)),
            ),
            fieldsOf(typeAt(depth - 1)).map(sparse),
          )
      ).map((type) => fc.option(type, { freq: 4 }));
    const table = fieldsOf(typeAt(3)).chain((entries) => partitionsOf(sparse(entries)));
    let saved = 0;
    const property = fc.asyncProperty(table, fc.constantFrom(1, 2, 9), async (partitions, rowGroupRows) => {
      const rows = partitions.flat();
      const error = await rddOf(context(), partitions)
        .saveAsParquet(out, { overwrite: true, rowGroupRows })
        .catch((thrown) => thrown);
      if (error) return void expect(error).toMatchObject(failure('CANNOT_WRITE', /only empty objects|no columns/));
      if (rows.length === 0) return;
      saved++;
      expect(await context().parquetFile(out).collect()).toEqual(rows.map((row) => padded(row, rows)));
      const schemas = `SELECT list((name, type, num_children)) FROM parquet_schema('${out}/part-*') GROUP BY file_name`;
      expect(await query(`SELECT DISTINCT 1 AS one, md5(s::VARCHAR) FROM (${schemas}) t(s)`)).toHaveLength(1);
    });
    await fc.assert(property, { seed: 7, numRuns: 70 });
    expect(saved).toBeGreaterThan(40);
  });

  test('with several pages, dictionaries and runs, has the values and bounds that DuckDB finds', async () => {
    const out = newFolder();
    await context()
      .range(0, 40_000, 1, 1)
      .map((i) => ({
        noise: Math.sin(i),
        few: (i % 300) - 7,
        big: BigInt(i - 9) << 31n,
        unique: `${i % 2 ? 'é' : 'z'}${i}`.padEnd(40, '.'),
        word: i % 100 < 30 ? null : `w${i >> 6}`,
        list: i % 9 ? [`${i}`.padEnd(30), null] : null,
        ok: i % 50 < 30 || i % 3 === 0,
      }))
      .saveAsParquet(out);
    const expected = `SELECT (i % 300 - 7)::DOUBLE few, (i - 9) * 2147483648 big, rpad(if(i % 2 = 1, 'é', 'z') || i, 40, '.') "unique",
      if(i % 100 < 30, NULL, 'w' || (i >> 6)) word, if(i % 9 > 0, [rpad(i::VARCHAR, 30, ' '), NULL], NULL) list,
      i % 50 < 30 OR i % 3 = 0 ok FROM range(40000) t(i)`;
    const file = `read_parquet('${out}/part-*')`;
    expect(
      await query(
        `(${expected}) EXCEPT ALL SELECT * EXCLUDE noise FROM ${file} WHERE abs(noise - sin(big // 2147483648 + 9)) < 1e-9`,
      ),
    ).toEqual([]);
    const chunks = await query(`FROM parquet_metadata('${out}/part-*') WHERE path_in_schema NOT LIKE 'list%'`);
    for (const { path_in_schema: name, ...chunk } of chunks) {
      const [bounds] =
        await query(`SELECT min("${name}")::VARCHAR stats_min_value, max("${name}")::VARCHAR stats_max_value,
        count(*) - count("${name}") stats_null_count FROM ${file}`);
      expect(chunk, name).toMatchObject(bounds);
      expect(chunk.encodings.includes('DICTIONARY'), name).toBe(name === 'few' || name === 'word');
    }
  });

  test('has bounds that hide no NaN, zero or long string', async () => {
    const out = newFolder();
    const strings = ['a', 'é', '語', '😀', '\x7f', 'ÿ'].map((character) => `a${character.repeat(80)}`);
    const rows = strings.flatMap((s, i) => [
      { s, n: i ? -0 : Number.NaN },
      { s, n: -0 },
    ]);
    await context().parallelize(rows, 1).saveAsParquet(out, { rowGroupRows: 2 });
    const chunks = await query(
      `SELECT stats_min_value min, stats_max_value max FROM parquet_metadata('${out}/part-*')`,
    );
    expect([chunks[1], chunks[3]]).toEqual([
      { min: null, max: null },
      { min: '-0.0', max: '0.0' },
    ]);
    for (const [i, s] of strings.entries()) {
      const { min, max } = chunks[2 * i];
      expect([s.startsWith(min), max > s, Buffer.byteLength(max) <= 64], s).toEqual([true, true, true]);
    }
  });
});
