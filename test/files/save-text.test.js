import { mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { regimes, useContext, withContext } from '../support/contexts.js';
import { runNode } from '../support/processes.js';
import { scratchFolder, scratchProject } from '../support/scratch.js';

const context = useContext({ parallelism: 2 });
const failure = (code, text) => ({ code, message: expect.stringContaining(text) });
const contents = (dir) =>
  Object.fromEntries(readdirSync(dir).map((name) => [name, readFileSync(join(dir, name), 'utf8')]));
const save = async (rows, dir, options) => context().parallelize(rows, 1).saveAsTextFile(dir, options);

describe('the output folder', () => {
  test.each(regimes)('has a file per partition, and nothing is left beside it ($name)', async ({ options }) => {
    const parent = join(scratchFolder(), 'new', 'parent');
    await withContext(options, (sc) => sc.parallelize(['a', 'é😀'], 3).saveAsTextFile(join(parent, 'out')));
    expect(contents(join(parent, 'out'))).toEqual({
      _SUCCESS: '',
      'part-00000': '',
      'part-00001': 'a\n',
      'part-00002': 'é😀\n',
    });
    expect(readdirSync(parent)).toEqual(['out']);
    expect(statSync(join(parent, 'out')).mode).toBe(statSync(parent).mode);
  });

  test('holds valid gzip, for large and empty partitions alike', async () => {
    const out = join(scratchFolder(), 'out');
    const rows = context().range(0, 600_000, 1, 2);
    await rows.filter((i) => i < 300_000).saveAsTextFile(out, { compression: 'gzip' });
    const unpack = (name) => gunzipSync(readFileSync(join(out, name))).toString();
    expect(unpack('part-00000.gz')).toBe(Array.from({ length: 300_000 }, (_, i) => `${i}\n`).join(''));
    expect(readFileSync(join(out, 'part-00001.gz')).length).toBeGreaterThan(0);
    expect(unpack('part-00001.gz')).toBe('');
  });

  test('must not exist, even empty', async () => {
    const out = scratchFolder();
    await expect(save(['a'], out)).rejects.toMatchObject(failure('OUTPUT_EXISTS', 'overwrite: true'));
  });

  test('goes to one of two jobs that race for it', async () => {
    const parent = scratchFolder();
    const results = await Promise.allSettled(['a', 'b'].map((row) => save([row], join(parent, 'out'))));
    expect(results.map((result) => result.reason?.code ?? 'saved').sort()).toEqual(['OUTPUT_EXISTS', 'saved']);
    expect(readdirSync(parent)).toEqual(['out']);
  });

  test('cannot be under a file', async () => {
    const out = join(scratchFolder({ file: 'x' }), 'file', 'out');
    await expect(save(['a'], out)).rejects.toMatchObject(failure('CANNOT_WRITE', out));
  });

  test('leaves nothing when the process exits in the middle of the job', async () => {
    const dir = scratchProject({
      'job.mjs': `
        import { readdirSync } from 'node:fs';
        import { createContext } from 'kindling-rdd';
        setInterval(() => readdirSync('results').length > 0 && process.exit(7), 10);
        await createContext({ parallelism: 1 })
          .range(0, 1)
          .mapPartitions(() => new Promise((resolve) => setTimeout(resolve, 30_000, [])))
          .saveAsTextFile('results/out');`,
    });
    mkdirSync(join(dir, 'results'));
    expect(await runNode(['job.mjs'], { cwd: dir })).toMatchObject({ status: 7 });
    expect(readdirSync(join(dir, 'results'))).toEqual([]);
  });
});

describe('overwrite', () => {
  const old = { 'out/part-00000': '1\n', 'out/part-00001': '2\n', 'out/_SUCCESS': '' };

  test('replaces all of an old output, which may be the input', async () => {
    const parent = scratchFolder(old);
    const out = join(parent, 'out');
    const shouted = context()
      .textFile(out)
      .map((line) => `${line}!`);
    await shouted.coalesce(1).saveAsTextFile(out, { overwrite: true });
    expect(contents(out)).toEqual({ _SUCCESS: '', 'part-00000': '1!\n2!\n' });
    expect(readdirSync(parent)).toEqual(['out']);
  });

  test('leaves the old output whole when the job fails', async () => {
    const parent = scratchFolder(old);
    const out = join(parent, 'out');
    const rows = context()
      .parallelize(['1', '{'], 2)
      .map((text) => JSON.parse(text));
    await expect(rows.saveAsTextFile(out, { overwrite: true })).rejects.toMatchObject({ code: 'TASK_FAILED' });
    expect(contents(out)).toEqual({ _SUCCESS: '', 'part-00000': '1\n', 'part-00001': '2\n' });
    expect(readdirSync(parent)).toEqual(['out']);
  });

  test("refuses what is not a job's output", async () => {
    const out = join(scratchFolder({ ...old, 'out/thesis.txt': 'years of work' }), 'out');
    const options = { overwrite: true };
    await expect(save(['a'], out, options)).rejects.toMatchObject(failure('OUTPUT_EXISTS', 'thesis.txt'));
    await expect(save(['a'], join(out, 'thesis.txt'), options)).rejects.toMatchObject({ code: 'OUTPUT_EXISTS' });
    expect(contents(out)['thesis.txt']).toBe('years of work');
  });
});

describe('rows', () => {
  test('strings are written as they are, other values as JSON', async () => {
    const cases = [
      ['"plain"', '"plain"'],
      [1.5, '1.5'],
      [-0, '-0'],
      [NaN, 'NaN'],
      [-Infinity, '-Infinity'],
      [null, 'null'],
      [2n ** 64n, '18446744073709551616'],
      [['k', [1n, undefined]], '["k",[1,null]]'],
      [{ at: new Date(0), ok: true, half: '\ud83d' }, '{"at":"1970-01-01T00:00:00.000Z","ok":true,"half":"\\ud83d"}'],
    ];
    const out = join(scratchFolder(), 'out');
    await save(
      cases.map(([row]) => row),
      out,
    );
    expect(await context().textFile(out).collect()).toEqual(cases.map(([, text]) => text));
  });

  test('a row that is reused is written as it was at the time', async () => {
    const out = join(scratchFolder(), 'out');
    const rows = context()
      .range(0, 1, 1, 1)
      .mapPartitions(function* () {
        for (const row = { n: 0 }; row.n < 2; row.n++) yield row;
      });
    await rows.saveAsTextFile(out);
    expect(contents(out)['part-00000']).toBe('{"n":0}\n{"n":1}\n');
  });

  test.each([
    ['undefined', () => undefined],
    ["field 'price'", () => ({ price: Number.NaN })],
    ['NaN', () => ['k', NaN]],
    ['Infinity', () => ({ n: Infinity })],
    ['Map', () => new Map([[1, 2]])],
    ['Set', () => ['k', new Set([1])]],
    ['Function', () => [() => 1]],
    ['Invalid Date', () => [new Date(NaN)]],
    ['Float64Array', () => new Float64Array(1)],
    ['surrogate', () => '😀'.slice(1)],
    [
      'circular',
      () => {
        const row = [];
        row.push(row);
        return row;
      },
    ],
  ])('what JSON would lose is refused: %s', async (text, makeRow) => {
    const parent = scratchFolder();
    const saving = context().range(0, 1).map(makeRow).saveAsTextFile(join(parent, 'out'));
    await expect(saving).rejects.toMatchObject(failure('CANNOT_WRITE', text));
    expect(readdirSync(parent)).toEqual([]);
  });
});
