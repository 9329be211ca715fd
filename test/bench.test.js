import { join } from 'node:path';
import { expect, test } from 'vitest';
import { outputOf, runNode } from './support/processes.js';
import { root, scratchFolder } from './support/scratch.js';

const cli = join(root, 'dist', 'bench', 'src', 'cli.js');
const bench = (flags, dataDir = scratchFolder()) => runNode([cli, '--data-dir', dataDir, ...flags.split(' ')]);
const report = async (flags) => JSON.parse(await outputOf(bench(`--runs 1 --json ${flags}`)));

test('by default the nine speed workloads run, and agree with their plain scripts', async () => {
  const { results, geometricMeans } = await report('--scale 0.001 --threads 2');
  expect(results.map((result) => result.checkedAgainst)).toEqual(Array(9).fill('plain script'));
  const product = results.reduce((all, result) => all * (result.plain.ms / result.ms), 1);
  expect(geometricMeans).toMatchObject([{ threads: 2, speedupOverPlain: expect.closeTo(product ** (1 / 9), 6) }]);
});

test('the memory workloads agree with their formulas under a limit', async () => {
  const { results } = await report('--workload memory --scale 0.0005 --threads 2 --memory-limit 1MB');
  expect(results).toMatchObject(
    ['big-sort', 'big-distinct', 'hot-join', 'many-jobs'].map((workload) => ({ workload, checkedAgainst: 'formula' })),
  );
});

test('limits and scales are compared side by side', async () => {
  const { results } = await report('--workload group --threads 2 --no-plain --scale 0.001,0.002 --memory-limit 0,none');
  const [smallLimited, , largeLimited, large] = results;
  expect(largeLimited).toMatchObject({
    rows: 20_000,
    memoryLimit: '0',
    answer: large.answer,
    checkedAgainst: 'other runs',
    plain: null,
    timeOverBaseLimit: largeLimited.ms / large.ms,
    timeOverBaseScale: largeLimited.ms / smallLimited.ms,
  });
});

test('the table has a line for each combination, and means', async () => {
  const table = await outputOf(bench('--workload group --workload join --threads 1,2 --scale 0.001 --runs 1'));
  expect(table).toMatch(/threads +ms +rows\/s +peak MiB +vs 1 thread +vs plain/);
  expect(table.match(/^(group|join|geometric mean) /gm)).toHaveLength(6);
});

test('a wrong answer fails the command', async () => {
  const dataDir = scratchFolder({ 'records-20.txt': `abcdefghij${'0'.padStart(89, '.')}\n` });
  const result = await bench('--workload big-sort --scale 0.000001 --threads 1 --runs 1', dataDir);
  expect(result).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(/answered \d+, not \d+/) });
});

test('--help lists the flags and the workloads', async () => {
  expect(await outputOf(bench('--help'))).toMatch(/--memory-limit.*pagerank.*hot-join/s);
});

test.each([
  ['--workload nope', /--workload got 'nope'.*wordcount/],
  ['--threads 1,0', /--threads got '0'/],
  ['--scale lots', /--scale got 'lots'/],
  ['--runs 1.5', /--runs got '1.5'/],
  ['--memory-limit 256XB', /--memory-limit got '256XB'/],
  ['--fast', /--fast/],
  ['wordcount', /'wordcount'/],
])('%s is refused', async (flags, message) => {
  expect(await bench(flags)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});
