import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { failureOf, startEngine, until, untilExists } from '../support/engine.js';
import { runNode } from '../support/processes.js';
import { root, scratchFolder } from '../support/scratch.js';

test('a lost cache of random rows is an error, not other rows', async () => {
  const { sc, files } = startEngine({ memoryLimit: 0 });
  const draws = sc
    .range(0, 1000, 1, 1)
    .map(() => Math.random())
    .cache();
  await draws.count();
  for (const file of files()) rmSync(file);
  expect(await failureOf(draws.sum())).toMatchObject({ code: 'DATA_LOST' });
  expect(await draws.unpersist().count()).toBe(1000);
});

test.runIf(process.platform !== 'win32')('cancelling does not wait for a blocking call', async () => {
  const { sc } = startEngine();
  const dir = scratchFolder();
  const [started, gate] = [join(dir, 'started'), join(dir, 'gate')];
  const waitForGate = ['-c', 'touch "$0"; while [ -e "$0" ] && [ ! -e "$1" ]; do sleep 0.1; done', started, gate];
  const controller = new AbortController();
  const blocked = sc
    .range(0, 1, 1, 1)
    .map(() => execFileSync('sh', waitForGate))
    .count({ signal: controller.signal });
  await untilExists(started);
  controller.abort();
  expect(await failureOf(blocked)).toMatchObject({ code: 'CANCELLED' });
  expect(await sc.range(0, 10).count()).toBe(10);
  writeFileSync(gate, '');
});

test.runIf(existsSync('/proc/self/stat')).each(['process.exit(0)', "process.kill(process.pid, 'SIGTERM')"])(
  "pipe's command does not outlive %s",
  async (ending) => {
    const dir = scratchFolder({
      'main.mjs': `
        import { createContext } from '${pathToFileURL(join(root, 'dist/lib/index.js'))}';
        // The task's output comes after its word of the child.
        process.stdout.write = (pid) => { process.stderr.write(pid); setImmediate(() => ${ending}); };
        await createContext({ parallelism: 1 }).range(0, 1, 1, 1)
          .pipe(['sh', '-c', 'echo $$; exec sleep 100']).foreach((pid) => console.log(pid));`,
    });
    const pid = Number((await runNode(['main.mjs'], { cwd: dir })).stderr);
    expect(pid).toBeGreaterThan(0);
    const isGone = () => {
      try {
        return /\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
      } catch {
        return true;
      }
    };
    await until(isGone);
  },
);
