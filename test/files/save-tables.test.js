import { appendFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { taskContext } from 'kindling-rdd';
import { describe, expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { failure, fileOf, newFolder, watchWarnings } from './support.js';

const context = useContext({ parallelism: 2, maxAttempts: 2 });
const partsIn = (dir) =>
  readdirSync(dir)
    .filter((name) => name !== '_SUCCESS')
    .map((name) => readFileSync(join(dir, name), 'utf8'));

async function csvOf(rows, options, slices = 1) {
  const out = newFolder();
  await context().parallelize(rows, slices).saveAsCsv(out, options);
  return partsIn(out);
}

describe.each([
  ['saveAsCsv', 'csvFile'],
  ['saveAsParquet', 'parquetFile'],
])('%s', (save, open) => {
  test('infers its columns from rows that it computes once, and may overwrite its input', async () => {
    const out = newFolder();
    const log = fileOf('');
    await context()
      .parallelize([{ a: 'x' }, { a: 'y' }], 2)
      [save](out);
    const rows = context()
      [open](out)
      .map(({ a }) => {
        appendFileSync(log, '.');
        return { a: a + a };
      });
    await rows[save](out, { overwrite: true });
    expect(readFileSync(log, 'utf8')).toBe('..');
    expect(await context()[open](out).collect()).toEqual([{ a: 'xx' }, { a: 'yy' }]);
    expect(readdirSync(dirname(out))).toEqual(['out']);
  });

  test.each([
    [[{ a: 1, b: 2 }], ['a'], /field 'b' is not among/],
    [[[1, 2]], ['a'], /2 elements/],
    [[{ a: 'x' }], { a: 'number' }, /column 'a' holds 'x', not a number/],
    [[7], undefined, /an object or an array/],
    [[{}], undefined, /no columns/],
    [[{ a: new Set() }], undefined, /column 'a'/],
    [[{ a: new Date(Number.NaN) }], undefined, /column 'a'/],
    [[{ a: '\ud800' }], undefined, /surrogate/],
  ])('refuses %j under the columns %j, and leaves nothing', async (rows, columns, message) => {
    const out = newFolder();
    await expect(context().parallelize(rows)[save](out, { columns })).rejects.toMatchObject(
      failure('CANNOT_WRITE', message),
    );
    expect(readdirSync(dirname(out))).toEqual([]);
  });

  test('saves no rows', async () => {
    const out = newFolder();
    await context().parallelize([], 2)[save](out);
    expect(existsSync(join(out, '_SUCCESS'))).toBe(true);
    expect(await context()[open](out).collect()).toEqual([]);
  });
});

describe('CSV', () => {
  test('every part has the header of all rows', async () => {
    expect(await csvOf([{ a: 1 }, { b: true, a: null }], undefined, 3)).toEqual(['a,b\n', 'a,b\n1,\n', 'a,b\n,true\n']);
  });

  test('arrays, nested values and options', async () => {
    const row = [new Date(0), [1, 'x'], 2n, new URL('file:///a')];
    expect(await csvOf([row])).toEqual(['_1,_2,_3,_4\n1970-01-01T00:00:00.000Z,"[1,""x""]",2,file:///a\n']);
    const options = { columns: ['k', 'n'], delimiter: ';', header: false, bom: true };
    expect(await csvOf([['a;b', -0]], options)).toEqual(['\ufeff"a;b";-0\n']);
  });

  test('formulas are escaped, with one warning that counts each once', async () => {
    const warnings = watchWarnings();
    const values = ['=1+1', '@x', '-2+3', '+cmd', -5, '-5', '+1.5e3', 'a=b'];
    const rows = context()
      .parallelize(values, 2)
      .mapPartitions(function* (items) {
        for (const x of items) yield [x];
        if (taskContext().attempt === 0) throw new Error('once');
      });
    const out = newFolder();
    await rows.saveAsCsv(out, { columns: ['x'] });
    expect(partsIn(out)).toEqual(["x\n'=1+1\n'@x\n'-2+3\n'+cmd\n", 'x\n-5\n-5\n+1.5e3\na=b\n']);
    expect(await csvOf([{ x: '=1' }], { escapeFormulas: false })).toEqual(['x\n=1\n']);
    expect(warnings).toEqual([failure('ESCAPED_FORMULAS', / 4 value.*escapeFormulas: false/)]);
  });

  test('any strings under any names are read back', async () => {
    const out = newFolder();
    const text = fc.string({ unit: fc.constantFrom(...'a1,;|\t" \n\r\ufeff\\é', 'sep='), maxLength: 4 });
    const table = fc
      .uniqueArray(
        text.filter((name) => name.trim() !== ''),
        { minLength: 1, maxLength: 3 },
      )
      .chain((names) => fc.array(fc.record(Object.fromEntries(names.map((name) => [name, text]))), { maxLength: 5 }));
    const property = fc.asyncProperty(table, fc.constantFrom(',', ';', '\t', '|'), async (rows, delimiter) => {
      await context().parallelize(rows, 2).saveAsCsv(out, { overwrite: true, escapeFormulas: false, delimiter });
      expect(await context().csvFile(out).collect()).toEqual(rows);
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test('any typed values are read back', async () => {
    const out = newFolder();
    const values = fc.record({
      n: fc.option(
        fc.oneof(
          fc.double(),
          fc.integer().map((n) => n / 1000),
        ),
      ),
      d: fc.date({ noInvalidDate: true }),
      i: fc.bigInt(),
      b: fc.boolean(),
    });
    const rows = fc.sample(values, { seed: 2, numRuns: 1000 });
    const columns = { n: 'number', d: 'date', i: 'bigint', b: 'boolean' };
    await context().parallelize(rows).saveAsCsv(out, { columns, compression: 'gzip' });
    expect(await context().csvFile(out, { columns }).collect()).toEqual(rows);
  });
});

describe('Parquet', () => {
  test('nested rows are read back, at every split size', async () => {
    const out = newFolder();
    const { option } = fc;
    const list = (element) => option(fc.array(option(element), { maxLength: 3 }));
    const row = fc.record({
      n: option(fc.oneof(fc.double(), fc.constantFrom(0, -0))),
      zero: fc.constantFrom(0, -0, Number.NaN),
      'a.b': option(fc.constantFrom('', '\ufeffx', 'é😀')),
      big: option(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)),
      when: option(fc.date({ noInvalidDate: true })),
      bytes: option(fc.uint8Array().map((bytes) => Buffer.from(bytes))),
      grid: list(list(fc.boolean())),
      items: list(fc.record({ constructor: option(fc.integer()), tags: list(fc.string()) })),
      map: option(
        fc.array(fc.tuple(fc.integer(), list(fc.string())), { maxLength: 2 }).map((entries) => new Map(entries)),
      ),
    });
    const rows = fc.sample(row, { seed: 3, numRuns: 250 });
    await context().parallelize(rows, 2).saveAsParquet(out, { rowGroupRows: 40 });
    for (const parts of [1, 5, 40]) expect(await context().parquetFile(out, parts).collect()).toEqual(rows);
    const chosen = await context()
      .parquetFile(out, { columns: ['grid', 'n'] })
      .first();
    expect(Object.entries(chosen)).toEqual([
      ['grid', rows[0].grid],
      ['n', rows[0].n],
    ]);
  });

  test('every part has one schema, and a column one type', async () => {
    const out = newFolder();
    await context()
      .parallelize(
        [
          { a: null, s: { x: 1 } },
          { a: 2, s: { y: 'y' } },
        ],
        2,
      )
      .saveAsParquet(out);
    expect(await context().parquetFile(join(out, 'part-00000')).collect()).toEqual([{ a: null, s: { x: 1, y: null } }]);
    for (const slices of [1, 2]) {
      const mixed = context()
        .parallelize([{ a: [1] }, { a: ['x'] }], slices)
        .saveAsParquet(newFolder());
      await expect(mixed).rejects.toMatchObject(failure('CANNOT_WRITE', /column 'a\[\]'.*one type/));
    }
  });

  test('a change to any byte gives rows or an error, and no endless loop', async () => {
    const out = newFolder();
    const rows = [1, 2, 3, 4].map((i) => ({ a: i, list: [{ s: `x${i % 2}` }] }));
    await context().parallelize(rows, 1).saveAsParquet(out, { compression: 'none' });
    const bytes = readFileSync(join(out, 'part-00000'));
    const path = fileOf('');
    for (let at = 0; at < bytes.length; at++) {
      writeFileSync(
        path,
        bytes.map((byte, i) => (i === at ? byte ^ 0xff : byte)),
      );
      const outcome = await context()
        .parquetFile(path, 1)
        .collect()
        .then(
          () => 'rows',
          ({ code }) => code,
        );
      expect(['rows', 'BAD_INPUT'], `at ${at}`).toContain(outcome);
    }
  });

  test('a missing column, a cut-off file and another format are named', async () => {
    const out = newFolder();
    await context()
      .parallelize([{ a: 1 }], 1)
      .saveAsParquet(out);
    const refusal = (path, options) =>
      context()
        .parquetFile(path, options)
        .count()
        .catch((error) => error);
    expect(await refusal(out, { columns: ['b'] })).toMatchObject(failure('BAD_INPUT', /no column 'b'/));
    const bytes = readFileSync(join(out, 'part-00000'));
    for (const length of [0, 3, bytes.length - 1]) {
      expect(await refusal(fileOf(bytes.subarray(0, length)))).toMatchObject(failure('BAD_INPUT', /cut short/));
    }
    expect(await refusal(fileOf('a,b\n1,2\n3,4\n'))).toMatchObject(failure('BAD_INPUT', /no Parquet file/));
  });
});
