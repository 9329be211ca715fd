// Times the jobs on real file formats against an S3 server on this machine, with and without a delay on each request.
// Usage: node test/s3/bench.js [--only a,b] [--runs 3] [--threads 2] [--delay 30] [--data FOLDER] [--script FILE]
// A script of your own gets the arguments JOB FOLDER THREADS LIBRARY, finds the files of --data in FOLDER, and prints
// { "ms": …, "answer": … }.
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseArgs, promisify } from 'node:util';
import { createContext } from 'kindling-rdd';
import { writeInput } from '../../dist/bench/src/inputs.js';
import { allWorkloads } from '../../dist/bench/src/workloads/index.js';
import { startProxy } from './proxy.js';
import { isolatedEnv, startS3Server } from './server.js';

const JOBS = 'stations,logs,csv-groups,nested-json,tpch-6,tpch-1,tpch-3,to-parquet';
const TPCH_6_COLUMNS = ['l_shipdate', 'l_discount', 'l_quantity', 'l_extendedprice'];

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const text = (fallback) => ({ type: 'string', default: fallback });
const { values: flags } = parseArgs({
  options: {
    only: text(JOBS),
    runs: text('3'),
    threads: text('2'),
    delay: text('30'),
    data: text(join(tmpdir(), `kindling-bench-${process.getuid?.() ?? 'data'}`)),
    script: { type: 'string' },
  },
});
const [jobs, runs, delayMs] = [flags.only.split(','), Number(flags.runs), Number(flags.delay)];

async function writeInputs() {
  const sc = createContext({ progress: false });
  mkdirSync(flags.data, { recursive: true });
  for (const { rows, inputs } of allWorkloads.filter(({ name }) => jobs.includes(name)))
    for (const input of inputs(rows)) await writeInput(flags.data, input, async () => sc);
  await sc.stop();
}

async function bytesOfColumns(file, names) {
  const entry = createRequire(here('../../package.json')).resolve('hyparquet/src/node.js');
  const { asyncBufferFromFile, parquetMetadataAsync } = await import(pathToFileURL(entry));
  const { row_groups: groups } = await parquetMetadataAsync(await asyncBufferFromFile(file));
  const chunks = groups.flatMap(({ columns }) => columns.map((column) => column.meta_data));
  return chunks.reduce(
    (sum, meta) => sum + (names.includes(meta.path_in_schema[0]) ? Number(meta.total_compressed_size) : 0),
    0,
  );
}

if (flags.script === undefined) await writeInputs();
// Each run has a folder of its own with links to the inputs, so that none finds another's output.
const root = mkdtempSync(join(tmpdir(), 'kindling-s3-'));
process.on('exit', () => rmSync(root, { recursive: true, force: true }));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
const inputs = readdirSync(flags.data).filter((name) => !flags.script || statSync(join(flags.data, name)).isFile());
for (let run = 0; run < 2 * runs * jobs.length; run++) {
  mkdirSync(join(root, `bucket/${run}`), { recursive: true });
  for (const name of inputs) symlinkSync(resolve(flags.data, name), join(root, `bucket/${run}`, name));
}
const server = await startS3Server({ folder: root, hashes: false, isStill: true });
const proxy = await startProxy(server.endpoint);
let runsSoFar = 0;

async function time(job, delay) {
  await proxy.use((_, data) => data, { delayMs: delay });
  const args = [job, `s3://bucket/${runsSoFar++}`, flags.threads, here('../../dist/lib/index.js')];
  const env = isolatedEnv({ ...server.env, AWS_ENDPOINT_URL: proxy.endpoint });
  const { stdout } = await promisify(execFile)(process.execPath, [flags.script ?? here('bench-job.js'), ...args], {
    env,
  });
  return { ...JSON.parse(stdout), log: await proxy.log() };
}

/** The most requests that came one after another. With a delay of seconds, those are the ones that had to. */
function longestChain(log) {
  let [count, time] = [0, 0];
  for (const { started, ended } of log.toSorted((a, b) => a.ended - b.ended))
    if (started >= time) [count, time] = [count + 1, ended];
  return count;
}

const median = (results) => results.map(({ ms }) => ms).sort((a, b) => a - b)[results.length >> 1];
const rounded = (value, digits) => Number(value.toFixed(digits));
const table = {};
for (const job of jobs) {
  const [near, far] = [[], []];
  for (let run = 0; run < runs; run++) {
    near.push(await time(job, 0));
    far.push(await time(job, delayMs));
  }
  const answers = new Set([...near, ...far].map(({ answer }) => answer).filter(Number.isFinite));
  if (answers.size > 1) throw new Error(`${job} has several answers: ${[...answers]}`);
  const gets = far[0].log.filter(({ action }) => action === 'get');
  const fetched = gets.reduce((sum, { bytes }) => sum + bytes, 0);
  const files = [...new Set(gets.map(({ path }) => join(root, path)))];
  let needed = 0;
  for (const file of files)
    needed += job === 'tpch-6' ? await bytesOfColumns(file, TPCH_6_COLUMNS) : statSync(file).size;
  table[job] = {
    ms: median(near),
    [`ms with ${delayMs}`]: median(far),
    ratio: rounded(median(far) / median(near), 2),
    'in a row': longestChain(far[0].log),
    requests: far[0].log.length,
    'MB fetched': rounded(fetched / 1e6, 1),
    'of its files': rounded(fetched / needed, 3),
    answer: [...answers][0],
  };
}
console.table(table);
if ('tpch-6' in table) console.log("For tpch-6, 'of its files' counts only its four columns.");
await proxy.stop();
await server.stop();
