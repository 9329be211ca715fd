import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { runNode } from '../support/processes.js';
import { projectWith } from './project.js';

const PASSED = { status: 0, stdout: 'passed\n', stderr: '' };

async function bundle(dir, { format, ...options }) {
  const outfile = join(dir, format === 'esm' ? 'out/app.mjs' : 'out/app.cjs');
  const settings = {
    absWorkingDir: dir,
    entryPoints: ['program.ts'],
    bundle: true,
    platform: 'node',
    logLevel: 'silent',
  };
  const { warnings } = await build({ ...settings, format, outfile, ...options });
  expect(warnings).toEqual([]);
  return outfile;
}

describe.each([
  { format: 'cjs', minify: false },
  { format: 'cjs', minify: true },
  { format: 'esm', minify: false },
  { format: 'esm', minify: true },
])('esbuild with %o', (options) => {
  test('runs with the packages external', async () => {
    const app = await bundle(projectWith([]), { ...options, packages: 'external' });
    expect(await runNode([app])).toEqual(PASSED);
  });

  test('runs with Kindling bundled while that is installed, and otherwise says to mark it external', async () => {
    const dir = projectWith([]);
    const app = await bundle(dir, { ...options, external: ['lodash'] });
    expect(await runNode([app])).toEqual(PASSED);
    writeFileSync(join(dir, 'node_modules/kindling-rdd/package.json'), '{ "version": "0.0.1" }');
    expect((await runNode([app])).stderr).toMatch(/^Error: .* version 0\.0\.1, not .* as external/m);
    renameSync(join(dir, 'node_modules/kindling-rdd'), join(dir, 'gone'));
    expect((await runNode([app], { env: {} })).stderr).toMatch(/^Error: .* not there\. Mark kindling-rdd as external/m);
  });
});

test.each(['cjs', 'esm'])('the entry point for require can be bundled as %s too', async (format) => {
  const dir = projectWith([], {
    'main.cjs': "require('kindling-rdd').createContext({ inline: true }).range(0, 4).sum().then(console.log);",
  });
  const app = await bundle(dir, { format, minify: true, entryPoints: ['main.cjs'] });
  expect(await runNode([app])).toEqual({ ...PASSED, stdout: '6\n' });
});
