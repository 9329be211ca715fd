import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { outputOf, runNode } from '../support/processes.js';
import { root, scratchFolder } from '../support/scratch.js';

const PROGRAM = `
  import { createContext } from './dist/lib/index.js';
  const sc = createContext({ parallelism: 1 });
  console.log(await sc.range(0, 4).map((n) => n * n).sum());
  try { sc.range('x'); } catch (error) { console.log(error.stack); }`;

/** A folder with its own copy of the bundle. */
function install() {
  const dir = join(scratchFolder({ 'app/main.js': PROGRAM, 'app/package.json': '{ "type": "module" }' }), 'app');
  cpSync(join(root, 'dist/lib'), join(dir, 'dist/lib'), { recursive: true, filter: (path) => !path.endsWith('.map') });
  symlinkSync(join(root, 'node_modules'), join(dir, 'node_modules'), 'junction');
  return dir;
}

const run = (dir, env = {}) =>
  outputOf(runNode([join(dir, 'main.js')], { env: { ...process.env, NODE_DISABLE_COMPILE_CACHE: '', ...env } }));

function cachesIn(dir) {
  const entries = readdirSync(join(dir, 'dist/code-cache'), { recursive: true, withFileTypes: true });
  return entries.filter((entry) => entry.isFile()).map(({ parentPath, name }) => join(parentPath, name));
}

test('the caches are written once, and anew when they are damaged', async () => {
  const dir = install();
  const output = await run(dir);
  expect(output).toMatch(/^14\n/);
  const files = cachesIn(dir).filter((file) => /main\.cjs\.(driver|thread)$/.test(file));
  expect(files).toHaveLength(2);
  const times = () => files.map((file) => statSync(file).mtimeMs);
  const written = times();
  expect([await run(dir), times()]).toEqual([output, written]);

  for (const file of files) writeFileSync(file, readFileSync(file).fill(0xff, 1000, 100_000));
  expect(await run(dir)).toBe(output);
  for (const file of files)
    expect(
      readFileSync(file)
        .subarray(1000, 2000)
        .every((byte) => byte === 0xff),
    ).toBe(false);
});

test('a cache is written anew by a process that does far more work, but not for ever', async () => {
  const dir = install();
  await run(dir);
  const file = cachesIn(dir).find((each) => each.endsWith('driver.cjs.driver'));
  const { size } = statSync(file);
  writeFileSync(
    join(dir, 'main.js'),
    `import { createContext } from './dist/lib/index.js';
    await createContext({ parallelism: 1 }).range(0, 1e5, 1, 130).map((n) => [n % 9, n]).groupByKey().count();`,
  );
  await run(dir);
  const grown = statSync(file);
  expect(grown.size).toBeGreaterThan(size);
  await run(dir);
  expect(statSync(file).mtimeMs).toBe(grown.mtimeMs);
});

test('a cache serves neither a changed file of the same length nor a moved one', async () => {
  const dir = install();
  expect(await run(dir)).toContain('a whole number');
  for (const name of ['main.cjs', 'driver.cjs']) {
    const file = join(dir, 'dist/lib', name);
    writeFileSync(file, readFileSync(file, 'utf8').replaceAll('a whole number', 'A WHOLE NUMBER'));
  }
  expect(await run(dir)).toContain('A WHOLE NUMBER');
  renameSync(dir, `${dir}-moved`);
  expect(await run(`${dir}-moved`)).not.toContain(join(dir, 'dist'));
});

test('a job runs where no cache can be written, and NODE_DISABLE_COMPILE_CACHE writes none', async () => {
  const dir = install();
  const output = await run(dir, { NODE_DISABLE_COMPILE_CACHE: '1' });
  expect(existsSync(join(dir, 'dist/code-cache'))).toBe(false);
  writeFileSync(join(dir, 'dist/code-cache'), 'in the way');
  expect(await run(dir)).toBe(output);
});
