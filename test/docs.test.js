import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { examplesIn, expectExampleToRun } from './support/doc-examples.js';
import { outputOf, runNode } from './support/processes.js';
import { root, scratchFolder, scratchProject } from './support/scratch.js';

const pages = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));

function projectWithPackages() {
  const dir = scratchProject();
  for (const name of ['decimal.js', 'luxon']) {
    symlinkSync(join(root, 'test', 'node_modules', name), join(dir, 'node_modules', name), 'junction');
  }
  return dir;
}

describe('examples in the documentation', () => {
  for (const example of ['README.md', ...pages.map((name) => `docs/${name}`)].flatMap(examplesIn)) {
    test(`${example.file}:${example.line}`, () => expectExampleToRun(example, projectWithPackages()));
  }

  test('one that prints something else than it promises is caught', async () => {
    const example = { code: 'console.log(1 + 1); // => 3' };
    await expect(expectExampleToRun(example, scratchProject())).rejects.toMatchObject({ name: 'AssertionError' });
  });
});

describe('examples/word-frequencies.mjs', () => {
  const script = join(root, 'examples', 'word-frequencies.mjs');

  test('counts the words of the files named', async () => {
    const cwd = scratchFolder({ 'a.txt': 'The spark, the SPARK!\n', 'b.txt': 'café spark' });
    expect(await outputOf(runNode([script, 'a.txt', 'b.txt'], { cwd }))).toMatch(/ 3 {2}spark\n +1 {2}café\n$/);
  });

  test('has a default input', async () => {
    expect(await outputOf(runNode([script], { cwd: scratchFolder() }))).toMatch(/\d+ {2}sc\n/);
  });

  test('names a file that is missing', async () => {
    const result = await runNode([script, 'missing.txt'], { cwd: scratchFolder() });
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('missing.txt') });
  });
});

test.each(['docs/architecture.md', 'CONTRIBUTING.md'])('every path in %s exists', (page) => {
  // A path such as `core/plan/ops.ts` starts with its package, and leaves out `src`.
  const exists = (path) =>
    [path, `packages/${path.replace('/', '/src/')}`].some((each) => existsSync(join(root, each)));
  const text = readFileSync(join(root, page), 'utf8');
  const paths = text.match(/(?<=`)(?:[\w-]+\/[\w./-]*|[\w-]+\.ts)(?=`)/g);
  expect(paths.filter((path) => !exists(path))).toEqual([]);
});
