import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { examplesIn, expectExampleToRun } from '../support/doc-examples.js';
import { runNode } from '../support/processes.js';
import { root } from '../support/scratch.js';
import { INSTALL_TIMEOUT_MS, installInto, npm, packInto } from './npm.js';

const dir = mkdtempSync(join(tmpdir(), 'kindling-tarball-'));
const project = join(dir, 'project');
const installed = join(project, 'node_modules', 'kindling-rdd');
let packed;

beforeAll(async () => {
  packed = await packInto(join(dir, 'copy'));
  mkdirSync(project);
  await installInto(project, packed.tarball);
}, INSTALL_TIMEOUT_MS);

afterAll(() => rmSync(dir, { recursive: true }));

test.each([
  ['publint', ['--strict']],
  ['attw', ['--no-definitely-typed']],
])('%s finds no fault in the tarball', (tool, flags) =>
  npm(['exec', '--offline', '--', tool, packed.tarball, ...flags], join(root, 'test')),
);

test('the tarball holds the library, its types, the manual and the benchmark command, and nothing else', () => {
  const wanted = [
    /^(package\.json|README\.md|LICENSE)$/,
    /^(CONTRIBUTING\.md|docs\/[^/]+|examples\/(data\/)?[^/]+)$/,
    /^dist\/lib\/[^/]+$/,
    /^dist\/types\/(package\.json|.*\.d\.ts)$/,
    /^dist\/bench\/.*\.js$/,
    /^packages\/bench\/(kindling-bench\.js|peers\/\w+\.scala)$/,
    /^packages\/spark\/bridge\/.*\.(py|java|scala)$/,
  ];
  const paths = packed.files.map(({ path }) => path);
  expect(paths.filter((path) => !wanted.some((pattern) => pattern.test(path)))).toEqual([]);
});

test.each([
  ['import', 'job.mjs', "import { createContext } from 'kindling-rdd';"],
  ['require', 'job.cjs', "const { createContext } = require('kindling-rdd');"],
])('a job runs through %s, and its script ends by itself', async (_, file, header) => {
  writeFileSync(join(project, 'numbers.txt'), '1\n2\n3\n');
  const job = `
    const factor = 10;
    createContext({ parallelism: 2 })
      .textFile('numbers.*')
      .map((line) => [line % 2, line * factor])
      .reduceByKey((a, b) => a + b)
      .sortByKey()
      .collect()
      .then((rows) => console.log(JSON.stringify(rows)));`;
  writeFileSync(join(project, file), header + job);
  expect(await runNode([file], { cwd: project })).toEqual({ status: 0, stdout: '[[0,20],[1,40]]\n', stderr: '' });
});

test('the library comes with source maps that hold its TypeScript', () => {
  const lib = join(installed, 'dist', 'lib');
  const chunks = readdirSync(lib).filter((file) => file.endsWith('.cjs') && file !== 'index.cjs');
  const maps = chunks.map((file) => JSON.parse(readFileSync(join(lib, `${file}.map`), 'utf8')));
  for (const { sources, sourcesContent } of maps) expect(sourcesContent).toHaveLength(sources.length);
  expect(maps.flatMap(({ sourcesContent }) => sourcesContent).join()).toContain('export class RDD<out T>');
});

test('kindling-bench runs', async () => {
  const flags = ['--workload', 'group', '--scale', '0.001', '--threads', '2', '--runs', '1', '--json'];
  const report = JSON.parse(await npm(['exec', '--offline', '--', 'kindling-bench', ...flags], project));
  expect(report.results).toMatchObject([{ workload: 'group', rows: 10_000 }]);
});

test("the README's first example runs", () => expectExampleToRun(examplesIn('README.md')[0], project));
