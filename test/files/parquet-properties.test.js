import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openParquet, projectionOf, readParquet, useDuckDb } from './parquet-support.js';

const duck = useDuckDb();
const fixture = (name) => fileURLToPath(new URL(`fixtures/parquet/${name}.parquet`, import.meta.url));

/** Each makes a value from `n`, a random UBIGINT. */
const signed = (n, bits) => `((${n} >> ${64 - bits})::HUGEINT - ${2n ** BigInt(bits - 1)})`;
const SCALARS = [
  (n) => `${n} % 2 = 0`,
  (n) => `${signed(n, 8)}::TINYINT`,
  (n) => `${signed(n, 32)}::INTEGER`,
  (n) => `(${n} >> 32)::UINTEGER`,
  (n) => `${signed(n, 40)}::BIGINT`,
  (n) => `${signed(n, 64)}::BIGINT`,
  (n) => n,
  (n) => `(${signed(n, 20)} / 8)::FLOAT`,
  (n) => `${signed(n, 50)} / 7`,
  (n) => `${signed(n, 20)}::DECIMAL(7,0) * 0.01`,
  (n) => `${signed(n, 48)}::DECIMAL(15,0) * 0.001`,
  (n) => `${signed(n, 48)}::DECIMAL(30,0) * 0.1`,
  (n) => `DATE '1970-01-01' + ${signed(n, 18)}::INTEGER`,
  (n) => `epoch_ms(${signed(n, 44)}::BIGINT)`,
  (n) => `epoch_ms(${signed(n, 42)}::BIGINT)::TIMESTAMP_NS`,
  (n) => `epoch_ms(${signed(n, 42)}::BIGINT)::TIMESTAMP_MS`,
  (n) => `(${n} % 100000)::VARCHAR`,
  (n) => `repeat('é😀a', (${n} % 30)::INTEGER) || ${n} % 1000`,
  (n) => `unhex(hex(${n}))`,
  (n) => `md5(${n}::VARCHAR)::UUID`,
];

/** A type makes the SQL for a value from that of a seed. */
const { type } = fc.letrec((tie) => ({
  type: fc
    .tuple(
      fc.oneof({ maxDepth: 3 }, { weight: 2, arbitrary: tie('scalar') }, tie('list'), tie('struct'), tie('map')),
      fc.constantFrom(0, 0, 1, 30, 100),
    )
    .map(
      ([make, nulls]) =>
        (n) =>
          `CASE WHEN hash(${n}, 1) % 100 >= ${nulls} THEN ${make(n)} END`,
    ),
  scalar: fc.tuple(fc.constantFrom(...SCALARS), fc.constantFrom(1, 3, 200, 2 ** 40)).map(
    ([make, distinct]) =>
      (n) =>
        make(`hash(${n} % ${distinct} + 5)`),
  ),
  list: tie('type').map((item) => (n) => {
    const name = `x${n.length}_`;
    return `list_transform(range((${n} % 4)::INTEGER), lambda ${name}: ${item(`hash(${n}, ${name})`)})`;
  }),
  struct: fc
    .array(tie('type'), { minLength: 1, maxLength: 3 })
    .map((fields) => (n) => `{${fields.map((make, i) => `f${i}: ${make(`hash(${n}, ${i + 2})`)}`)}}`),
  map: tie('scalar').map((value) => (n) => `MAP {1: ${value(n)}, 2 + (${n} % 9)::INTEGER: NULL}`),
}));

const wanted = (depth) => {
  const inner = depth === 0 ? fc.constant(true) : fc.oneof(fc.constant(true), wanted(depth - 1));
  return fc.record({ f0: inner, f1: inner, f2: inner, f3: inner, absent: inner }, { requiredKeys: [] });
};

const isPlain = (value) => value?.constructor === Object;
const mapFields = (object, f) =>
  Object.fromEntries(Object.entries(object).map(([name, each]) => [name, f(each, name)]));

function project(value, fields) {
  if (fields === true || !isPlain(value)) return value;
  const kept = Object.fromEntries(Object.entries(value).filter(([name]) => name in fields));
  return mapFields(kept, (each, name) => project(each, fields[name]));
}

/** Spells maps and bytes in one way, whoever read them. */
function plain(value) {
  if (value instanceof Map) return [...value].map(([key, each]) => ({ key, value: plain(each) }));
  if (value instanceof Uint8Array) return Buffer.from(value);
  if (Array.isArray(value)) return value.map(plain);
  return isPlain(value) ? mapFields(value, plain) : value;
}

async function expectSame(path, expected, fields) {
  const rows = await readParquet(path, { projection: projectionOf(fields) });
  expect(rows.length).toBe(expected.length);
  for (const [i, row] of rows.entries()) {
    const pair = [plain(row), plain(project(expected[i], fields))];
    if (!isDeepStrictEqual(...pair)) expect(pair[0], `row ${i}`).toStrictEqual(pair[1]);
  }
}

test('reads what DuckDB reads from the files that it writes, whole and projected', async () => {
  const file = fc.record({
    columns: fc.array(type, { minLength: 2, maxLength: 4 }),
    rows: fc.constantFrom(1, 70, 700, 4500),
    codec: fc.constantFrom('uncompressed', 'snappy', 'gzip', 'zstd', 'lz4'),
    version: fc.constantFrom('v1', 'v2'),
    groupRows: fc.constantFrom(2048, 100_000),
  });
  const holds = fc.asyncProperty(file, wanted(2), async ({ columns, rows, codec, version, groupRows }, fields) => {
    const select = `SELECT ${columns.map((make, i) => `${make(`hash(range, ${i})`)} AS f${i}`)} FROM range(${rows})`;
    const path = await duck.write(
      select,
      `COMPRESSION ${codec}, PARQUET_VERSION ${version}, ROW_GROUP_SIZE ${groupRows}`,
    );
    const expected = await duck.read(path);
    await expectSame(path, expected, true);
    await expectSame(path, expected, fields);
  });
  await fc.assert(holds, { seed: 1, numRuns: 20, endOnFailure: true });
});

test.each(['dictionaries', 'deltas'])("reads what DuckDB reads from pyarrow's small pages of %s", async (name) => {
  const expected = await duck.read(fixture(name));
  const alone = Object.keys(expected[0]).map((column) => ({ [column]: true }));
  for (const fields of [true, ...alone, { struct: {} }, { struct: { items: { a: true } }, grid: {} }]) {
    await expectSame(fixture(name), expected, fields);
  }
});

test('a damaged file gives rows or a clear error, and never wrong rows where its pages have checksums', async () => {
  const select = "SELECT range * range n, 'text ' || range % 9 s, [range, NULL] list FROM range(300)";
  const written = ['lz4', 'snappy', 'uncompressed, PARQUET_VERSION v2'].map((how) =>
    duck.write(select, `COMPRESSION ${how}`),
  );
  const files = [fixture('dictionaries'), fixture('deltas'), ...(await Promise.all(written))].map((path) =>
    readFileSync(path),
  );
  const sound = await readParquet(files[0]);
  const pagesEnd = files[0].length - 8 - files[0].readUInt32LE(files[0].length - 8);
  const damage = [fc.nat(files.length - 1), fc.nat(), fc.integer({ min: 1, max: 255 })].map((each) => fc.noBias(each));
  let errors = 0;
  const holds = fc.asyncProperty(...damage, async (which, place, mask) => {
    const bytes = Buffer.from(files[which]);
    bytes[place % bytes.length] ^= mask;
    let rows;
    try {
      rows = [...(await openParquet(bytes)).rows];
    } catch (error) {
      expect(error).toMatchObject({ code: 'BAD_INPUT', message: expect.stringContaining('data.parquet') });
      errors++;
      return;
    }
    if (which === 0 && place % bytes.length < pagesEnd) expect(isDeepStrictEqual(rows, sound)).toBe(true);
  });
  await fc.assert(holds, { seed: 1, numRuns: 150, endOnFailure: true });
  expect(errors).toBeGreaterThan(30);
});
