import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { outputOf, run, runNode } from '../support/processes.js';
import { scratchFolder } from '../support/scratch.js';
import { INSTALL_TIMEOUT_MS, npm, packInto } from './npm.js';
import { FIXTURES, toolAt } from './project.js';

const PROGRAMS = { 'app.cjs': 'cjs', 'app.mjs': 'esm' };

async function project() {
  const { tarball } = await packInto(scratchFolder());
  const dependencies = { 'kindling-rdd': `file:${tarball}`, lodash: '4.18.1' };
  const dir = scratchFolder({ 'package.json': JSON.stringify({ name: 'consumer', private: true, dependencies }) });
  const settings = {
    entryPoints: [join(FIXTURES, 'program.ts')],
    bundle: true,
    platform: 'node',
    packages: 'external',
  };
  for (const [name, format] of Object.entries(PROGRAMS)) await build({ ...settings, format, outfile: join(dir, name) });
  return dir;
}

test('pnpm, with nothing hoisted', { timeout: INSTALL_TIMEOUT_MS }, async () => {
  const options = { cwd: await project(), env: { ...process.env, NODE_PATH: '' }, timeout: INSTALL_TIMEOUT_MS };
  await outputOf(
    run(
      process.execPath,
      [toolAt('pnpm/bin/pnpm.cjs'), 'install', '--prefer-offline', '--config.hoist=false'],
      options,
    ),
  );
  for (const name of Object.keys(PROGRAMS)) expect(await outputOf(runNode([name], options))).toBe('passed\n');
});

test("Yarn's Plug'n'Play", { timeout: INSTALL_TIMEOUT_MS }, async () => {
  const cwd = await project();
  // Yarn does not read npm's settings.
  const npmRegistryServer = (await npm(['config', 'get', 'registry'], cwd)).trim();
  const settings = {
    npmRegistryServer,
    nodeLinker: 'pnp',
    pnpFallbackMode: 'none',
    pnpEnableEsmLoader: true,
    enableScripts: false,
    enableImmutableInstalls: false,
    enableTelemetry: false,
  };
  writeFileSync(join(cwd, '.yarnrc.yml'), JSON.stringify(settings));
  writeFileSync(join(cwd, 'yarn.lock'), '');
  const options = { cwd, env: { ...process.env, NODE_PATH: '' }, timeout: INSTALL_TIMEOUT_MS };
  const yarn = (...args) =>
    outputOf(run(process.execPath, [toolAt('@yarnpkg/cli-dist/bin/yarn.js'), ...args], options));
  await yarn('install');
  for (const name of Object.keys(PROGRAMS)) expect(await yarn('node', name)).toBe('passed\n');
});
