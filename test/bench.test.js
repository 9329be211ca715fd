import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { breakEvens } from '../dist/bench/src/break-even.js';
import { inputPath, writeInput } from '../dist/bench/src/inputs.js';
import { allowedCores } from '../dist/bench/src/pinning.js';
import { bigFiles } from '../dist/bench/src/workloads/big-files.js';
import { workloadSets } from '../dist/bench/src/workloads/index.js';
import { isSameAnswer } from '../dist/bench/src/workloads/workload.js';
import { writerCosts } from '../dist/bench/src/writer-costs.js';
import { useContext } from './support/contexts.js';
import { outputOf, runNode } from './support/processes.js';
import { root, scratchFolder } from './support/scratch.js';

const cli = join(root, 'dist', 'bench', 'src', 'cli.js');
// The data folder is the current one too, so no peer is installed but those that a test puts there.
const env = { ...process.env, SPARK_HOME: '', NODE_PATH: '', TPCHGEN: '', PATH: '' };
const bench = (flags, cwd = scratchFolder()) => runNode([cli, '--data-dir', cwd, ...flags.split(' ')], { cwd, env });
const report = async (flags, cwd) => JSON.parse(await outputOf(bench(`--runs 1 --json ${flags}`, cwd)));

/** A folder with a stand-in for DuckDB that gives one answer to every query. */
const folderWithDuckdb = (answer) =>
  scratchFolder({
    'node_modules/@duckdb/node-api/index.js': `
      const connection = { runAndReadAll: async () => ({ getRows: () => [[BigInt(${answer})]] }) };
      exports.DuckDBInstance = { create: async () => ({ connect: async () => connection }) };`,
  });

test('by default the nine speed workloads run, and agree with their plain scripts', async () => {
  const { results, geometricMeans } = await report('--scale 0.001 --threads 2');
  expect(results.map((result) => result.checkedAgainst)).toEqual(Array(9).fill('plain script'));
  const product = results.reduce((all, result) => all * (result.plain.ms / result.ms), 1);
  expect(geometricMeans).toMatchObject([{ threads: 2, speedupOverPlain: expect.closeTo(product ** (1 / 9), 6) }]);
});

test('the shapes agree with their plain scripts, and two stay out of the mean', async () => {
  const { results, geometricMeans } = await report('--workload shapes --scale 0.001 --threads 2');
  expect(results.map((result) => result.checkedAgainst)).toEqual([...Array(7).fill('plain script'), 'formula']);
  const workloads = ['tuple-keys', 'long-keys', 'object-values', 'sort-fields', 'sort-comparator', 'skewed-keys'];
  expect(geometricMeans).toMatchObject([{ set: 'shapes', workloads }]);
  const tiny = results.at(-1);
  expect(tiny).toMatchObject({ floor: { name: 'bare Piscina' }, timeOverFloor: tiny.ms / tiny.floor.ms });
  for (const { serialShare } of results) expect(serialShare).toSatisfy((share) => share > 0 && share <= 1);
});

test('a small job at 64 threads takes at most twice the memory that it takes at 2', async () => {
  const [few, many] = (await report('--workload startup --threads 2,64')).results;
  expect(many.memoryOverBaseThreads).toBe(many.peakRssBytes / few.peakRssBytes);
  expect(many.memoryOverBaseThreads).toBeLessThan(2);
});

test('the file workloads agree with their formulas, and csv-parse is optional', async () => {
  const { results } = await report('--workload files --scale 0.001 --threads 2');
  expect(results).toMatchObject([
    {
      workload: 'csv',
      checkedAgainst: 'formula',
      missing: { plain: expect.stringContaining('npm install csv-parse') },
    },
    { workload: 'parquet', checkedAgainst: 'formula', plain: { runsMs: [expect.any(Number)] } },
  ]);
});

// These share one context, since three processes for each job would take a minute.
describe('in one process', () => {
  const context = useContext();
  const dataDir = mkdtempSync(join(tmpdir(), 'kindling-test-'));
  afterAll(() => rmSync(dataDir, { recursive: true }));

  async function answerOf(workload, rows, job) {
    const inputs = workload.inputs?.(rows) ?? [];
    for (const input of inputs) await writeInput(dataDir, input, context);
    const output = join(scratchFolder(), 'rows');
    const answer = await job(rows, ...inputs.map((input) => inputPath(dataDir, input)), output);
    return workload.readBack ? workload.readBack(context(), output) : answer;
  }

  test.each([...workloadSets.formats, ...workloadSets.styles])(
    '$name agrees with its formula or plain script',
    async (workload) => {
      const rows = workload.name.startsWith('tpch') ? 6000 : 2000;
      const ours = await answerOf(workload, rows, (...args) => workload.kindling(context(), ...args));
      const right = workload.formula?.(rows) ?? (await answerOf(workload, rows, workload.plain));
      expect(ours).toSatisfy((answer) => isSameAnswer(workload, answer, right));
    },
  );

  test.each([...workloadSets.writers, ...bigFiles])('$name agrees with its formula', async (workload) => {
    expect(await answerOf(workload, 50, (...args) => workload.kindling(context(), ...args))).toBe(workload.formula(50));
  });
});

test("a writer's CPU time is told apart from that of starting and of making its rows", () => {
  const result = (workload, threads, cpuMs) => ({ workload, threads, cpuMs, duckdb: { cpuMs: cpuMs / 10 } });
  const results = [
    result('start-only', 1, 90),
    result('start-only', 2, 100),
    result('make-rows', 2, 300),
    result('write-csv', 1, 500),
    result('write-csv', 2, 700),
  ];
  expect(writerCosts(results)).toMatchObject([
    {
      threads: 2,
      kindling: { startMs: 100, rowsMs: 200, writingMs: 400 },
      duckdb: { startMs: 10, rowsMs: 20, writingMs: 40 },
    },
  ]);
});

test.runIf(allowedCores())('--pin gives a run as many cores as it has threads', async () => {
  // This stand-in for DuckDB answers with the number of its cores.
  const cwd = folderWithDuckdb("require('node:os').availableParallelism()");
  const flags = '--workload group --scale 1e-9 --threads 1 --peers duckdb,plain --pin --data-dir .';
  const { stderr } = await runNode([cli, ...flags.split(' ')], { cwd });
  expect(stderr).toMatch(/duckdb.*answered 1, not 0/);
});

test('only sums of fractions may differ, and only in their last digits', () => {
  const agree = (isApproximate) => [1, 1 + 1e-12, 1 + 1e-6, NaN].map((a) => isSameAnswer({ isApproximate }, a, 1));
  expect([agree(false), agree(true)]).toEqual([
    [true, false, false, false],
    [true, true, false, false],
  ]);
});

test('without tpchgen-cli the tables are stand-ins, and the report says so', async () => {
  const table = await outputOf(bench('--workload tpch-6 --scale 0.0001 --threads 1 --runs 1 --no-plain'));
  expect(table).toMatch(/^tpch-6 read stand-ins .* pip install tpchgen-cli/m);
});

test('startup is a whole process against an empty one', async () => {
  const [result] = (await report('--workload startup --scale 0.1 --threads 2')).results;
  expect(result).toMatchObject({ rows: 3, floor: { name: 'node -e 0' }, timeOverFloor: result.ms / result.floor.ms });
});

test('a peer is found in the current folder, and has runs of its own', async () => {
  // The one row of this scale has the value 0.
  const flags = '--workload group --scale 1e-9 --threads 2 --peers duckdb,spark --peer-runs duckdb=2,3';
  const { results, geometricMeans } = await report(flags, folderWithDuckdb(0));
  const [{ ms, runsMs, duckdb, speedupOverDuckdb, missing }] = results;
  expect([runsMs.length, duckdb.runsMs.length, speedupOverDuckdb]).toEqual([1, 2, duckdb.ms / ms]);
  expect(missing).toEqual({ spark: expect.stringContaining('SPARK_HOME') });
  expect(geometricMeans).toMatchObject([
    { speedupOverDuckdb: expect.closeTo(speedupOverDuckdb, 6), speedupOverPlain: null, speedupOverSpark: null },
  ]);
});

test("a peer's wrong answer fails the command", async () => {
  const result = await bench('--workload group --scale 1e-9 --threads 1 --peers duckdb,plain', folderWithDuckdb(7));
  expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(/duckdb.*answered 7, not 0 \(plain/) });
});

test('a peer that is not installed or has no program is reported as missing', async () => {
  const flags = '--workload group,tuple-keys --scale 1e-9 --threads 1 --runs 1 --peers duckdb';
  const table = await outputOf(bench(flags));
  expect(table).toMatch(/^group .* missing /m);
  expect(table).toMatch(/duckdb is missing for group \(not installed: run npm install @duckdb/);
  expect(table).toMatch(/duckdb is missing for tuple-keys \(no program/);
});

test('the break-even size lies between the last loss and the next win', () => {
  const breakEven = (...speedups) =>
    breakEvens(speedups.map((speedup, i) => ({ rows: 100 ** (i + 1), ms: 1, plain: { ms: speedup } })).reverse())[0];
  expect(breakEven(2, 0.5, 2)).toMatchObject({ plainWinsAtRows: 1e4, kindlingWinsFromRows: 1e6, estimatedRows: 1e5 });
  expect(breakEven(2, 3)).toMatchObject({ plainWinsAtRows: null, kindlingWinsFromRows: 100, estimatedRows: null });
  expect(breakEven(0.1, 0.2)).toMatchObject({ plainWinsAtRows: 1e4, kindlingWinsFromRows: null });
});

test('the memory workloads agree with their formulas under a limit', async () => {
  const names = ['big-sort', 'big-group', 'big-distinct', 'hot-join', 'many-jobs', 'big-csv', 'write-big-csv'];
  const { results } = await report(`--workload ${names} --scale 0.0005 --threads 2 --memory-limit 1MB`);
  expect(results).toMatchObject(names.map((workload) => ({ workload, checkedAgainst: 'formula' })));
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

test('the table and the chart have a line for each combination, and means', async () => {
  const cwd = scratchFolder();
  const flags = '--workload group --workload join --threads 1,2 --scale 0.001 --runs 1 --chart threads.svg';
  const table = await outputOf(bench(flags, cwd));
  expect(table).toMatch(/threads +ms +CPU ms +rows\/s +peak MiB +serial +vs 1 thread +vs plain/);
  expect(table.match(/^(group|join|geometric mean) /gm)).toHaveLength(6);
  const chart = readFileSync(join(cwd, 'threads.svg'), 'utf8');
  expect(chart.match(/<polyline points="[\d.]+,[\d.]+ [\d.]+,[\d.]+"/g)).toHaveLength(6);
  expect(chart).not.toMatch(/NaN|undefined/);
});

test('with one thread count, the chart has a bar for each time', async () => {
  const cwd = scratchFolder();
  const flags = '--workload group,join --threads 2 --scale 0.001 --runs 1 --json --chart times.svg';
  const times = JSON.parse(await outputOf(bench(flags, cwd))).results.flatMap(({ plain, ms }) => [plain.ms, ms]);
  const chart = readFileSync(join(cwd, 'times.svg'), 'utf8');
  const widths = [...chart.matchAll(/class="bar".*? width="(.*?)"/g)].map(([, width]) => Number(width));
  const shares = (values) => values.map((value) => value / Math.max(...values));
  expect(shares(widths)).toEqual(shares(times).map((share) => expect.closeTo(share)));
  expect(chart).not.toMatch(/NaN|undefined/);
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
  ['--peers flink', /--peers got 'flink'.*duckdb/],
  ['--peer-runs spark=0', /--peer-runs got '0'/],
  ['--peer-runs flink=1', /--peer-runs got 'flink'/],
  ['--chart chart.png', /--chart got 'chart.png'/],
  ['--chart nowhere/chart.svg', /folder that exists/],
  ['--chart chart.svg --threads 2,4', /--chart needs 1 among/],
  ['--chart chart.svg --threads 1,2 --scale 1,2', /one --scale/],
  ['--pin', /--pin needs taskset/],
  ['--fast', /--fast/],
  ['wordcount', /'wordcount'/],
])('%s is refused', async (flags, message) => {
  expect(await bench(flags)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});
