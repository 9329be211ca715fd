import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, statfsSync, utimesSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startEngine } from '../support/engine.js';
import { run } from '../support/processes.js';
import { script } from '../support/scripts.js';
import { useWarnings } from '../support/warnings.js';

const AS_FIRST_PROCESS = ['--pid', '--fork', '--kill-child'];
const SPILL = `
  const sc = createContext({ parallelism: 1, memoryLimit: 0, spillDir });
  await sc.parallelize([1, 2, 3]).count();`;

describe.runIf(spawnSync('unshare', [...AS_FIRST_PROCESS, 'true']).status === 0)('in a container', () => {
  test('SIGTERM ends the first process, and removes its spill folder', async () => {
    const { path, spillDir } = script(`${SPILL}
      process.kill(process.pid, 'SIGTERM');
      setTimeout(() => console.log('still alive'), 5000);`);
    const ended = await run('unshare', [...AS_FIRST_PROCESS, process.execPath, path]);
    expect(ended).toMatchObject({ status: 143, stdout: '' });
    expect(readdirSync(spillDir)).toEqual([]);
  });

  test("another container's folder is spared while that runs, and swept once it has been killed", async () => {
    // The first process cannot kill itself, so here that is a shell.
    const { path, spillDir } = script(`${SPILL}
      process.stdin.on('data', () => process.kill(process.pid, 'SIGKILL'));
      console.log('ready');`);
    const command = [...AS_FIRST_PROCESS, 'sh', '-c', '"$0" "$1"; true', process.execPath, path];
    const container = spawn('unshare', command, { stdio: ['pipe', 'pipe', 'ignore'] });
    onTestFinished(() => container.kill('SIGKILL'));
    await once(container.stdout, 'data');
    const left = readdirSync(spillDir);
    expect(left).toHaveLength(1);
    utimesSync(join(spillDir, left[0]), 0, 0);
    await startEngine({ spillDir, inline: true }).sc.stop();
    expect(readdirSync(spillDir)).toEqual(left);
    utimesSync(join(spillDir, left[0]), new Date(), new Date());
    container.stdin.write('\n');
    await once(container, 'close');
    await startEngine({ spillDir, inline: true }).sc.stop();
    expect(readdirSync(spillDir)).toEqual([]);
  });
});

test("the folder of an earlier process with this one's ID is swept, and its own are not", async () => {
  const { sc, spillDir, folder } = startEngine({ inline: true, memoryLimit: 0 });
  const rows = sc.parallelize([1, 2, 3]);
  const earlier = folder.replace(/.{12}$/, '0'.repeat(12));
  mkdirSync(earlier);
  utimesSync(earlier, new Date(), new Date(performance.timeOrigin - 3600_000));
  await startEngine({ spillDir, inline: true }).sc.stop();
  expect(readdirSync(spillDir)).toEqual([basename(folder)]);
  expect(await rows.sum()).toBe(6);
});

describe.runIf(existsSync('/dev/shm') && statfsSync('/dev/shm').type === 0x01021994)('a spill folder in memory', () => {
  const warnings = useWarnings();

  test('is warned of once, when something spills', async () => {
    const spillDir = mkdtempSync('/dev/shm/kindling-test-');
    onTestFinished(() => rmSync(spillDir, { recursive: true }));
    const { sc } = startEngine({ spillDir, inline: true });
    await sc.range(0, 10).cache().count();
    expect(warnings('KINDLING_SPILL_IN_MEMORY')).toEqual([]);
    await sc.range(0, 10, 1, 2).persist('DISK_ONLY').count();
    expect(warnings('KINDLING_SPILL_IN_MEMORY')).toEqual([expect.stringContaining(spillDir)]);
  });
});
