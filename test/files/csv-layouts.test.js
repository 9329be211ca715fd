import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { useContextPair } from '../optimizer/support.js';
import { failure, fileOf, newFolder, watchWarnings } from './support.js';

const pair = useContextPair();
const read = (content, options) => pair.optimized.csvFile(fileOf(content), options).collect();

describe('one column', () => {
  test.each([
    ['title', ['Home | Acme', 'About | Acme', 'Jobs | Acme']],
    ['title', ['Home | Shop', 'About | Us']],
    ['Page title', ['Home', 'About|Us', 'Jobs|Now', 'Blog|New'], 'ONE_COLUMN'],
    ['genres', ['Action|Comedy', 'Drama|Crime', 'Comedy']],
    ['tags', ['red;blue', 'green;pink'], 'ONE_COLUMN'],
    ['to', ['a@x.org;b@x.org', 'c@x.org;d@x.org']],
    ['Sent to', ['Ann; Bob', 'Cy; Di'], 'ONE_COLUMN'],
  ])('%s keeps the delimiters in its values', async (name, values, warning) => {
    const warnings = watchWarnings();
    const rows = values.map((value) => ({ [name]: value }));
    expect(await read(`${name}\n${values.join('\n')}\n`)).toEqual(rows);
    expect(await read(values.join('\n'), { header: [name] })).toEqual(rows);
    expect(await read(values.join('\n'), { header: false, columns: { [name]: 'string' } })).toEqual(rows);
    expect(warnings.map(({ code }) => code)).toEqual(warning ? [warning] : []);
  });

  test('may start with an empty row', async () => {
    const rows = await read('title\n\nHome | Acme\nJobs | Acme\n', { emptyRows: 'keep' });
    expect(rows.map(({ title }) => title)).toEqual(['', 'Home | Acme', 'Jobs | Acme']);
  });

  test.each([
    ['Stock\na|b\nx|1\n', {}],
    ['Stock\na;b\nx;Oslo\n', {}],
    ['Stock\na|b\nx|y\n', { skipLines: 1 }],
    ['Stock\n\na|b\nx|y\n', {}],
    ['Stock\na\tb\nx\ty\n', {}],
    ['Stock of March\na;b\nx;y\n', {}],
    ['Stock\na|b\nx|y\n', { delimiter: '|' }],
    ['Stock\na|b\nx|y\n', { columns: { b: 'string' } }],
  ])('%j is still a title above a table', async (text, options) => {
    watchWarnings();
    expect(await read(text, options)).toMatchObject([{ a: 'x' }]);
  });
});

describe("emptyRows: 'keep'", () => {
  test.each([
    ['a,b\n,\n1,2\n\n , \n,', {}, ['/', '1/2', ' / ', '/']],
    ['a\tb\r\n\t\r\n\r\n1\t2\r\n', {}, ['/', '1/2']],
    ['\na\n\n1\n\n\x1a', { columns: { a: 'number' } }, [null, 1, null].map(String)],
    [';\n1;2\n', { header: false }, ['/', '1/2']],
    [',\n,\n', { header: ['a', 'b'] }, ['/', '/']],
    ['\n\nx\n', { header: ['a'] }, ['', '', 'x']],
  ])('reads %j', async (text, options, expected) => {
    for (const [content, minPartitions] of [
      [text, 1],
      [text, 20],
      [gzipSync(text), 1],
    ]) {
      const rows = await read(content, { emptyRows: 'keep', minPartitions, ...options });
      expect(rows.map((row) => Object.values(row).map(String).join('/'))).toEqual(expected);
    }
  });

  test.each([[{ a: null }], [{ a: null, b: null }]])('is not needed for a saved %j', async (row) => {
    const out = newFolder();
    const rows = [row, { ...row, a: 1 }, row];
    await pair.plain.parallelize(rows, 2).saveAsCsv(out);
    const columns = Object.fromEntries(Object.keys(row).map((name) => [name, 'number']));
    for (const emptyRows of ['skip', 'keep']) {
      expect(await pair.plain.csvFile(out, { columns, emptyRows }).collect()).toEqual(rows);
    }
  });
});

test('a saved column whose name is a space is no padding', async () => {
  const [out, rows] = [
    newFolder(),
    [
      { a: 'x', ' ': 'y' },
      { a: 'v', ' ': 'w' },
    ],
  ];
  await pair.plain.parallelize(rows, 1).saveAsCsv(out);
  expect(await pair.plain.csvFile(out).collect()).toEqual(rows);
});

test.each([
  ['25/03/2025', '04/14/2025', /has its month first/],
  ['03/25/2025', '14/04/2025', /has its day first/],
  ['01.02.2025', '04.14.2025', /has its month first/],
])('after a megabyte of %s, the date %s is an error that is never skipped', async (early, late, message) => {
  const path = fileOf(`note,day\n${`${'x'.repeat(1000)},${early}\n`.repeat(1200)}y,${late}\n`);
  const rows = pair.optimized.csvFile(path, { columns: { day: 'date' }, badRows: 'skip' });
  await expect(rows.count()).rejects.toMatchObject(failure('BAD_INPUT', message));
});

test.each([
  ['"x","y"\n"1",5,6\n"2",7,8\n', ['index', 'x', 'y']],
  ['"x"\n"Mazda",5\n"Fiat",7\n', ['index', 'x']],
])('the header of %j lacks a name for the index, and the advice reads it', async (text, header) => {
  const { message } = await read(text).catch((error) => error);
  expect(message).toContain(`{ header: ['${header.join("', '")}'], skipLines: 1 }`);
  expect(message).not.toContain('badRows');
  expect((await read(text, { header, skipLines: 1 })).map(({ x }) => x)).toEqual(['5', '7']);
});
