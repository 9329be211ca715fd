import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { rowText } from '../../dist/core/src/rows/row-text.js';
import { appendDate, appendNumber } from '../../dist/formats/src/io/append-numbers.js';
import { ByteBuffer } from '../../dist/formats/src/io/byte-buffer.js';
import { useContext } from '../support/contexts.js';
import { columnOf, written } from './batches.js';
import { failure, newFolder, watchWarnings } from './support.js';

const context = useContext({ parallelism: 2 });
const sometimes = (usual, rare, weight) => fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });

const PIECES = [...'aa1,;|\t" \n\r\\=-@\x1a\x7fé語😀\xa0\u1680\u2028\u3000\ufeff＝', 'sep=', 'x'.repeat(170)];
const text = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 3 });
const decimal = fc
  .tuple(fc.maxSafeInteger(), fc.nat(16), fc.nat(9))
  .map(([n, digits, scale]) => (n % 10 ** digits) / 10 ** scale);
const finite = fc.oneof(decimal, fc.double({ noNaN: true, noDefaultInfinity: true }), fc.constantFrom(0, -0));
const date = fc.oneof(
  fc.date({ noInvalidDate: true }),
  fc.date({ noInvalidDate: true, min: new Date('-000002-01-01'), max: new Date('+010002-01-01') }),
);
const bigint = sometimes(fc.maxSafeInteger().map(BigInt), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), 30);
const SCALARS = [text, text, fc.constant('same'), fc.integer(), finite, date, bigint, fc.boolean()];
const ODD = fc.constantFrom(Number.NaN, Infinity, '\ud800', new Date(Number.NaN), 2n ** 64n, [1], new Set(), 'x', 1);
const NAMES = ['a', 'b', '7', '=c', 'd;"é', 'toString'];
const recordOf = (entries) => fc.record(Object.fromEntries(entries), { noNullPrototype: true });
const fieldsOf = (type) =>
  fc.uniqueArray(fc.tuple(fc.constantFrom(...NAMES), type), { minLength: 1, maxLength: 4, selector: ([name]) => name });

test('numbers and dates are printed as JavaScript prints them', () => {
  const printed = (append, value) => {
    const out = new ByteBuffer();
    append(out, value);
    return out.content.toString();
  };
  const edges = [
    1e-6,
    1e-7,
    5e-7,
    999_999_999.999_999,
    0.999_999_999_999_999_9,
    1e9,
    2 ** 53 - 1,
    2 ** 53,
    1e21,
    Number.NaN,
    -Infinity,
  ];
  const numbers = [...edges, ...fc.sample(finite, { seed: 1, numRuns: 10_000 })];
  expect(numbers.filter((n) => printed(appendNumber, n) !== (Object.is(n, -0) ? '-0' : String(n)))).toEqual([]);
  const newYears = ['0000', '1900', '1970', '2000', '2100', '+010000'].map((year) => Date.parse(`${year}-01-01`));
  const days = newYears.flatMap((time) => Array.from({ length: 800 }, (_, i) => time + (i - 400) * 86_400_000));
  const times = [...days, ...days.map((time) => time - 1), ...fc.sample(date, { seed: 1, numRuns: 3000 }).map(Number)];
  expect(times.filter((time) => printed(appendDate, time) !== new Date(time).toISOString())).toEqual([]);
});

/** The text of a part and its formulas, by the rules in their simplest form. */
function simpleCsv(rows, names, { delimiter, escapeFormulas, header, bom }) {
  const formulas = [];
  const field = (value, isLone) => {
    if (typeof value === 'number' || value instanceof Date) {
      const digits = value instanceof Date ? value.toISOString() : rowText(value);
      return /[\w.:+-]/.test(delimiter) ? `"${digits}"` : digits;
    }
    let cell = rowText(value ?? '');
    const isNumber = /^\s*[-+]?(\d[\d.,]*|[.,]\d+)(e[-+]?\d+)?%?\s*$/i.test(cell);
    if (escapeFormulas && /^([\t\r]|\s*[-=+@＝＋－＠])/.test(cell) && !isNumber)
      cell = `'${formulas[formulas.push(cell) - 1]}`;
    const isOdd = /["\r\n]/.test(cell) || cell !== cell.trim() || cell === '\x1a' || cell.includes(delimiter);
    return isOdd || (isLone && /[,;|\t]|^sep=/.test(cell)) ? `"${cell.replaceAll('"', '""')}"` : cell;
  };
  const valuesOf = (row) =>
    names.map((name, i) => (Array.isArray(row) ? row[i] : new Map(Object.entries(row)).get(name)));
  const lines = [
    ...(header && names.length > 0 ? [names.map((name) => field(name, true))] : []),
    ...rows.map((row) => valuesOf(row).map((value) => field(value, names.length === 1))),
  ].map((fields) => `${fields.join('') === '' ? '""' : ''}${fields.join(delimiter)}\n`);
  return { content: (bom ? '\ufeff' : '') + lines.join(''), formulas };
}

const csvOptions = fc.record({
  delimiter: fc.constantFrom(',', ',', ';', '\t', '-'),
  escapeFormulas: fc.boolean(),
  header: fc.boolean(),
  bom: fc.boolean(),
});

describe('a batch is written as its rows are', () => {
  const scalar = fc
    .tuple(fc.constantFrom(...SCALARS), fc.nat(11))
    .map(
      ([type, n]) =>
        [
          fc.option(type),
          fc.option(type),
          fc.option(type, { nil: undefined }),
          sometimes(type, ODD, 20),
          fc.constant(null),
        ][n] ?? type,
    );
  const group = (field) =>
    fc.oneof(
      fieldsOf(field).map(recordOf),
      fc.array(field, { minLength: 1, maxLength: 3 }).map((types) => fc.tuple(...types)),
    );
  const batch = sometimes(group(sometimes(scalar, group(scalar), 6)), scalar, 5).chain((row) =>
    fc.array(row, { minLength: 20, maxLength: 24 }),
  );
  const tables = fc.sample(fc.tuple(batch, sometimes(fc.constant([]), batch, 4)), { seed: 4, numRuns: 250 });
  const options = fc.sample(csvOptions, { seed: 5, numRuns: tables.length });
  const KINDS = ['string', 'number', 'date', 'bigint', 'boolean'];

  /** No columns, the names of the first row, or those with types that mostly fit. */
  function columnsFor([row], variant, numberKind) {
    if (variant > 1 || Object.keys(row ?? {}).length === 0) return undefined;
    const kindOf = (value) =>
      KINDS.find((kind) => kind === (value instanceof Date ? 'date' : typeof value)) ?? 'string';
    const typeOf = (value) => (variant === 0 ? 'unknown' : Number.isInteger(value) ? numberKind : kindOf(value));
    return Object.entries(row).map(([name, value]) => [name, { kind: typeOf(value) }]);
  }

  const asLines = (line) => (rows) => rows.map((row) => `${line(row)}\n`).join('');
  test.each([
    ['text', () => ({}), asLines(rowText)],
    ['jsonLines', () => ({}), asLines((row) => (typeof row === 'string' ? JSON.stringify(row) : rowText(row)))],
    [
      'csv',
      (rows, i) => ({ ...options[i], columns: columnsFor(rows, i % 4, 'number') }),
      (rows, names, format) => simpleCsv(rows, names, format).content,
    ],
    ['parquet', (rows, i) => ({ rowGroupRows: i % 3 ? 100 : 11, columns: columnsFor(rows, i % 4, 'int32') })],
  ])('as %s', async (type, settingsFor, simpleText) => {
    let seed = 1;
    const pick = (n) => (seed = (seed * 48_271) % 2_147_483_647) % n;
    let batches = 0;
    for (const [i, [first, late]] of tables.entries()) {
      const format = { type, compression: 'none', ...settingsFor(first, i) };
      const rows = [...first, ...late];
      const byRows = await written(format, (sink) => rows.map((row) => sink.add(row)));
      const addBatch = (sink, some) =>
        sink.tryAddBatch({ rows: columnOf([some[0], ...some], pick), from: 1, to: some.length + 1 });
      const byBatches = await written(
        format,
        (sink) => [first, late].map((some) => addBatch(sink, some)),
        () => batches++,
      );
      expect(byBatches, `table ${i}`).toEqual(byRows);
      if (simpleText === undefined || byRows.error || (type === 'csv' && late.length > 0)) continue;
      const names = (format.columns ?? byRows.columns)?.map(([name]) => name);
      expect(Buffer.from(byRows.bytes, 'latin1').toString(), `table ${i}`).toBe(simpleText(rows, names, format));
    }
    expect(batches).toBeGreaterThan(60);
  });

  test('with row groups that end at the same wide row', async () => {
    const rows = Array(20).fill({ text: 'x'.repeat(1 << 20) });
    const format = { type: 'parquet', compression: 'snappy', rowGroupRows: 100 };
    const batch = { rows: columnOf(rows, (n) => n - 1), from: 0, to: rows.length };
    const byRows = await written(format, (sink) => rows.map((row) => sink.add(row)));
    expect(await written(format, (sink) => sink.tryAddBatch(batch))).toEqual(byRows);
  });
});

test("a Date's own toJSON is honoured", async () => {
  const { toJSON } = Date.prototype;
  onTestFinished(() => void Object.assign(Date.prototype, { toJSON }));
  Object.assign(Date.prototype, { toJSON: () => 'day' });
  const batch = { rows: columnOf(Array(9).fill(new Date(0)), (n) => n - 1), from: 0, to: 9 };
  expect((await written({ type: 'jsonLines' }, (sink) => sink.tryAddBatch(batch))).bytes).toBe('"day"\n'.repeat(9));
});

const partitionsOf = (row) => fc.array(fc.array(row, { maxLength: 6 }), { minLength: 1, maxLength: 3 });
const rddOf = (partitions) =>
  context()
    .parallelize(partitions, partitions.length)
    .flatMap((rows) => [...rows]);
const partsIn = (dir) =>
  readdirSync(dir)
    .filter((name) => name !== '_SUCCESS')
    .map((name) => join(dir, name));
const sparse = (entries) => fc.shuffledSubarray(entries).chain(recordOf);

test('CSV whose columns change late, or differ between partitions', async () => {
  const out = newFolder();
  const warnings = watchWarnings();
  const value = fc.option(fc.oneof(...SCALARS));
  const table = fieldsOf(fc.constant(value)).chain((entries) => partitionsOf(sparse(entries)));
  const property = fc.asyncProperty(table, csvOptions, fc.boolean(), async (partitions, options, isGzipped) => {
    const names = [...new Set(partitions.flat().flatMap(Object.keys))];
    fc.pre(names.length > 0);
    await rddOf(partitions).saveAsCsv(out, { ...options, overwrite: true, compression: isGzipped ? 'gzip' : 'none' });
    const expected = partitions.map((rows) => simpleCsv(rows, names, options));
    const contents = partsIn(out).map((path) =>
      String(isGzipped ? gunzipSync(readFileSync(path)) : readFileSync(path)),
    );
    expect(contents).toEqual(expected.map(({ content }) => content));
    const { length } = expected.flatMap(({ formulas }) => formulas);
    expect(warnings.splice(0)).toEqual(length > 0 ? [failure('ESCAPED_FORMULAS', ` ${length} value`)] : []);
  });
  await fc.assert(property, { seed: 6, numRuns: 80 });
});

test('CSV is repaired across many chunks, and its warning names the first formula of the final order', async () => {
  const out = newFolder();
  const warnings = watchWarnings();
  const rows = Array.from({ length: 3000 }, (_, i) => ({ b: '=b', a: `=a"\n,${'é'.repeat(i === 9 ? 1e5 : i % 50)}` }));
  const partitions = [[{ a: 1 }], [...rows, { c: 2 }]];
  await rddOf(partitions).saveAsCsv(out);
  const { content } = simpleCsv(partitions[1], ['a', 'b', 'c'], { delimiter: ',', escapeFormulas: true, header: true });
  expect(readFileSync(partsIn(out)[1], 'utf8') === content).toBe(true);
  expect(warnings).toEqual([failure('ESCAPED_FORMULAS', /6,000 value.* such as '=a/)]);
});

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
      const error = await rddOf(partitions)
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
