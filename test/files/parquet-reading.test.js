import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Column } from '../../dist/columns/src/batches/column.js';
import { openParquet, projectionOf, readParquet, useDuckDb } from './parquet-support.js';

const duck = useDuckDb();

/** The classes of a column and of those that it is made of. */
function layoutOf(column) {
  const parts =
    column.fields ??
    [column.values, column.times, column.numbers, column.items].filter((part) => part instanceof Column);
  return column.constructor.name.replace('Column', '') + (parts.length > 0 ? `(${parts.map(layoutOf)})` : '');
}

describe('batches', () => {
  const layouts = async (path) => Array.from((await openParquet(path)).batches, ({ rows }) => layoutOf(rows));

  test('are typed columns', async () => {
    const values = "1, 2::BIGINT, 0.5, DATE '2020-01-01', true, 'a', range::VARCHAR, [1], {a: 1}";
    expect(await layouts(await duck.write(`SELECT ${values} FROM range(100)`))).toEqual([
      'Record(Int32,BigInt(Float64),Float64,Date(Float64),Boolean,Dictionary,Utf8,List(Int32),Record(Int32))',
    ]);
  });

  test('stay nullable, and without a dictionary, once they had to be', async () => {
    const select = "SELECT nullif(range, 3000)::INTEGER, if(range // 2048 = 1, range::VARCHAR, 'a') FROM range(6144)";
    const path = await duck.write(select, 'ROW_GROUP_SIZE 2048');
    const later = 'Record(Nullable(Int32),Utf8)';
    expect(await layouts(path)).toEqual(['Record(Int32,Dictionary)', later, later]);
    expect(await readParquet(path)).toEqual(await duck.read(path));
  });

  test('give a new value each time', async () => {
    const path = await duck.write(`SELECT '{"a":1}'::JSON j, 'x'::BLOB b FROM range(50)`);
    const { rows } = (await openParquet(path)).batches.next().value;
    const first = rows.at(0);
    first.j.a = first.b[0] = 0;
    for (const row of [0, 1]) expect(rows.at(row)).toEqual({ j: { a: 1 }, b: Buffer.from('x') });
  });
});

describe('only what is needed is read from the file:', () => {
  const bytes = readFileSync(new URL('fixtures/parquet/dictionaries.parquet', import.meta.url));
  const FIXED_BYTES = 1024 + 8 + bytes.readUInt32LE(bytes.length - 8);

  test('the first pages for the first row', async () => {
    const [some, all] = await Promise.all([0, 1].map(() => openParquet(bytes, { columns: ['long'], version: 'same' })));
    expect(Array.from(all.rows)).toHaveLength(300);
    some.rows.next();
    expect(some.bytesRead - 1024).toBeLessThan((all.bytesRead - FIXED_BYTES) / 3);
  });

  test('no page for rows without fields, and the footer once for each version', async () => {
    const options = { projection: projectionOf({ absent: true }), timestamps: 'bigint' };
    for (const [version, length] of [
      ['a', FIXED_BYTES],
      ['a', 1024],
      ['b', FIXED_BYTES],
    ]) {
      const opened = await openParquet(bytes, { ...options, version });
      expect([...opened.rows]).toEqual(Array(300).fill({}));
      expect(opened.bytesRead).toBe(length);
    }
  });

  test('the option columns keeps its order and its check', async () => {
    const projection = projectionOf({ flag: true, id: true, int: true });
    const [row] = await readParquet(bytes, { columns: ['id', 'text', 'flag'], projection });
    expect(Object.keys(row)).toEqual(['id', 'flag']);
    await expect(readParquet(bytes, { columns: ['id', 'nope'], projection })).rejects.toThrow(/no column .nope/);
  });
});

describe('at their row come', () => {
  /** Row 5 of 3,000 has the odd value. The others repeat, or with `range` in them do not. */
  const fileWith = (odd, usual) =>
    duck.write(`SELECT range::INTEGER id, if(range = 5, ${odd}, ${usual}) x FROM range(3000)`);
  const TIME = "TIMESTAMP '2020-01-01 00:00:00.000001'";

  test.each([
    ["'infinity'::DATE", "DATE '2020-01-01'", /beyond those of a Date/],
    ["'infinity'::TIMESTAMP", 'epoch_ms(range)', /beyond those of a Date/],
    ['[NULL, 1234567890123456.78]', '[1, NULL, range]::DECIMAL(18,2)[]', /too many digits/],
    ['{d: 12345678901234567890.1}', 'NULL', /too many digits/],
    ['12345678901234567890.1::VARIANT', 'range::VARIANT', /too many digits/],
  ])('errors, as for %s', async (odd, usual, message) => {
    const path = await fileWith(odd, usual);
    const { rows } = await openParquet(path);
    for (let id = 0; id < 5; id++) expect(rows.next().value.id).toBe(id);
    expect(() => rows.next()).toThrow(message);
    expect(await readParquet(path, { projection: projectionOf({ id: true }) })).toHaveLength(3000);
  });

  test.each([
    [TIME, 'epoch_ms(0)'],
    [`{t: ${TIME}}`, '{t: epoch_ms(range)}'],
    [`[[NULL], [${TIME}]]`, 'if(range = 1, [], [[epoch_ms(range), NULL], NULL])'],
    [`${TIME}::VARIANT`, "'a'::VARIANT"],
  ])('warnings, read or not, as for %s', async (odd, usual) => {
    const path = await fileWith(odd, usual);
    for (const fields of [true, { id: true }, { x: {} }, {}]) {
      const { rows, report } = await openParquet(path, { projection: projectionOf(fields) });
      for (let row = 0; row < 5; row++) rows.next();
      expect(report.warnings()).toEqual([]);
      rows.next();
      expect(report.warnings()).toMatchObject([{ code: 'ROUNDED_TIMESTAMPS' }]);
      expect([...rows]).toHaveLength(2994);
    }
  });
});

test('long decimals are read if a number holds them', async () => {
  const path = await duck.write('FROM (VALUES (1e20::DECIMAL(30,2)), (-0.05), (-1234567890123456)) t(d)');
  expect(await readParquet(path)).toEqual([{ d: 1e20 }, { d: -0.05 }, { d: -1234567890123456 }]);
});

test.each(['v1', 'v2'])('a character that is split between two strings is refused (%s)', async (version) => {
  const options = `COMPRESSION uncompressed, PARQUET_VERSION ${version}`;
  const bytes = readFileSync(await duck.write("FROM (VALUES ('aaa<'), ('>bbb')) t(s)", options));
  bytes[bytes.indexOf('aaa<') + 3] = 0xc3;
  bytes[bytes.indexOf('>bbb')] = 0xa9;
  await expect(readParquet(bytes)).rejects.toThrow(/not valid UTF-8/);
});

describe('row groups', () => {
  /** Three of them. Gives the numbers of those that are read. */
  async function groupsRead(value, range, options) {
    const path = await duck.write(
      `SELECT (range // 2048)::INTEGER g, ${value} x FROM range(6144)`,
      'ROW_GROUP_SIZE 2048',
    );
    const rows = await readParquet(path, {
      ranges: [{ name: 'x', ...range }],
      projection: projectionOf({ g: true }),
      ...options,
    });
    return [...new Set(rows.map(({ g }) => g))];
  }

  test.each([
    ['range::INTEGER', (n) => n],
    ['range - 3000', (n) => n - 3000],
    ['(range * 600000)::UINTEGER', (n) => n * 600_000],
    ['range::UBIGINT * 2251799813685248', (n) => n * 2 ** 51],
    ['range::DOUBLE', (n) => n],
    ['(range - 3000)::DECIMAL(9,0) * 0.01', (n) => (n - 3000) / 100],
    ['(range - 3000)::DECIMAL(30,0) * 0.1', (n) => (n - 3000) / 10],
    ["DATE '1970-01-01' + range::INTEGER", (n) => n * 86_400_000],
    ['make_timestamp(range * 1000 + 999)', (n) => n],
  ])('are skipped if all of %s is outside a range', async (value, at) => {
    expect(await groupsRead(value, { least: at(2048), most: at(4095), dropsNaN: true })).toEqual([1]);
    expect(await groupsRead(value, { least: at(2047), most: at(4096), dropsNaN: true })).toEqual([0, 1, 2]);
  });

  test.each([
    ['nulls', 'nullif(range, 7)', [0]],
    ['floats, which may be NaN', 'range::DOUBLE', [0, 1, 2]],
    ['strings', 'range::VARCHAR', [0, 1, 2]],
    ['lists', '[range]', [0, 1, 2]],
    ['decimals that become strings', 'range::DECIMAL(9,1)', [0, 1, 2], { decimals: 'string' }],
    ['a column that the rows lack', 'range', [0, 1, 2], { columns: ['g'] }],
  ])('are not skipped for %s', async (_, value, groups, options) => {
    expect(await groupsRead(value, { least: 1e6, most: Infinity }, options)).toEqual(groups);
  });

  test('that are skipped still give their warnings', async () => {
    const path = await duck.write('SELECT range x, make_timestamp(if(range = 5000, 1, 0)) t FROM range(6000)');
    const { rows, report } = await openParquet(path, { ranges: [{ name: 'x', least: -2, most: -1 }] });
    expect([...rows]).toEqual([]);
    expect(report.warnings()).toMatchObject([{ code: 'ROUNDED_TIMESTAMPS' }]);
  });
});
