import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startEngine } from '../support/engine.js';
import { runNode } from '../support/processes.js';
import { script } from '../support/scripts.js';

const SPILL = `
  const sc = createContext({ parallelism: 2, memoryLimit: 0, spillDir });
  const kept = sc.range(0, 1000).cache();
  await kept.count();
  if (fs.readdirSync(spillDir).length !== 1) process.exit(99);`;

/** Keeps the threads making files for ever. */
const BUSY = `
  const work = async () => { for (;;) await sc.range(0, 100_000, 1, 50).repartition(3).count(); };
  work().catch(() => {});
  setTimeout(() => console.log('ready'), 100);`;

/** Starts a script and waits for its first output. */
async function start(body) {
  const { path, spillDir } = script(body);
  const child = spawn(process.execPath, [path], { stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => child.kill('SIGKILL'));
  let output = '';
  child.stdout.on('data', (chunk) => {
    output += chunk;
  });
  const ended = once(child, 'close').then(([status, signal]) => ({ status, signal, output }));
  await once(child.stdout, 'data');
  return { spillDir, end: (signal) => child.kill(signal) && ended };
}

test('stop() removes the folder, and its listeners on the process', async () => {
  const listeners = () => ['exit', 'SIGINT', 'SIGTERM'].map((event) => process.listenerCount(event));
  const before = listeners();
  const { sc, spillDir, folder } = startEngine({ memoryLimit: 0 });
  await sc.range(0, 1000).cache().count();
  expect(readdirSync(spillDir)).toEqual([basename(folder)]);
  await sc.stop();
  expect(readdirSync(spillDir)).toEqual([]);
  expect(listeners()).toEqual(before);
});

test.each([
  ['runs out', '', 0],
  ['calls process.exit() during a job', `${BUSY} setTimeout(() => process.exit(7), 200);`, 7],
  ['throws', 'throw new Error("unhandled");', 1],
])('the folder goes when a script %s', async (_, ending, status) => {
  const { path, spillDir } = script(SPILL + ending);
  expect((await runNode([path])).status).toBe(status);
  expect(readdirSync(spillDir)).toEqual([]);
});

test('the folder goes when a script exits before it has heard of the first spill', async () => {
  const { path, spillDir } = script(`
    const sc = createContext({ parallelism: 1, memoryLimit: 0, spillDir });
    await sc.range(0, 1).count();
    const spills = sc.range(0, 1).map((i) => { while (!fs.existsSync(spillDir + '-go')); return i; });
    spills.collect();
    await new Promise((resolve) => setTimeout(resolve, 100));
    fs.writeFileSync(spillDir + '-go', '');
    while (fs.readdirSync(spillDir).length === 0);
    process.exit(7);`);
  expect((await runNode([path])).status).toBe(7);
  expect(readdirSync(spillDir)).toEqual([]);
});

describe.skipIf(process.platform === 'win32')('on POSIX', () => {
  test('the folder and its files are private', async () => {
    const { sc, folder, files } = startEngine({ parallelism: 2, memoryLimit: 0 });
    const kept = sc.range(0, 1000).cache();
    await kept.count();
    expect(statSync(folder).mode & 0o777).toBe(0o700);
    expect(files().map((file) => statSync(file).mode & 0o777)).toEqual([0o600, 0o600]);
    kept.unpersist();
  });

  describe.each(['SIGINT', 'SIGTERM'])('%s', (signal) => {
    test('removes the folder, and still ends the process', async () => {
      const { spillDir, end } = await start(SPILL + BUSY);
      expect(await end(signal)).toMatchObject({ status: null, signal });
      expect(readdirSync(spillDir)).toEqual([]);
    });

    test.each(['on', 'once'])(
      "is left to the script's own process.%s handler, which can still run jobs",
      async (on) => {
        const { spillDir, end } = await start(`
        const waiting = setInterval(() => {}, 1000);
        process.${on}('${signal}', async () => {
          console.log(await given.sum());
          clearInterval(waiting);
        });
        ${SPILL}
        const given = sc.parallelize([1, 2, 3]);
        console.log('ready');`);
        expect(await end(signal)).toEqual({ status: 0, signal: null, output: 'ready\n6\n' });
        expect(readdirSync(spillDir)).toEqual([]);
      },
    );
  });

  test("the next context sweeps a killed process's folder, and nothing else", async () => {
    const { spillDir, end } = await start(SPILL + BUSY);
    const [left] = readdirSync(spillDir);
    mkdirSync(join(spillDir, 'kindling-spill-notes'));
    await startEngine({ spillDir }).sc.stop();
    expect(readdirSync(spillDir)).toContain(left);
    await end('SIGKILL');
    expect(readdirSync(spillDir)).toContain(left);
    await startEngine({ spillDir }).sc.stop();
    expect(readdirSync(spillDir)).toEqual(['kindling-spill-notes']);
  });
});
