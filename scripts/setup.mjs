// Brings a checkout up to date with nothing but Node and npm: installs the dependencies, then builds.
// Each step is skipped while its inputs are unchanged. Usage: node scripts/setup.mjs [--no-build]
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const tools = join(root, '.tools');
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** Progress goes to stderr, so that the output of the command that follows can be piped. */
function succeeds(command, args, stdio = ['ignore', 2, 2]) {
  const env = { ...process.env, COREPACK_ENABLE_DOWNLOAD_PROMPT: '0' };
  // On Windows npm and corepack are batch files, which only a shell can start.
  const shell = process.platform === 'win32' && command !== process.execPath;
  return spawnSync(command, args, { cwd: root, env, shell, stdio }).status === 0;
}

function run(command, args) {
  if (succeeds(command, args)) return;
  console.error(`Set-up failed at: ${command} ${args.join(' ')}`);
  process.exit(1);
}

/** The command that starts the pinned pnpm. Corepack may be missing, or unable to reach npm's configured registry. */
function findPnpm() {
  const folder = `.tools/${manifest.packageManager.replace('@', '-')}`;
  const local = join(root, folder, 'node_modules/pnpm/bin/pnpm.cjs');
  if (!existsSync(local)) {
    if (succeeds('corepack', ['pnpm', '--version'], 'ignore')) return ['corepack', 'pnpm'];
    mkdirSync(join(root, folder), { recursive: true });
    run('npm', ['install', '--prefix', folder, '--no-save', '--no-audit', '--no-fund', manifest.packageManager]);
  }
  return [process.execPath, local];
}

/** Runs `action` unless it has already succeeded on the same `inputs` and its `outputs` are still there. */
function step(name, { inputs, outputs }, action) {
  const hash = createHash('sha256');
  for (const file of inputs) hash.update(`${file}\0`).update(readFileSync(join(root, file)));
  const digest = hash.digest('hex');
  const stamp = join(tools, `${name}.stamp`);
  const isCurrent = existsSync(stamp) && readFileSync(stamp, 'utf8') === digest;
  if (isCurrent && outputs.every((file) => existsSync(join(root, file)))) return;

  console.error(`Set-up: ${name}`);
  mkdirSync(tools, { recursive: true });
  writeFileSync(stamp, '');
  action();
  writeFileSync(stamp, digest);
}

function sourceFiles() {
  return readdirSync(join(root, 'packages'))
    .map((name) => join('packages', name, 'src'))
    .filter((folder) => existsSync(join(root, folder)))
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file)))
    .filter((file) => file.endsWith('.ts'))
    .sort();
}

const compiler = 'node_modules/typescript/bin/tsc';
const manifests = ['package.json', 'pnpm-lock.yaml', 'pnpm-workspace.yaml', 'test/package.json'];

step('install', { inputs: manifests, outputs: [compiler, 'test/node_modules/vitest'] }, () => {
  const [command, ...args] = findPnpm();
  // No dependency needs its script, and ours is the build below. Nobody may be there to answer a prompt.
  const flags = ['--frozen-lockfile', '--prod=false', '--ignore-scripts', '--config.confirmModulesPurge=false'];
  run(command, [...args, 'install', ...flags]);
});

if (!process.argv.includes('--no-build')) {
  const scripts = [
    'scripts/build.mjs',
    ...readdirSync(join(root, 'scripts/build')).map((name) => `scripts/build/${name}`),
  ];
  const inputs = [...manifests, 'tsconfig.base.json', 'tsconfig.build.json', ...scripts, ...sourceFiles()];
  step('build', { inputs, outputs: [manifest.main] }, () => {
    run(process.execPath, ['scripts/build.mjs']);
  });
}
