import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { useContext } from '../support/contexts.js';
import { canLink, scratchFolder } from '../support/scratch.js';
import { watchWarnings } from './support.js';

const context = useContext({ parallelism: 4 });
const read = async (paths, options) => context().textFile(paths, options).collect();
const failure = (code, text) => ({ code, message: expect.stringContaining(text) });

/** Windows allows no "|" in a name. */
const ODD_NAME = process.platform === 'win32' ? 'a!(b+c)' : 'a!(b|c)';

describe('paths', () => {
  const tree = {
    'b.txt': 'b',
    'a.txt': 'a',
    'c.log': 'c',
    _SUCCESS: 'marker',
    '.a.txt.crc': 'checksum',
    'sub/d.txt': 'd',
    'sub/deep/e.txt': 'e',
    '_temporary/f.txt': 'unfinished',
  };

  test('a folder gives its visible files in order', async () => {
    const dir = scratchFolder({ b: '2', a: '1', _SUCCESS: 'x', '.crc': 'x', '_temporary/c': 'x' });
    expect(await read(dir)).toEqual(['1', '2']);
  });

  test.each([
    ['*.txt', 'ab'],
    ['?.{txt,log}', 'abc'],
    ['[bc].*', 'bc'],
    ['[!a].txt', 'b'],
    ['**', 'abcde'],
    ['**/*', 'abcde'],
    ['**/*.txt', 'abde'],
    ['*/*.txt', 'd'],
    ['s*/deep', 'e'],
    ['_temporary/*.txt', 'unfinished'],
    ['_SUCCESS', 'marker'],
  ])('%s', async (pattern, expected) => {
    expect((await read(join(scratchFolder(tree), pattern))).join('')).toBe(expected);
  });

  test('an array keeps its order and its repeats, and takes relative paths and URLs', async () => {
    const dir = scratchFolder({ 'a b.txt': 'a', 'c.txt': 'c' });
    const paths = [relative('.', join(dir, 'c.txt')), pathToFileURL(join(dir, 'a b.txt')).href, join(dir, 'c.txt')];
    expect(await read(paths)).toEqual(['c', 'a', 'c']);
  });

  test('an existing name is not a pattern', async () => {
    const dir = scratchFolder({ '[a].txt': 'literal', 'a.txt': 'matched', 'data (1) [old]/x.txt': 'inside' });
    expect(await read(join(dir, '[a].txt'))).toEqual(['literal']);
    expect(await read(join(dir, 'data (1) [old]', '*.txt'))).toEqual(['inside']);
  });

  test.runIf(canLink)('links to files and folders are followed', async () => {
    const dir = scratchFolder({ 'real/a.txt': 'a', 'links/c.txt': 'c' });
    symlinkSync(join(dir, 'real'), join(dir, 'links', 'a'));
    symlinkSync(join(dir, 'real', 'a.txt'), join(dir, 'links', 'b.txt'));
    expect(await read(join(dir, 'links', '**'))).toEqual(['a', 'a', 'c']);
    expect(await read(join(dir, 'links', '[ab]*'))).toEqual(['a', 'a']);
  });

  test.runIf(canLink)('a link that loops is not followed, and a broken one is an error', async () => {
    const dir = scratchFolder({ 'sub/a.txt': 'a' });
    symlinkSync(dir, join(dir, 'sub', 'loop'));
    symlinkSync(join(dir, 'gone'), join(dir, 'sub', 'b.log'));
    expect(await read(join(dir, '**', '*.txt'))).toEqual(['a']);
    await expect(read(join(dir, '**', '*.log'))).rejects.toMatchObject(failure('INPUT_NOT_FOUND', 'b.log'));
  });

  test.each(['missing.txt', '*.csv', 'nowhere/*.txt'])('%s fails the read, even beside a good path', async (name) => {
    const dir = scratchFolder(tree);
    await expect(read([join(dir, 'a.txt'), join(dir, name)])).rejects.toMatchObject(
      failure('INPUT_NOT_FOUND', join(name)),
    );
  });

  test.each(['.', '*'])('a subfolder under %s is an error that suggests **', async (pattern) => {
    await expect(read(join(scratchFolder(tree), pattern))).rejects.toMatchObject(failure('BAD_INPUT', '**'));
  });

  test('a file URL means the same to a reader and a writer, also with one slash', async () => {
    const out = join(scratchFolder(), 'out');
    const url = pathToFileURL(out).href.replace('file:///', 'file:/');
    await context().parallelize(['a']).saveAsTextFile(url);
    expect([await read(out), await read(url)]).toEqual([['a'], ['a']]);
  });

  test.each(['file:a.txt', 'file:///a%2Fb', 'file:///a%00', ''])('%j is not a path', async (path) => {
    await expect(read(path)).rejects.toMatchObject(failure('BAD_ARGUMENT', 'file:///folder/name'));
  });

  test('a remote URL is refused', async () => {
    await expect(read('hdfs://host/a.txt')).rejects.toMatchObject(failure('BAD_ARGUMENT', 'a path on this machine'));
  });

  test.each([
    ['report (1)*', ['report (1)']],
    ['*(*)', [ODD_NAME, 'report (1)']],
    [`${ODD_NAME}*`, [ODD_NAME]],
    ['*/Sales (EU)/[x]/*', ['2024/Sales (EU)/[x]/a']],
    ['m{1..12}', ['m1', 'm10', 'm12', 'm2', 'm3']],
    ['m{01..03}', ['m03']],
    ['m{12..2..10}', ['m12', 'm2']],
    ['{l..m}{3,{10,13}}', ['m10', 'm13', 'm3']],
    ['m[[:digit:]][^0-2]', ['m03', 'm13']],
    ['{x}*', ['{x}']],
    ['*.*', ['a.b']],
  ])('%s matches only what it says', async (pattern, expected) => {
    const names = [
      'report (1)',
      'report 1',
      ODD_NAME,
      'ab',
      'a.b',
      '2024/Sales (EU)/[x]/a',
      '{x}',
      'Thumbs.db',
      'desktop.ini',
    ];
    names.push(...['1', '2', '3', '03', '10', '12', '13', '-'].map((month) => `m${month}`));
    const dir = scratchFolder(Object.fromEntries(names.map((name) => [name, name])));
    if (pattern === '*.*') rmSync(join(dir, '2024'), { recursive: true });
    expect(await read(join(dir, pattern))).toEqual(expected);
  });

  test('letter case counts as it does on the disk', async () => {
    const dir = scratchFolder({ 'a.TXT': 'a', 'b.txt': 'b' });
    expect(await read(join(dir, '*.txt'))).toEqual(existsSync(join(dir, 'B.TXT')) ? ['a', 'b'] : ['b']);
  });

  test.runIf(process.platform === 'linux')('a name that is not UTF-8 is read', async () => {
    const dir = scratchFolder({ 'z\ufffd.txt': 'z' });
    writeFileSync(Buffer.from(`${dir}/caf\xe9.txt`, 'latin1'), 'latin');
    expect([await read(dir), await read(join(dir, 'caf?.*'))]).toEqual([['latin', 'z'], ['latin']]);
  });

  test('~ is the home folder', async () => {
    const home = scratchFolder();
    for (const name of ['HOME', 'USERPROFILE']) vi.stubEnv(name, home);
    onTestFinished(() => vi.unstubAllEnvs());
    await context().parallelize(['a']).saveAsTextFile('~/out');
    expect([await read(join(home, 'out')), await read('~/o*')]).toEqual([['a'], ['a']]);
  });

  test.runIf(existsSync('/proc/version'))('a file that reports no size is read all the same', async () => {
    const expected = [readFileSync('/proc/version', 'utf8').trimEnd()];
    expect(await read('/proc/version')).toEqual(expected);
    expect(await read('/proc/version', 3)).toEqual(expected);
  });
});

describe('partitions', () => {
  const layout = (path, options) => context().textFile(path, options).glom().collect();

  test.each([
    [5, 2, 3],
    [101, 2, 2],
    [3, 10, 3],
    [100, 1, 1],
  ])('%i bytes with minPartitions %i give %i, as in Spark', (bytes, minPartitions, expected) => {
    const dir = scratchFolder({ a: 'x'.repeat(bytes) });
    expect(context().textFile(dir, minPartitions).getNumPartitions()).toBe(expected);
    expect(context().textFile(dir, { minPartitions }).getNumPartitions()).toBe(expected);
  });

  test('a line that starts on a boundary belongs to the earlier split', async () => {
    expect(await layout(scratchFolder({ a: 'a\nb\nc\nd\n' }), 2)).toEqual([['a', 'b', 'c'], ['d']]);
  });

  test('small files share partitions, one for each thread', async () => {
    const names = Array.from({ length: 40 }, (_, i) => String(100 + i));
    const partitions = await layout(scratchFolder(Object.fromEntries(names.map((name) => [name, name]))));
    expect(partitions.map((rows) => rows.length)).toEqual([10, 10, 10, 10]);
    expect(partitions.flat()).toEqual(names);
  });

  test('empty files and folders give no partitions', async () => {
    const dir = scratchFolder({ 'empty.txt': '' });
    mkdirSync(join(dir, 'folder'));
    expect(await layout([join(dir, 'empty.txt'), join(dir, 'folder')])).toEqual([]);
  });

  test('a file that grows gives all passes the same rows, with a warning', async () => {
    const warnings = watchWarnings();
    const dir = scratchFolder({ a: '1\n2\n', b: '3\n' });
    const lines = context().textFile(dir, 2).zipWithIndex();
    const before = await lines.collect();
    appendFileSync(join(dir, 'a'), '4\n5\n');
    expect(await lines.collect()).toEqual(before);
    expect(warnings).toEqual([failure('GROWN_FILE', 'the 4 bytes')]);
  });

  test.each(['', '3\n4\n', '3\n4\n5\n'])('a file that is written again as %j is an error', async (content) => {
    const path = join(scratchFolder({ a: '1\n2\n' }), 'a');
    const lines = context().textFile(path);
    await lines.count();
    utimesSync(path, 1, 1);
    expect(await lines.count()).toBe(2);
    writeFileSync(path, content);
    await expect(lines.count()).rejects.toMatchObject(failure('BAD_INPUT', 'has changed'));
  });

  test('a file that was removed after it was split is an error', async () => {
    const path = join(scratchFolder({ a: '1\n' }), 'a');
    const lines = context().textFile(path);
    expect(await lines.count()).toBe(1);
    rmSync(path);
    await expect(lines.count()).rejects.toMatchObject(failure('INPUT_NOT_FOUND', path));
  });
});
