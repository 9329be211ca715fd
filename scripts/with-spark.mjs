// Runs a command beside a real Spark cluster on loopback: a standalone master and two workers of one core each.
// Usage: node scripts/with-spark.mjs COMMAND [ARGUMENT…]. The command gets SPARK_HOME and KINDLING_SPARK_MASTER.
// Needs Java 17, and Python 3 the first time, to install Spark under .tools.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const SPARK_VERSION = '4.3.0';
const WORKERS = 2;
const START_MS = 120_000;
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

/** Resolves once the daemon's log says `sign`. Each leads a process group, which its executors join. */
function startDaemon(name, args, sign) {
  const options = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Dspark.master.rest.enabled=false';
  const daemon = spawn(
    join(home, 'bin/spark-class'),
    [`org.apache.spark.deploy.${name}`, '--host', '127.0.0.1', '--webui-port', '0', ...args],
    {
      env: { ...env, SPARK_DAEMON_JAVA_OPTS: options, SPARK_LOCAL_DIRS: folder },
      detached: true,
      stdio: ['ignore', 'ignore', 'pipe'],
    },
  );
  daemons.push(daemon);
  let log = '';
  return new Promise((resolve, reject) => {
    const fail = (what) => reject(new Error(`${name} ${what}:\n${log}`));
    setTimeout(fail, START_MS, 'did not start in time').unref();
    daemon.on('error', reject).on('exit', () => fail('has ended'));
    daemon.stderr.on('data', (chunk) => {
      log = (log + chunk).slice(-4000);
      if (log.includes(sign)) resolve();
    });
  });
}

let command;
process.on('exit', () => {
  command?.kill();
  for (const { pid } of daemons) {
    try {
      process.kill(-pid, 'SIGKILL');
    } catch {
      // It has ended already.
    }
  }
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
});
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1));

await startDaemon('master.Master', ['--port', new URL(master).port], 'New state: ALIVE');
await Promise.all(
  Array.from({ length: WORKERS }, (_, i) =>
    startDaemon('worker.Worker', ['-c', '1', '-d', join(folder, `worker-${i}`), master], 'Successfully registered'),
  ),
);
console.error(`Spark runs at ${master}`);

const [file, ...args] = process.argv.slice(2);
command = spawn(file, args, { env: { ...env, KINDLING_SPARK_MASTER: master }, stdio: 'inherit' });
const [status] = await once(command, 'exit');
process.exit(status ?? 1);
