import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { withContext } from '../support/contexts.js';
import { failureOf, until } from '../support/engine.js';
import { outputOf, runNode } from '../support/processes.js';
import { script } from '../support/scripts.js';
import { isRunning, spark, sparkWith } from './cluster.js';

const failureWith = (options) =>
  withContext({ spark: { ...spark, ...options } }, (sc) => failureOf(sc.range(0, 1).count()));

// These three mostly wait, so they do it together.
test.concurrent('a master that takes connections but never answers is an error', async ({ onTestFinished }) => {
  const sockets = [];
  const server = createServer((socket) => sockets.push(socket.on('error', () => {}))).listen(0, '127.0.0.1');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  await once(server, 'listening');
  const error = await failureWith({ master: `spark://127.0.0.1:${server.address().port}` });
  expect(error).toMatchObject({ code: 'SPARK_UNAVAILABLE', message: expect.stringContaining('does not answer') });
});

test.concurrent('a master that has answered may take its time to find executors', async () => {
  const patient = sparkWith({
    'spark.cores.max': 3,
    'spark.scheduler.minRegisteredResourcesRatio': 1,
    'spark.scheduler.maxRegisteredResourcesWaitingTime': '23s',
  });
  expect(await withContext({ spark: patient }, (sc) => sc.range(0, 5, 1, 1).count())).toBe(5);
});

test.concurrent('stop() ends what the JVM has left behind with its pipes', async ({ onTestFinished }) => {
  const home = mkdtempSync(join(tmpdir(), 'kindling-test-'));
  onTestFinished(() => rmSync(home, { recursive: true }));
  mkdirSync(join(home, 'bin'));
  writeFileSync(join(home, 'bin/spark-submit'), '#!/bin/sh\nsleep 600 & echo $! > "$SPARK_HOME/pid"', { mode: 0o755 });
  symlinkSync(join(process.env.SPARK_HOME, 'jars'), join(home, 'jars'));
  const pid = () => existsSync(join(home, 'pid')) && Number(readFileSync(join(home, 'pid'), 'utf8'));
  await withContext({ spark: { ...spark, home } }, () => until(pid));
  await until(() => !isRunning(pid()));
});

test('an executor without Node is an error that says what to do', async () => {
  const error = await failureWith({ conf: { ...spark.conf, 'spark.kindling.node': 'no-such-node' } });
  expect(error.code).toBe('SPARK_UNAVAILABLE');
  expect(error.message).toMatch(/could not start Node on an executor: 'no-such-node'.*not found\nPut Node 20.20/);
});

test("a setting that Spark refuses is an error in Spark's words", async () => {
  const error = await failureWith({ conf: { ...spark.conf, 'spark.executor.memory': 'plenty' } });
  expect(error).toMatchObject({ code: 'SPARK_UNAVAILABLE', message: expect.stringContaining('Executor memory must') });
});

/** A script whose task notes the IDs of the bridge, its executor and its Node process, and then does `inTask`. */
function noting(inTask, afterwards = '') {
  const { dir, path } = script(`
    const sc = createContext({ spark: ${JSON.stringify(spark)} });
    await sc.range(0, 1).count();
    const bridge = fs.readFileSync('/proc/self/task/' + process.pid + '/children', 'utf8').trim();
    await sc.range(0, 1).foreach(() => {
      fs.writeFileSync('pids.partial', [bridge, process.ppid, process.pid].join(' '));
      fs.renameSync('pids.partial', 'pids');
      ${inTask}
    });
    ${afterwards}`);
  const file = join(dir, 'pids');
  return { dir, path, file, pids: () => readFileSync(file, 'utf8').split(' ').map(Number) };
}

test.each([
  ['stop()', "await sc.stop(); console.log(fs.existsSync('/proc/' + bridge));", 'false\n'],
  ['the end of a script that leaves its context open', '', ''],
])('%s leaves no process behind', async (_, afterwards, printed) => {
  const { dir, path, pids } = noting('', afterwards);
  expect(await outputOf(runNode([path], { cwd: dir, timeout: 200_000 }))).toBe(printed);
  expect(pids()).toHaveLength(3);
  await until(() => !pids().some(isRunning));
});

test("the driver's death in the middle of a task leaves no process behind", async () => {
  const { dir, path, file, pids } = noting('for (;;);');
  const driver = spawn(process.execPath, [path], { cwd: dir, stdio: 'inherit' });
  onTestFinished(() => driver.kill('SIGKILL'));
  await until(() => existsSync(file));
  expect(pids().map(isRunning)).toEqual([true, true, true]);
  driver.kill('SIGKILL');
  await until(() => !pids().some(isRunning));
});
