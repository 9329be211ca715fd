// What can go wrong on a host, or between it and the driver. One JVM serves as driver and executor, and so there is
// only one Node process to break.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fromModule } from 'kindling-rdd';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { useContext } from '../support/contexts.js';
import { failureOf } from '../support/engine.js';
import { scratchFolder } from '../support/scratch.js';
import { sparkWith } from './cluster.js';

const home = mkdtempSync(join(tmpdir(), 'kindling-test-'));
afterAll(() => rmSync(home, { recursive: true }));
const { SPARK_HOME } = process.env;
const program = (name, text) => writeFileSync(join(home, 'bin', name), `#!/bin/sh\n${text}`, { mode: 0o755 });
mkdirSync(join(home, 'bin'));
symlinkSync(join(SPARK_HOME, 'jars'), join(home, 'jars'));
program('spark-submit', `exec "${process.execPath}" "${import.meta.dirname}/relay.js" "${SPARK_HOME}" "$@"`);
// It hangs as a version manager might: deaf to SIGTERM, and in a child that keeps the pipes open.
program(
  'node',
  `if [ -e "${home}/hang" ]; then trap '' TERM; echo fetching; (while [ -e "${home}/hang" ]; do sleep 0.2; done); exit; fi
  exec "${process.execPath}" "$@"`,
);

const { conf } = sparkWith({ 'spark.kindling.node': join(home, 'bin/node'), 'spark.kindling.startTimeout': '5s' });
const cluster = useContext({ parallelism: 2, memoryLimit: '4MB', spark: { master: 'local[1,2]', home, conf } });
const hostId = () =>
  cluster()
    .range(0, 1, 1, 1)
    .map(() => process.pid)
    .first();

test('a Node that hangs as it starts is an error, and a later job starts another', async () => {
  writeFileSync(join(home, 'hang'), '');
  const error = await failureOf(hostId()).finally(() => rmSync(join(home, 'hang')));
  expect(error).toMatchObject({ code: 'SPARK_UNAVAILABLE', message: expect.stringContaining('within 5 s: fetching') });
  expect(await hostId()).toBeGreaterThan(0);
});

test('a module that cannot be read is an error, and all of its package travels once it can', async () => {
  const dir = scratchFolder({
    'job.mjs': "export { default } from 'shout';",
    'node_modules/shout/index.js': "module.exports = (n) => n + '!';",
  });
  // Not even root can read a link to itself.
  const loop = join(dir, 'node_modules/shout/loop');
  symlinkSync('loop', loop);
  const shouted = cluster()
    .range(0, 2)
    .map(fromModule(join(dir, 'job.mjs')));
  const error = await failureOf(shouted.collect());
  expect(error).toMatchObject({ code: 'CANNOT_IMPORT', message: expect.stringMatching(/^collect\(\).*shout\/loop/) });
  rmSync(loop);
  // This sends the files, and the next job can have them from nowhere else.
  await cluster()
    .range(0, 0)
    .map(fromModule(join(dir, 'job.mjs')))
    .count();
  process.kill(await hostId(), 'SIGKILL');
  rmSync(dir, { recursive: true });
  expect(await shouted.collect()).toEqual(['0!', '1!']);
});

test.each([
  ['a result', (rows) => rows],
  ['a cache', (rows) => rows.cache()],
  ['a shuffle', (rows) => rows.repartition(1)],
])('a task of %s whose report is missing runs again, and counts once', async (_, keep) => {
  const calls = cluster().accumulator(0);
  const rows = cluster()
    .range(0, 4)
    .map((n) => calls.add(1) ?? n);
  writeFileSync(join(home, 'drop'), '');
  expect([await keep(rows).collect(), calls.value, existsSync(join(home, 'drop'))]).toEqual([[0, 1, 2, 3], 4, false]);
});

describe("a host's disk takes no more", () => {
  const limitFiles = (pid, bytes) => execFileSync('prlimit', [`--pid=${pid}`, `--fsize=${bytes}:`]);
  const large = (sc) => sc.range(0, 100, 1, 1).map((i) => Buffer.alloc(100_000, i));

  test.each([
    ['of what a task reads', (sc) => sc.parallelize(Array(100).fill(Buffer.alloc(100_000)), 1).map((row) => row[0])],
    ['of what a task writes', (sc) => large(sc).repartition(2)],
  ])('%s: the error names the place, and the same process works once there is room', async (_, job) => {
    const pid = await hostId();
    limitFiles(pid, 1000);
    const error = await failureOf(job(cluster()).count()).finally(() => limitFiles(pid, 'unlimited'));
    expect(error.code).toBe('SPILL_FAILED');
    expect(error.message).toMatch(/^count\(\) could not write .* to \/.*spill.* on .* \(EFBIG.*SPARK_LOCAL_DIRS/);
    expect([await job(cluster()).count(), await hostId()]).toEqual([100, pid]);
  });

  test("what the failed task printed is not taken for the next one's", async () => {
    const pid = await hostId();
    limitFiles(pid, 1000);
    const noisy = large(cluster()).mapPartitions((rows) => console.log('unreported') ?? rows);
    await failureOf(noisy.collect()).finally(() => limitFiles(pid, 'unlimited'));
    const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
    onTestFinished(() => write.mockRestore());
    await cluster()
      .range(0, 1)
      .foreach(() => console.log('next'));
    expect(write.mock.calls.map(([chunk]) => String(chunk))).toEqual(['next\n']);
  });
});
