import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, test } from 'vitest';
import { outcomeOf, useContextPair } from '../optimizer/support.js';
import { scratchFolder } from '../support/scratch.js';
import { failure, newFolder, watchWarnings } from './support.js';

const pair = useContextPair();
const filesIn = (dir) =>
  readdirSync(dir, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(dir, join(entry.parentPath, entry.name)).replaceAll('\\', '/'))
    .sort();
const foldersOf = (names) => scratchFolder(Object.fromEntries(names.map((name) => [`${name}/a`, '{}'])));
const byId = (rows) => rows.sort((a, b) => a.id - b.id);

describe('reading', () => {
  test.each([
    [
      ['-1.5', '10', '2.0', '__HIVE_DEFAULT_PARTITION__'],
      [-1.5, 10, 2, null],
    ],
    [
      ['03', '11'],
      ['03', '11'],
    ],
    [
      ['1.1', '1.10'],
      ['1.1', '1.10'],
    ],
    [
      ['1', '9007199254740993'],
      [1n, 9007199254740993n],
    ],
    [
      ['NULL', 'false', 'true'],
      [null, false, true],
    ],
    [
      ['', '100%', 'a%2Fb%C3%A9', 'x=y'],
      ['', '100%', 'a/bé', 'x=y'],
    ],
  ])('folders with %j', async (texts, values) => {
    const rows = await pair.optimized.jsonLines(foldersOf(texts.map((text) => `k=${text}`))).collect();
    expect(new Set(rows.map(({ k }) => k))).toEqual(new Set(values));
  });

  test('types can be given, and a folder replaces a field of its name', async () => {
    const sc = pair.optimized;
    const dir = scratchFolder({ 'day=2025-01-31/_m=03/a': '{"day":1,"v":2}\n{"v":3}' });
    const rows = await sc.jsonLines(dir, { folderColumns: { day: 'date', _m: 'number' } }).collect();
    expect(rows).toEqual([2, 3].map((v) => ({ day: new Date('2025-01-31'), v, _m: 3 })));
    const csv = scratchFolder({ 'y=1/m=2/a.csv': 'v,w\n3,4' });
    expect(await sc.csvFile(csv, { columns: { y: 'number' } }).collect()).toEqual([{ v: '3', w: '4', y: 1, m: '2' }]);
  });

  test.each([
    [{ 'a=1/x': '{}', 'b=1/x': '{}' }, {}, 'BAD_INPUT', /\[ 'a' \].*\[ 'b' \]/],
    [{ 'a=1/x': '{}', x: '{}' }, {}, 'BAD_INPUT', /folder columns/],
    [{ 'a=1/a=2/x': '{}' }, {}, 'BAD_INPUT', /two of its folders/],
    [{ 'a=1/x': '{}\n[1]' }, {}, 'BAD_INPUT', /\[ 1 \] is no object/],
    [{ 'a=2025-02-30/x': '{}' }, { folderColumns: { a: 'date' } }, 'BAD_INPUT', /'2025-02-30' as a date/],
    [{ 'a=1/x': '{}' }, { folderColumns: { b: 'date' } }, 'BAD_ARGUMENT', /'b' in folderColumns/],
  ])('%j is refused', async (tree, options, code, message) => {
    for (const sc of [pair.plain, pair.optimized])
      await expect(sc.jsonLines(scratchFolder(tree), options).count()).rejects.toMatchObject(failure(code, message));
  });

  test('a glob gives no columns, and warns', async () => {
    const [sc, warnings] = [pair.plain, watchWarnings()];
    const dir = foldersOf(['y=1', 'y=2']);
    await sc.jsonLines(join(dir, 'y=1')).collect();
    await sc.jsonLines(join(dir, '**'), { withPath: true }).collect();
    expect(warnings).toEqual([]);
    expect(await sc.jsonLines(join(dir, '**')).collect()).toEqual([{}, {}]);
    await sc.jsonLines([join(dir, 'y=1'), join(dir, 'y=2')]).collect();
    await sc.textFile(dir).collect();
    expect(warnings.map(({ code }) => code)).toEqual(Array(3).fill('IGNORED_FOLDER_COLUMNS'));
  });

  test('withPath pairs each row with its file, and unread fields are left out', async () => {
    const dir = scratchFolder({ a: '{"v":1,"w":0}\n{"v":2,"w":0}', b: '{"v":4,"w":0}' });
    const sums = pair.optimized
      .jsonLines(dir, { withPath: true })
      .mapValues((row) => row.v)
      .reduceByKey((a, b) => a + b);
    expect(sums.explain()).toContain('reads only v');
    const before = pair.counts.compiledRows;
    expect((await sums.collect()).sort()).toEqual([
      [join(dir, 'a'), 3],
      [join(dir, 'b'), 4],
    ]);
    expect(pair.counts.compiledRows).toBeGreaterThan(before);
  });
});

describe('folders that a filter rules out', () => {
  const lines = '{"v":1,"o":{"x":1}}\n{"v":7,"o":null}\n';
  const tree = { 'year=2024/land=de/a': lines, 'year=2025/land=fr/a': lines, 'year=2026/land=fi/a': lines };
  const [lands, years, limits] = [new Set(['fr']), [2025, 2026], { from: 2025 }];
  const isRecent = (row) => row.year > 2024;
  const read = (sc, dir, options) => sc.jsonLines(dir, options);

  test.each(
    [
      (row) => row.year === 2025,
      (row) => row.land !== 'de' && row.v > 5,
      ({ v, year }) => v > 5 && year >= limits.from,
      (row) => row.land === 'fr' || row.land.startsWith('fi'),
      (row) => lands.has(row.land),
      (row) => years.includes(row?.year) && row.o !== null,
      (row) => !['de'].includes(row.land),
      (row) => isRecent(row),
      (row) => {
        if (row.v < 0) return false;
        return Number(row.year) % 2 === 1;
      },
    ].map((f) => [String(f), f]),
  )('are not opened for %s', async (_, f) => {
    const dir = scratchFolder(tree);
    const expected = await read(pair.plain, dir).filter(f).glom().collect();
    expect(expected.flat().length).toBeGreaterThan(0);
    writeFileSync(join(dir, 'year=2024/land=de/a'), '!'.repeat(lines.length));
    expect(await read(pair.optimized, dir).filter(f).glom().collect()).toEqual(expected);
  });

  test('leave the bounds after them to rule out row groups', async () => {
    const [sc, out] = [pair.optimized, newFolder()];
    const rows = Array.from({ length: 40 }, (_, v) => ({ v, land: v % 2 ? 'de' : 'fr' }));
    await sc.parallelize(rows, 1).saveAsParquet(out, { partitionBy: ['land'], rowGroupRows: 5 });
    const before = pair.counts.compiledRows;
    expect(
      await sc
        .parquetFile(out)
        .filter((row) => row.land === 'fr' && row.v >= 35)
        .count(),
    ).toBe(2);
    expect(pair.counts.compiledRows - before).toBe(5);
  });

  test('are not opened after another filter, or with withPath', async () => {
    const dir = scratchFolder({ ...tree, 'year=2024/land=de/a': 'damaged' });
    expect(
      await read(pair.optimized, dir)
        .filter((row) => row.v > 5)
        .filter(isRecent)
        .count(),
    ).toBe(2);
    expect(
      await read(pair.optimized, dir, { withPath: true })
        .filter(([, row]) => row.year === 2025)
        .count(),
    ).toBe(2);
  });

  test.each(
    [
      (rows) => rows.filter((row) => row.year === 2025 || row.v > 5),
      (rows) => rows.filter((row) => !(row.year === 2024 && row.v > 5)),
      (rows) => rows.filter((row) => (row.v > 5 ? true : row.year === 2025)),
      (rows) => rows.filter((row) => row.o.x > 0 && row.year === 0),
      (rows) => rows.filter((row) => row.year >= '2025'),
      (rows, seen) => rows.filter((row) => !seen.add(1) && row.year === 2025),
      (rows) => rows.filter((row) => (row.year = 2025)).filter((row) => row.year === 2025),
      (rows) => rows.zipWithIndex().filter(([row]) => row.year === 2025),
      (rows) => rows.coalesce(1).filter((row) => years.includes(row.land) || (row.year === 2024 && !years.push('fr'))),
      (rows) => {
        const recent = rows.filter(isRecent);
        return recent.union(rows).coalesce(1);
      },
    ].map((job) => [String(job), job]),
  )('change nothing in %s', async (_, job) => {
    const dir = scratchFolder(tree);
    const run = (sc, seen) => job(read(sc, dir), seen).collect();
    expect(await outcomeOf(pair.optimized, run)).toBe(await outcomeOf(pair.plain, run));
  });
});

describe('partitionBy', () => {
  const odd = ['a/b', 'x=y', '100%', '%41', 'NULL', '__HIVE_DEFAULT_PARTITION__', '', 'end. ', 'é😀', '..', '7', null];

  test.each([
    ['saveAsParquet', 'parquetFile'],
    ['saveAsJsonLines', 'jsonLines'],
    ['saveAsObjectFile', 'objectFile'],
  ])('%s gives back the same values', async (save, read) => {
    const rows = odd.map((text, id) => ({
      id,
      text,
      digits: `${id % 2}`,
      big: 5n,
      day: new Date((id % 3) * 43_200_000),
    }));
    const out = newFolder();
    const options = { partitionBy: ['text', 'digits', 'big', 'day'], overwrite: true };
    await pair.plain.parallelize(rows.slice(0, 1))[save](out, options);
    await pair.plain.parallelize(rows, 2)[save](out, options);
    expect(byId(await pair.optimized[read](out).collect())).toEqual(rows);
  });

  test('only the data has content, as Polars demands, and a type is noted only where it is not evident', async () => {
    const out = newFolder();
    const rows = ['7', 'x'].map((code) => ({ v: 1, year: 2025, code }));
    await pair.plain.parallelize(rows, 1).saveAsParquet(out, { partitionBy: ['year', 'code'] });
    const others = filesIn(out).filter((name) => !name.endsWith('.parquet'));
    expect(others.map((name) => [name, readFileSync(join(out, name), 'utf8')])).toEqual([
      ['_SUCCESS', ''],
      ['_string-column-code', ''],
    ]);
    rmSync(join(out, 'year=2025/code=x'), { recursive: true });
    expect(await pair.plain.parquetFile(join(out, 'year=2025')).collect()).toEqual([{ v: 1, code: '7' }]);
  });

  test('every file has all columns but those of its folders', async () => {
    const out = newFolder();
    await pair.plain
      .parallelize(
        [
          { k: 1, a: 1 },
          { k: 2, b: 2 },
          { k: 1, a: 3 },
        ],
        2,
      )
      .saveAsCsv(out, { partitionBy: ['k'] });
    const names = ['k=1/part-00000.csv', 'k=1/part-00001.csv', 'k=2/part-00001.csv'];
    expect(filesIn(out)).toEqual(['_SUCCESS', ...names]);
    expect(names.map((name) => readFileSync(join(out, name), 'utf8'))).toEqual(['a,b\n1,\n', 'a,b\n3,\n', 'a,b\n,2\n']);
  });

  test('arrays take their names from columns, which may name the folders when reading', async () => {
    const out = newFolder();
    await pair.plain.parallelize([[1, 'x', true]]).saveAsParquet(out, { columns: ['v', 'k', 'w'], partitionBy: ['k'] });
    const read = async (columns) => JSON.stringify(await pair.optimized.parquetFile(out, { columns }).collect());
    expect([await read(['k', 'v']), await read(['k']), await read(['w'])]).toEqual([
      '[{"k":"x","v":1}]',
      '[{"k":"x"}]',
      '[{"w":true}]',
    ]);
  });

  test.each([
    ['saveAsParquet', 20],
    ['saveAsCsv', 540],
  ])('%s writes one file for each of %i folders, the same by batch and by row', async (save, folders) => {
    const contents = [];
    for (const sc of [pair.plain, pair.optimized]) {
      const out = newFolder();
      await sc
        .range(0, 5400, 1, 1)
        .map((id) => ({ id, k: id % folders, name: `n${id % 7}` }))
        [save](out, { partitionBy: ['k'] });
      contents.push(filesIn(out).map((name) => [name, readFileSync(join(out, name), 'latin1')]));
      if (sc === pair.plain) continue;
      const rows = await sc[save === 'saveAsCsv' ? 'csvFile' : 'parquetFile'](out)
        .filter((row) => +row.k === folders - 1)
        .collect();
      expect(rows.map(({ id }) => +id)).toEqual(
        Array.from({ length: 5400 / folders }, (_, i) => (i + 1) * folders - 1),
      );
    }
    expect(contents[0]).toHaveLength(folders + 1);
    expect(contents[1]).toEqual(contents[0]);
  });

  test.each([
    [[{ v: 1 }], /no row has the field 'k'/],
    [[{ k: 1 }], /no fields besides/],
    [
      [
        { k: 1, v: 1 },
        { k: '1', v: 1 },
      ],
      /a number in one partition and a string/,
    ],
    [
      [
        { k: 1, v: 1 },
        { k: 1, v: 1 },
        { k: '1', v: 1 },
      ],
      /holds '1', not a number/,
    ],
    [[{ k: [1], v: 1 }], /cannot be the name of a folder/],
    [[{ k: 'x'.repeat(300), v: 1 }], /too long/],
    [[1], /rows that are objects/],
  ])('refuses rows, case %#', async (rows, message) => {
    const saving = pair.plain.parallelize(rows, 2).saveAsParquet(newFolder(), { partitionBy: ['k'] });
    await expect(saving).rejects.toMatchObject(failure('CANNOT_WRITE', message));
  });

  test('overwrite spares a foreign file deep in the folders', async () => {
    const out = scratchFolder({ 'k=1/notes.txt': 'mine' });
    const saving = pair.plain.parallelize([{ k: 1, v: 1 }]).saveAsCsv(out, { partitionBy: ['k'], overwrite: true });
    await expect(saving).rejects.toMatchObject(failure('OUTPUT_EXISTS', /notes.txt/));
  });
});
