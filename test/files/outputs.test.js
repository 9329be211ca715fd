import { spawnSync } from 'node:child_process';
import fs, { readdirSync, readFileSync } from 'node:fs';
import promises from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { useContext } from '../support/contexts.js';
import { scratchFolder, scratchProject } from '../support/scratch.js';
import { failure, fileOf, newFolder, watchWarnings } from './support.js';

const context = useContext({ parallelism: 2, inline: true });
const rows = [{ a: 1 }, { a: 2 }, { b: 'x', a: 3 }];
const rdd = (slices = 4) => context().parallelize(rows, slices);

describe('singleFile', () => {
  test.each([1, 4])('CSV from %i partition(s) has one mark and one header', async (slices) => {
    const dir = scratchFolder();
    await rdd(slices).saveAsCsv(join(dir, 'a.csv'), { singleFile: true, bom: true });
    await rdd(slices).saveAsCsv(join(dir, 'b.csv.gz'), { singleFile: true });
    expect(readdirSync(dir)).toEqual(['a.csv', 'b.csv.gz']);
    expect(readFileSync(join(dir, 'a.csv'), 'utf8')).toBe('\ufeffa,b\n1,\n2,\n3,x\n');
    expect(gunzipSync(readFileSync(join(dir, 'b.csv.gz'))).toString()).toBe('a,b\n1,\n2,\n3,x\n');
  });

  test.each([
    ['saveAsJsonLines', 'jsonLines', {}, rows],
    ['saveAsObjectFile', 'objectFile', { compression: 'gzip' }, rows],
    ['saveAsParquet', 'parquetFile', {}, rows.map((row) => ({ b: null, ...row }))],
    [
      'saveAsParquet',
      'parquetFile',
      { columns: { a: 'int32', b: 'string' } },
      rows.map((row) => ({ b: null, ...row })),
    ],
  ])('%s keeps the order, and writes a file for no rows', async (save, read, options, expected) => {
    const path = fileOf('old');
    await rdd()[save](path, { singleFile: true, overwrite: true, ...options });
    expect(await context()[read](path).collect()).toEqual(expected);
    await context()
      .emptyRDD()
      [save](path, { singleFile: true, overwrite: true, ...options });
    expect(await context()[read](path).collect()).toEqual([]);
  });

  test('keeps the classes of all parts', async () => {
    class A {}
    class B {}
    const out = newFolder();
    await context().parallelize([new A(), new B()], 2).saveAsObjectFile(out, { singleFile: true });
    expect(
      await context()
        .objectFile(out, { classes: [A, B] })
        .collect(),
    ).toEqual([expect.any(A), expect.any(B)]);
  });

  test('replaces a file or an earlier folder only on request', async () => {
    await expect(rdd().saveAsCsv(fileOf('old'), { singleFile: true })).rejects.toMatchObject({ code: 'OUTPUT_EXISTS' });
    const out = newFolder();
    await rdd().saveAsCsv(out);
    await rdd().saveAsTextFile(out, { singleFile: true, overwrite: true });
    expect([readdirSync(dirname(out)), fs.statSync(out).isFile()]).toEqual([['out'], true]);
  });
});

test('extension names the parts, and a folder with the name of a file is warned of', async () => {
  const [dir, warnings] = [scratchFolder(), watchWarnings()];
  await rdd(1).saveAsCsv(join(dir, 'a.csv'), { extension: true, compression: 'gzip', singleFile: false });
  expect([readdirSync(join(dir, 'a.csv')).sort(), warnings]).toEqual([['_SUCCESS', 'part-00000.csv.gz'], []]);
  await rdd().saveAsCsv(join(dir, 'b.csv'));
  expect(warnings).toEqual([failure('FOLDER_NAMED_AS_FILE', /b\.csv.*singleFile/)]);
});

describe('replacing an output', () => {
  const { renameSync, rmdirSync } = fs;
  const { open } = promises;
  const textIn = (dir) => readFileSync(join(dir, 'part-00000'), 'utf8');
  const save = (out, text) => context().parallelize([text], 1).saveAsTextFile(out, { overwrite: true });
  async function earlierOutput() {
    const out = newFolder();
    await save(out, 'old');
    onTestFinished(() => vi.restoreAllMocks());
    return out;
  }
  const errorOf = (code) => Object.assign(new Error(`${code}: refused`), { code });
  function refuseRenames(code, times) {
    let left = times;
    vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
      if (basename(from) === 'finished' && left-- > 0) throw errorOf(code);
      renameSync(from, to);
    });
  }
  function onSync(listener) {
    vi.spyOn(promises, 'open').mockImplementation(async (path, flags) =>
      Object.assign(await open(path, flags), { sync: async () => listener(basename(path)) }),
    );
  }

  test('the new one is on the disk before the old one is removed', async () => {
    const [out, steps] = [await earlierOutput(), []];
    onSync((name) => steps.push(name));
    vi.spyOn(fs, 'rmdirSync').mockImplementation((path) => {
      if (String(path).endsWith('-previous')) steps.push('removal');
      rmdirSync(path);
    });
    await save(out, 'new');
    expect(steps.slice(0, 3).sort()).toEqual(['_SUCCESS', 'finished', 'part-00000']);
    expect(steps.slice(3)).toEqual([basename(dirname(out)), 'removal']);
  });

  test('the old one stays if the disk fails', async () => {
    const out = await earlierOutput();
    onSync(() => Promise.reject(errorOf('EIO')));
    await expect(save(out, 'new')).rejects.toMatchObject(failure('CANNOT_WRITE', /EIO/));
    expect(textIn(out)).toBe('old\n');
  });

  test('a refused rename is tried again', async () => {
    const out = await earlierOutput();
    refuseRenames('EPERM', 2);
    await save(out, 'new');
    expect([textIn(out), readdirSync(dirname(out))]).toEqual(['new\n', ['out']]);
  });

  test('both are kept if the rename fails for good', async () => {
    const out = await earlierOutput();
    refuseRenames('EIO', Infinity);
    const { code, message } = await save(out, 'new').catch((error) => error);
    expect([code, textIn(out), textIn(/kept in (.*finished)/.exec(message)[1])]).toEqual([
      'CANNOT_WRITE',
      'old\n',
      'new\n',
    ]);
  });

  const canMount = spawnSync('unshare', ['-rm', 'true']).status === 0;
  test.runIf(canMount)('a mount point is filled, and filled again', () => {
    const script = `
      import { readdirSync } from 'node:fs';
      import { createContext } from 'kindling-rdd';
      const sc = createContext({ inline: true });
      for (const dir of ['memory', 'bound']) {
        await sc.range(0, 3, 1, 3).saveAsTextFile(dir);
        await sc.range(5, 6, 1, 1).saveAsTextFile(dir, { overwrite: true });
        console.log(readdirSync(dir).join(), await sc.textFile(dir).collect());
      }`;
    const cwd = scratchProject({ 'job.mjs': script });
    const mounts = 'mkdir memory bound real && mount -t tmpfs none memory && mount --bind real bound';
    const { stdout, stderr } = spawnSync(
      'unshare',
      ['-rm', 'sh', '-c', `${mounts} && "$0" job.mjs`, process.execPath],
      { cwd, encoding: 'utf8' },
    );
    expect(stdout + stderr).toBe("_SUCCESS,part-00000 [ '5' ]\n".repeat(2));
  });
});

test('a single file is not named as an archive that it would not be', async () => {
  const save = async () =>
    context().range(0, 3).saveAsTextFile(join(scratchFolder(), 'a.txt.zst'), { singleFile: true });
  await expect(save()).rejects.toMatchObject(failure('BAD_ARGUMENT', /only with gzip/));
});
