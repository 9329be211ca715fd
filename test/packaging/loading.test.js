import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as imported from 'kindling-rdd';
import { expect, test } from 'vitest';
import { outputOf, runNode } from '../support/processes.js';
import { scratchProject } from '../support/scratch.js';
import { toolAt } from './project.js';

test('import and require share one copy', () => {
  expect({ ...createRequire(import.meta.url)('kindling-rdd') }).toEqual({ ...imported });
});

test('Parquet and code pages work on a Node that cannot require an ES module', async () => {
  const program = `
    const sc = require('kindling-rdd').createContext({ inline: true, parallelism: 1 });
    sc.textFile('a.txt', { encoding: 'euc-kr' }).map((text) => ({ text })).saveAsParquet('out')
      .then(() => sc.parquetFile('out').first())
      .then((row) => console.log(row.text));`;
  const cwd = scratchProject({ 'a.txt': Buffer.of(0xb0, 0xa1) });
  expect(await outputOf(runNode(['--no-experimental-require-module', '-e', program], { cwd }))).toBe('가\n');
});

test('a .cts file runs under tsx', async () => {
  const cwd = scratchProject({
    'main.cts': `import { createContext } from 'kindling-rdd';
      createContext({ parallelism: 1 }).range(0, 4).map((n: number) => n * 2).sum().then(console.log);`,
  });
  symlinkSync(toolAt('tsx'), join(cwd, 'node_modules/tsx'), 'junction');
  expect(await outputOf(runNode(['--import', 'tsx', 'main.cts'], { cwd }))).toBe('12\n');
});

test.each([
  ["process.versions.bun = '1'; require('kindling-rdd')", 'only on Node.js, not on Bun'],
  ["process.versions.deno = '2'; import('kindling-rdd')", 'only on Node.js, not on Deno'],
  ["delete process.getBuiltinModule; require('kindling-rdd')", 'Use Node 20.20'],
])('another runtime is refused: %s', async (program, message) => {
  const { stderr } = await runNode(['-e', program], { cwd: scratchProject() });
  expect(stderr.match(/^Error: .*/m)?.[0]).toContain(message);
});

test("node:test's fake timers hang nothing, even if they came first", async () => {
  const program = `
    require('node:test').mock.timers.enable();
    const { createContext } = require('kindling-rdd');
    async function main() {
      for (const inline of [false, true]) {
        const sc = createContext({ parallelism: 1, inline });
        console.log(await sc.parallelize([new Date()]).map((day) => day.getTime() + 1).sum());
        const endless = sc.range(0, 1).mapAsync(() => new Promise(() => {})).count().catch((error) => error.code);
        await new Promise((resolve) => sc.on('taskStart', resolve));
        await sc.stop();
        console.log(await endless);
      }
    }
    main();`;
  expect(await outputOf(runNode(['-e', program], { cwd: scratchProject() }))).toBe('1\nCONTEXT_STOPPED\n'.repeat(2));
});

test("V8's coverage of a file does not take in the copies of its functions", async () => {
  const cwd = scratchProject({
    'main.cjs': "require('kindling-rdd').createContext({ inline: true }).range(0, 4).map((n) => n + 1).count();",
  });
  await outputOf(runNode(['main.cjs'], { cwd, env: { ...process.env, NODE_V8_COVERAGE: 'coverage' } }));
  const [report] = readdirSync(join(cwd, 'coverage'));
  const { result } = JSON.parse(readFileSync(join(cwd, 'coverage', report), 'utf8'));
  expect(result.filter(({ url }) => url === pathToFileURL(join(cwd, 'main.cjs')).href)).toHaveLength(1);
});
