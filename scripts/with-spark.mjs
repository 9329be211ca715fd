// Runs a command beside a real Spark cluster on loopback: a standalone master and two workers of one core each.
// Usage: node scripts/with-spark.mjs COMMAND [ARGUMENT…]. The command gets SPARK_HOME and KINDLING_SPARK_MASTER.
// Needs Java 17, and Python 3 the first time, to install Spark under .tools. KINDLING_SPARK=3.5 chooses that version.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DAEMON_ENV, killGroup, startMaster, startWorker } from './spark-daemons.mjs';

const VERSIONS = { 4: '4.3.0', 3.5: '3.5.10' };
const SPARK_VERSION = VERSIONS[process.env.KINDLING_SPARK || 4];
if (SPARK_VERSION === undefined) throw new Error(`KINDLING_SPARK must be ${Object.keys(VERSIONS).join(' or ')}.`);
const WORKERS = 2;
const environment = fileURLToPath(new URL(`../.tools/pyspark-${SPARK_VERSION}`, import.meta.url));

function run(command, ...args) {
  const { status, stdout, error } = spawnSync(command, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 2] });
  if (status === 0) return stdout.trim();
  throw new Error(`Failed: ${command} ${args.join(' ')}\n${error?.message ?? stdout}`);
}

function installSpark() {
  const [python, stamp] = [join(environment, 'bin/python'), join(environment, 'installed')];
  if (!existsSync(stamp)) {
    console.error(`Set-up: pyspark ${SPARK_VERSION}`);
    run('python3', '-m', 'venv', '--clear', environment);
    run(python, '-m', 'pip', 'install', '--quiet', '--no-compile', `pyspark==${SPARK_VERSION}`);
    writeFileSync(stamp, '');
  }
  return run(python, '-c', 'import importlib.util as u; print(u.find_spec("pyspark").submodule_search_locations[0])');
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

const home = installSpark();
const folder = mkdtempSync(join(tmpdir(), 'kindling-cluster-'));
const master = `spark://127.0.0.1:${await freePort()}`;
const env = { ...process.env, SPARK_HOME: home, SPARK_LOCAL_IP: '127.0.0.1' };
const daemons = [];

function launch(args, options) {
  const daemonEnv = { ...env, ...DAEMON_ENV, SPARK_LOCAL_DIRS: folder };
  daemons.push(spawn(join(home, 'bin/spark-class'), args, { ...options, env: daemonEnv }));
  return daemons.at(-1);
}

let command;
process.on('exit', () => {
  command?.kill();
  daemons.forEach(killGroup);
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
});
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1));

await startMaster(launch, master).started;
await Promise.all(
  Array.from(
    { length: WORKERS },
    (_, i) => startWorker(launch, master, '127.0.0.1', join(folder, `worker-${i}`)).started,
  ),
);
console.error(`Spark runs at ${master}`);

const [file, ...args] = process.argv.slice(2);
command = spawn(file, args, { env: { ...env, KINDLING_SPARK_MASTER: master }, stdio: 'inherit' });
const [status] = await once(command, 'exit');
process.exit(status ?? 1);
