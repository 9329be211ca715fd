import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runNode } from '../support/processes.js';
import { projectWith, toolAt } from './project.js';

const TIMEOUT_MS = 240_000;

const babel = {
  presets: [toolAt('@babel/preset-typescript')],
  plugins: [toolAt('@babel/plugin-transform-modules-commonjs')],
};
const tsconfig = { module: 'commonjs', target: 'es2022', esModuleInterop: true };
const BABEL_JEST = { transform: { '\\.ts$': ['babel-jest', babel] } };
const TS_JEST = { transform: { '\\.ts$': ['ts-jest', { tsconfig: { ...tsconfig, isolatedModules: true } }] } };

async function expectToPass(cwd, args) {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('VITEST')));
  const { status, stdout, stderr } = await runNode(args, { cwd, env: { ...env, NO_COLOR: '1' }, timeout: TIMEOUT_MS });
  expect(status, stdout + stderr).toBe(0);
  expect(stdout + stderr).not.toMatch(/Warning|did not exit/);
}

/** Only tasks run this file's functions, and none with a negative number. */
function expectTasksToBeCovered(dir) {
  const files = JSON.parse(readFileSync(join(dir, 'coverage/coverage-final.json'), 'utf8'));
  const { s, f, statementMap } = Object.values(files).find(({ path }) => path.endsWith('shapes.ts'));
  const lines = readFileSync(join(dir, 'shapes.ts'), 'utf8').split('\n');
  const missed = Object.keys(s).flatMap((key) => (s[key] === 0 ? lines[statementMap[key].start.line - 1].trim() : []));
  expect(missed).toEqual(["if (n < 0) return 'negative';"]);
  expect(Object.values(f)).not.toContain(0);
}

test.each([
  ['babel-jest', BABEL_JEST],
  ['ts-jest', TS_JEST],
  [
    'babel-jest with coverage, and fake timers from the start',
    { ...BABEL_JEST, collectCoverage: true, fakeTimers: { enableGlobally: true } },
  ],
  ['ts-jest with coverage', { ...TS_JEST, collectCoverage: true }],
])('%s', { timeout: TIMEOUT_MS }, async (_, settings) => {
  const config = {
    testRegex: 'suite\\.ts$',
    testTimeout: 60_000,
    cacheDirectory: '.cache',
    coverageReporters: ['json'],
    ...settings,
  };
  const dir = projectWith(['ts-jest'], { 'jest.config.json': JSON.stringify(config) });
  await expectToPass(dir, [toolAt('jest/bin/jest.js'), '--runInBand']);
  if (settings.collectCoverage) expectTasksToBeCovered(dir);
});

test('Vitest with coverage', { timeout: TIMEOUT_MS }, async () => {
  const coverage = { enabled: true, provider: 'istanbul', reporter: ['json'] };
  const config = { test: { include: ['suite.ts'], globals: true, testTimeout: 60_000, coverage } };
  const dir = projectWith(['vitest', '@vitest/coverage-istanbul'], {
    'vitest.config.mjs': `export default ${JSON.stringify(config)};`,
  });
  await expectToPass(dir, [toolAt('vitest/vitest.mjs'), 'run']);
  expectTasksToBeCovered(dir);
});
