import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { describe, expect, test } from 'vitest';
import { examplesIn, expectExampleToRun, linkPackages } from './support/doc-examples.js';
import { outputOf, runNode } from './support/processes.js';
import { root, scratchFolder, scratchProject } from './support/scratch.js';

const pages = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));
const manual = ['README.md', 'CONTRIBUTING.md', ...pages.map((name) => `docs/${name}`)];

describe('examples in the documentation', () => {
  // The recipes need servers and tools, and have a test of their own.
  for (const example of manual.filter((page) => page !== 'docs/recipes.md').flatMap(examplesIn)) {
    test(`${example.file}:${example.line}`, () =>
      expectExampleToRun(example, linkPackages(scratchProject(), ['decimal.js', 'luxon'])));
  }

  test.each([{ code: 'console.log(1 + 1); // => 3' }, { code: 'console.log(1 + 1);', output: '3\n' }])(
    '%j is caught',
    async (example) => {
      await expect(expectExampleToRun(example, scratchProject())).rejects.toMatchObject({ name: 'AssertionError' });
    },
  );
});

describe('examples/word-frequencies.mjs', () => {
  const script = join(root, 'examples', 'word-frequencies.mjs');

  test('counts the words of the files named', async () => {
    const cwd = scratchFolder({ 'a.txt': 'The spark, the SPARK!\n', 'b.txt': 'café spark' });
    expect(await outputOf(runNode([script, 'a.txt', 'b.txt'], { cwd }))).toMatch(/ 3 {2}spark\n +1 {2}café\n$/);
  });

  test('has a default input', async () => {
    expect(await outputOf(runNode([script], { cwd: scratchFolder() }))).toMatch(/\d+ {2}kindling\n/);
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

const proseOf = (page) => readFileSync(join(root, page), 'utf8').replace(/^ *```[\s\S]*?^ *```/gm, '');

/** As GitHub and npm name a page's headings. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(manual)('the links of %s work in the installed package', (page) => {
  const shipped = ['README.md', 'LICENSE', ...JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).files];
  const works = (link) => {
    const [path, anchor] = link.split('#');
    const target = path === '' ? page : posix.join(posix.dirname(page), path);
    if (!existsSync(join(root, target)) || !shipped.some((name) => `${target}/`.startsWith(`${name}/`))) return false;
    return anchor === undefined || anchorsOf(target).includes(anchor);
  };
  const links = [...proseOf(page).matchAll(/\]\((?!https?:)([^)\s]+)\)/g)].map(([, link]) => link);
  expect(links.filter((link) => !works(link))).toEqual([]);
});

test('the README leads to every page', () => {
  expect(pages.filter((name) => !proseOf('README.md').includes(`(docs/${name})`))).toEqual([]);
});
