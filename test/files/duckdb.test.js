import { join } from 'node:path';
import * as zlib from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { scratchFolder } from '../support/scratch.js';
import { failure, newFolder, watchWarnings } from './support.js';

const context = useContext({ parallelism: 2 });
let duck;
beforeAll(async () => {
  const instance = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
  duck = await instance.connect();
});
afterAll(() => duck?.closeSync());

const query = async (sql) => (await duck.runAndReadAll(sql)).getRowObjectsJS();

async function written(select, options) {
  const path = join(scratchFolder(), 'data');
  await duck.run(`COPY (${select}) TO '${path}' (${options})`);
  return path;
}

const rows = Array.from({ length: 5000 }, (_, i) => ({
  n: i + 0.5,
  text: i % 7 === 0 ? null : `é "${i % 9}",\n`,
  ok: i % 2 === 0,
  at: new Date(i * 1001),
}));
const nested = rows.map((row, i) => ({
  ...row,
  big: BigInt(i) << 45n,
  items: i % 5 ? [{ x: i, tags: ['a', null] }, null] : [],
}));
const SELECT = `SELECT i + 0.5::DOUBLE AS n, CASE WHEN i % 7 > 0 THEN 'é "' || i % 9 || '",' || chr(10) END AS text,
  i % 2 = 0 AS ok, epoch_ms(i * 1001) AS "at" FROM range(5000) t(i)`;

describe('DuckDB reads our', () => {
  const codecs = ['snappy', 'gzip', 'none', ...(zlib.zstdCompressSync ? ['zstd'] : [])];

  test.each(codecs)('Parquet (%s)', async (compression) => {
    const out = newFolder();
    await context().parallelize(nested, 3).saveAsParquet(out, { compression, rowGroupRows: 1000 });
    expect(await query(`FROM read_parquet('${out}/part-*')`)).toEqual(nested);
    expect(await query(`SELECT n FROM read_parquet('${out}/part-*') WHERE n > 4999`)).toEqual([{ n: 4999.5 }]);
  });

  test('Parquet with declared columns, empty parts included', async () => {
    const out = newFolder();
    const columns = { id: 'int32', big: 'bigint', tags: ['string'], at: { x: 'number' } };
    await context()
      .parallelize([[1, 2, ['a'], { x: 3 }]], 3)
      .saveAsParquet(out, { columns });
    expect(await query(`FROM read_parquet('${out}/part-*')`)).toEqual([{ id: 1, big: 2n, tags: ['a'], at: { x: 3 } }]);
  });

  test.each(['none', 'gzip'])('CSV and JSON Lines (%s)', async (compression) => {
    const [csv, json] = [newFolder(), newFolder()];
    await context().parallelize(rows, 3).saveAsCsv(csv, { compression });
    await context().parallelize(rows, 3).saveAsJsonLines(json, { compression });
    expect(await query(`FROM read_csv('${csv}/part-*')`)).toEqual(rows);
    expect(await query(`SELECT n, text, ok, "at"::TIMESTAMP AS "at" FROM read_ndjson('${json}/part-*')`)).toEqual(rows);
  });
});

describe("we read DuckDB's", () => {
  test.each(['snappy', 'gzip', 'zstd', 'brotli', 'uncompressed', 'snappy, PARQUET_VERSION v2'])(
    'Parquet (%s)',
    async (codec) => {
      const path = await written(SELECT, `FORMAT parquet, ROW_GROUP_SIZE 2048, COMPRESSION ${codec}`);
      const groups = await context().parquetFile(path, 9).glom().collect();
      expect(groups.flat()).toEqual(rows);
      expect(groups.filter((group) => group.length > 0)).toHaveLength(3);
    },
  );

  test('Parquet of every usual type', async () => {
    const cases = [
      ['7::TINYINT', 7],
      ['4294967295::UINTEGER', 4294967295],
      ['9007199254740993', 9007199254740993n],
      ['18446744073709551615::UBIGINT', 2n ** 64n - 1n],
      ['0.5::FLOAT', 0.5],
      ['-0.3::DECIMAL(4,1)', -0.3],
      ['-1234.56::DECIMAL(38,18)', -1234.56],
      ["DATE '1969-12-31'", new Date('1969-12-31')],
      ["'2025-03-04 05:06:07.008'::TIMESTAMP_NS", new Date('2025-03-04T05:06:07.008Z')],
      ["'\\xFF\\x00'::BLOB", Buffer.from([255, 0])],
      ["'123e4567-e89b-12d3-a456-426614174000'::UUID", '123e4567-e89b-12d3-a456-426614174000'],
      ["'b'::ENUM('a', 'b')", 'b'],
      [`'{"a":[1]}'::JSON`, { a: [1] }],
      ['INTERVAL 3 DAY', { months: 0, days: 3, milliseconds: 0 }],
      ['[[1, NULL], [], NULL]', [[1, null], [], null]],
      ["{'a': NULL::INT, 'b': {'c': ['x']}}", { a: null, b: { c: ['x'] } }],
      [
        "MAP {1: {'x': 2}, 3: NULL}",
        new Map([
          [1, { x: 2 }],
          [3, null],
        ]),
      ],
      ["{'a': 'x'}::VARIANT", { a: 'x' }],
    ];
    const select = cases.map(([sql], i) => `CASE WHEN i = 0 THEN ${sql} END AS c${i}`).join(', ');
    const path = await written(`SELECT ${select} FROM range(2) t(i)`, 'FORMAT parquet');
    const read = await context().parquetFile(path).collect();
    expect(read.map(Object.values)).toEqual([cases.map(([, value]) => value), cases.map(() => null)]);
  });

  test('Parquet, without losing digits in silence', async () => {
    const warnings = watchWarnings();
    const select = "SELECT 12345678901234567.89::DECIMAL(30,2) AS d, TIMESTAMP '1969-12-31 23:59:59.999999' AS t";
    const path = await written(select, 'FORMAT parquet');
    const first = (options) => context().parquetFile(path, options).first();
    await expect(first()).rejects.toMatchObject(failure('BAD_INPUT', /decimals: 'string'/));
    expect(await first({ decimals: 'string', timestamps: 'bigint' })).toEqual({ d: '12345678901234567.89', t: -1000n });
    expect(await first({ columns: ['t'] })).toEqual({ t: new Date(-1) });
    expect(warnings).toEqual([failure('ROUNDED_TIMESTAMPS', /timestamps: 'bigint'/)]);
  });

  test.each(['none', 'gzip', 'zstd'])('CSV and JSON Lines (%s)', async (codec) => {
    const columns = { n: 'number', ok: 'boolean', at: 'date' };
    const csv = context().csvFile(await written(SELECT, `FORMAT csv, COMPRESSION ${codec}`), { columns });
    expect(await csv.collect()).toEqual(rows.map((row) => ({ ...row, text: row.text ?? '' })));
    const json = context().jsonLines(await written(SELECT, `FORMAT json, COMPRESSION ${codec}`));
    expect(await json.map((row) => ({ ...row, at: new Date(`${row.at}Z`) })).collect()).toEqual(rows);
  });
});

describe('Parquet values that are easily lost', () => {
  const read = async (select, options, version = 'v1') =>
    context()
      .parquetFile(await written(select, `FORMAT parquet, PARQUET_VERSION ${version}`), options)
      .collect();

  test('unsigned integers that are stored as deltas', async () => {
    const select = 'SELECT (4294967295 - range * range * 47000)::UINTEGER n, [n, NULL] list FROM range(300)';
    const expected = Array.from({ length: 300 }, (_, i) => 4294967295 - i * i * 47000).map((n) => ({
      n,
      list: [n, null],
    }));
    for (const version of ['v1', 'v2']) expect(await read(select, undefined, version)).toEqual(expected);
  });

  test('variants, shredded or not', async () => {
    const values = [
      { value: 'a', typed_value: true, list: [{ value: 1.5 }, null] },
      { value: 'b', other: { typed_value: 'é'.repeat(70) } },
      { value: null, list: [] },
      'text',
      [false, 2.5, ['x']],
    ];
    const list = values.map((value) => `('${JSON.stringify(value)}'::JSON::VARIANT)`).join();
    expect((await read(`FROM (VALUES ${list}) t(v)`)).map(({ v }) => v)).toEqual(values);
  });

  test('decimals, times and bytes in a variant', async () => {
    const cells = [
      "'a'",
      "'b'",
      "'c'",
      '-12345678901234567890.123',
      "TIMESTAMP '1970-01-01 00:00:00.000001'",
      "DATE '1969-07-20'",
      "'hi'::BLOB",
    ];
    const select = `FROM (VALUES ${cells.map((cell) => `((${cell})::VARIANT)`)}) t(v)`;
    await expect(read(select)).rejects.toMatchObject(failure('BAD_INPUT', /decimals: 'string'/));
    const rows = await read(select, { decimals: 'string', timestamps: 'bigint' });
    expect(rows.slice(3).map(({ v }) => v)).toEqual([
      '-12345678901234567890.123',
      1000n,
      new Date('1969-07-20'),
      Buffer.from('hi'),
    ]);
  });

  test("DuckDB's filters find a NaN that we wrote", async () => {
    const dir = newFolder();
    await context()
      .parallelize([{ x: 1 }, { x: Number.NaN }, { x: 2 }], 1)
      .saveAsParquet(dir);
    expect(await query(`FROM read_parquet('${dir}/part-*') WHERE x = 'nan'::DOUBLE`)).toEqual([{ x: Number.NaN }]);
  });
});

describe.each([
  ['parquet', 'saveAsParquet', 'parquetFile'],
  ['csv', 'saveAsCsv', 'csvFile'],
  ['json', 'saveAsJsonLines', 'jsonLines'],
])('folders and single files of %s', (format, save, read) => {
  const places = ['a b/c', 'x=é%+', null];
  const sales = Array.from({ length: 60 }, (_, id) => ({ id, year: 2024 + (id % 2), place: places[id % 3] }));
  const select = (path) =>
    query(`SELECT id::INT AS id, year::INT AS year, place FROM read_${format}('${path}') ORDER BY id`);

  test('open in DuckDB', async () => {
    const [folder, file] = [newFolder(), newFolder()];
    await context()
      .parallelize(sales, 3)
      [save](folder, { partitionBy: ['year', 'place'] });
    await context().parallelize(sales, 3)[save](file, { singleFile: true });
    expect(await select(`${folder}/**/*.${format}*`)).toEqual(sales);
    expect(await select(file)).toEqual(sales);
  });

  test.each([{ extension: true }, { partitionBy: ['year'] }, { singleFile: true }])(
    'open without rows: %j',
    async (options) => {
      for (const empty of [context().emptyRDD(), context().parallelize([], 2)]) {
        const out = newFolder();
        await empty[save](out, options);
        const path = options.singleFile ? out : `${out}/**/*.${format}*`;
        expect(await query(`SELECT * FROM read_${format}('${path}')`)).toEqual([]);
      }
    },
  );

  // DuckDB writes no such folders of JSON.
  if (format === 'json') return;
  test('are read as DuckDB wrote them', async () => {
    const from = `SELECT i::INT AS id, 2024 + i % 2 AS year, ['a b/c', 'x=é%+', NULL][i % 3 + 1] AS place FROM range(60) t(i)`;
    const folder = await written(from, `FORMAT ${format}, PARTITION_BY (year, place)`);
    const options = format === 'csv' ? { columns: { id: 'number', year: 'number' } } : {};
    expect(
      await context()
        [read](folder, options)
        .sortBy(({ id }) => id)
        .collect(),
    ).toEqual(sales);
  });
});
