import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { appendDate, appendNumber } from '../../dist/columns/src/bytes/append-numbers.js';
import { ByteBuffer } from '../../dist/columns/src/bytes/byte-buffer.js';
import { jsonText, numberText, rowText } from '../../dist/core/src/rows/row-text.js';
import { useContext } from '../support/contexts.js';
import { columnOf, written } from './batches.js';
import { failure, newFolder, watchWarnings } from './support.js';
import {
  date,
  fieldsOf,
  finite,
  ODD,
  partitionsOf,
  partsIn,
  rddOf,
  recordOf,
  SCALARS,
  sometimes,
  sparse,
} from './tables.js';

const context = useContext({ parallelism: 2 });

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
  expect(numbers.filter((n) => printed(appendNumber, n) !== numberText(n))).toEqual([]);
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
      const digits = value instanceof Date ? value.toISOString() : numberText(value);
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
    ['jsonLines', () => ({}), asLines((row) => jsonText(row, undefined, row, 0))],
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

test('CSV whose columns change late, or differ between partitions', async () => {
  const out = newFolder();
  const warnings = watchWarnings();
  const value = fc.option(fc.oneof(...SCALARS));
  const table = fieldsOf(fc.constant(value)).chain((entries) => partitionsOf(sparse(entries)));
  const property = fc.asyncProperty(table, csvOptions, fc.boolean(), async (partitions, options, isGzipped) => {
    const names = [...new Set(partitions.flat().flatMap(Object.keys))];
    fc.pre(names.length > 0);
    await rddOf(context(), partitions).saveAsCsv(out, {
      ...options,
      overwrite: true,
      compression: isGzipped ? 'gzip' : 'none',
    });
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
  await rddOf(context(), partitions).saveAsCsv(out);
  const { content } = simpleCsv(partitions[1], ['a', 'b', 'c'], { delimiter: ',', escapeFormulas: true, header: true });
  expect(readFileSync(partsIn(out)[1], 'utf8') === content).toBe(true);
  expect(warnings).toEqual([failure('ESCAPED_FORMULAS', /6,000 value.* such as '=a/)]);
});
