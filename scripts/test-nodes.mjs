// Runs the tests that depend most on V8 on newer versions of Node, which the npm package `node` supplies.
// Usage: node scripts/test-nodes.mjs [major…]
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const VERSIONS = { 22: '22.23.3', 24: '24.21.0', 26: '26.10.0' };
const TESTS = ['functions/', 'conformance/', 'optimizer/', 'api/partition-rows'];
/** Node's handling of memory and files changes more slowly, so these run on the newest version only. */
const NEWEST_TESTS = ['memory/', 'files/', 'formats/', 'packaging/loading'];

const root = fileURLToPath(new URL('..', import.meta.url));
const isWindows = process.platform === 'win32';

function fail(message) {
  console.error(message);
  process.exit(1);
}

/** The path of that version's executable, installed if need be. */
function nodeOf(version) {
  const folder = join(root, '.tools', `node-${version}`);
  const node = join(folder, 'node_modules/node/bin', isWindows ? 'node.exe' : 'node');
  const works = () => spawnSync(node, ['--version'], { encoding: 'utf8' }).stdout?.trim() === `v${version}`;
  if (works()) return node;
  mkdirSync(folder, { recursive: true });
  // The package's install script is what fetches the executable.
  const manifest = { private: true, dependencies: { node: version }, allowScripts: { node: true } };
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
  const flags = ['--prefix', '.', '--no-audit', '--no-fund', '--prefer-offline'];
  spawnSync('npm', ['install', ...flags], { cwd: folder, stdio: 'inherit', shell: isWindows });
  return works() ? node : fail(`Could not install Node ${version}. npm must be allowed to run its install script.`);
}

function passesOn(version) {
  console.log(`\nNode ${version}`);
  const node = nodeOf(version);
  // Programs that the tests start by name must get this version too.
  const env = { ...process.env, PATH: dirname(node) + delimiter + process.env.PATH };
  const tests = version === Object.values(VERSIONS).at(-1) ? [...TESTS, ...NEWEST_TESTS] : TESTS;
  const vitest = ['test/node_modules/vitest/vitest.mjs', 'run', '--root', 'test', '--mode', 'nodes', ...tests];
  return spawnSync(node, vitest, { cwd: root, env, stdio: 'inherit' }).status === 0;
}

const majors = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(VERSIONS);
const versions = majors.map(
  (major) => VERSIONS[major] ?? fail(`Choose among ${Object.keys(VERSIONS).join(', ')}, not '${major}'.`),
);
const failed = versions.filter((version) => !passesOn(version));
if (failed.length > 0) fail(`Failed on Node ${failed.join(', ')}.`);
