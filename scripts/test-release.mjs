// Runs the examples and API tests of the last release, unchanged, against this build. They come from git's history.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const RELEASE = '4ab050b';
const PATHS = ['examples', 'test/api', 'test/support', 'test/examples.test.js', 'test/package.json'];

/** Modules that those tests reach into, which are not public and have moved since. */
const MOVED = { '../../dist/spark/src/wire.js': 'dist/spark/src/protocol/wire.js' };

const ADDED = 'It forbids additions. test/api/exports.test.js has its lists, with the new names.';

/** The tests that are meant to fail now, by how their names start, and why. */
const OUTDATED = {
  'bad-arguments.test.js: bad sources and settings': 'It expects range(5) to be refused, which now means range(0, 5).',
  'exports.test.js: the declarations export these names and no others': ADDED,
  'exports.test.js: the declared types have these members and no others': ADDED,
  'exports.test.js: at run time, a context has': ADDED,
  'exports.test.js: at run time, an RDD has': ADDED,
};

const root = fileURLToPath(new URL('..', import.meta.url));
const copy = join(root, '.tools', 'release');
const [archive, results] = [join(copy, 'release.tar'), join(copy, 'results.json')];

if (spawnSync('git', ['cat-file', '-e', `${RELEASE}^{commit}`], { cwd: root }).status !== 0) {
  console.log(`Skipped: this checkout lacks the commit ${RELEASE}. Run git fetch --unshallow to get it.`);
  process.exit(0);
}

rmSync(copy, { recursive: true, force: true });
mkdirSync(copy, { recursive: true });
execFileSync('git', ['archive', '--output', archive, RELEASE, ...PATHS], { cwd: root });
execFileSync('tar', ['-xf', basename(archive)], { cwd: copy });
// The tests and examples find the package by the root that they lie in.
cpSync(join(root, 'package.json'), join(copy, 'package.json'));
for (const folder of ['dist', 'node_modules', 'packages', 'test/node_modules']) {
  symlinkSync(join(root, folder), join(copy, folder), 'junction');
}

const alias = Object.fromEntries(Object.entries(MOVED).map(([from, to]) => [from, join(root, to)]));
writeFileSync(
  join(copy, 'test/vitest.config.js'),
  `import current from '../../../test/vitest.config.js';
export default { resolve: { alias: ${JSON.stringify(alias)} }, test: { ...current({}).test, exclude: ['node_modules'] } };`,
);
const vitest = [join(root, 'test/node_modules/vitest/vitest.mjs'), 'run', '--root', 'test', ...process.argv.slice(2)];
spawnSync(process.execPath, [...vitest, '--reporter=json', `--outputFile=${results}`], { cwd: copy, stdio: 'inherit' });

const { testResults, numPassedTests } = JSON.parse(readFileSync(results, 'utf8'));
const failures = testResults.flatMap(({ name, message, assertionResults }) => [
  ...(message ? [[basename(name), message]] : []),
  ...assertionResults
    .filter(({ status }) => status === 'failed')
    .map(({ fullName, failureMessages }) => [`${basename(name)}: ${fullName}`, failureMessages[0]]),
]);
for (const [name, message] of failures) {
  const [, reason] = Object.entries(OUTDATED).find(([start]) => name.startsWith(start)) ?? [];
  console.log(reason === undefined ? `BROKEN ${name}\n${message}\n` : `Outdated: ${name}\n  ${reason}`);
  if (reason === undefined) process.exitCode = 1;
}
console.log(`${numPassedTests} tests of ${RELEASE} pass, and ${failures.length} do not.`);
if (numPassedTests === 0) process.exitCode = 1;
