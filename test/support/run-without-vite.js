// Runs one test file with Vitest's own runner but without Vite, whose native code needs more of Windows than Wine has.
import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { startTests } from '@vitest/runner';
import { getTasks } from '@vitest/runner/utils';

// Scripts in scratch folders find Kindling above them, since Wine cannot make links.
process.env.TEMP = join(process.cwd(), 'scratch');
mkdirSync(process.env.TEMP, { recursive: true });

const filepath = resolve(process.argv[2]);
const config = {
  root: process.cwd(),
  setupFiles: [],
  sequence: { hooks: 'stack' },
  maxConcurrency: 5,
  testTimeout: 120_000,
  hookTimeout: 120_000,
  tags: [],
  expect: {},
};
// All that `expect` and `vi` ask of the worker that they run in.
const worker = { config, filepath, metaEnv: process.env, environment: { name: 'node' } };
Object.defineProperty(globalThis, '__vitest_worker__', { value: worker });

const files = await startTests([filepath], {
  config,
  importFile: (path) => import(pathToFileURL(path).href),
  onBeforeRunTask(test) {
    worker.current = test;
  },
});

const tasks = getTasks(files);
const failed = tasks.filter(({ result }) => result?.state === 'fail');
for (const { name, result } of failed)
  for (const { stack, diff = '' } of result.errors ?? []) console.log(`FAIL ${name}\n${stack}\n${diff}\n`);
const count = (state) =>
  tasks.filter((task) => task.type === 'test' && (task.result?.state ?? 'skip') === state).length;
const { user, system } = process.cpuUsage();
const seconds = Math.round((user + system) / 1e6);
console.log(
  `${process.argv[2]}: ${count('pass')} passed, ${count('fail')} failed, ${count('skip')} skipped, ${seconds} s of CPU`,
);
process.exit(failed.length > 0 ? 1 : 0);
