// Starts the daemons of a standalone Spark cluster. `launch(args, options)` spawns Spark's bin/spark-class, wherever
// the caller wants it to run.

/** The JVMs' best compiler would take more of a small machine than it gives back in a test. */
export const QUICK_JVM = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC';
export const DAEMON_ENV = {
  SPARK_DAEMON_JAVA_OPTS: `${QUICK_JVM} -Dspark.master.rest.enabled=false`,
  SPARK_LAUNCHER_OPTS: QUICK_JVM,
};
const START_MS = 180_000;

/** It has `started` once its log says `sign`. Each daemon leads a process group, which its executors join. */
function startDaemon(launch, name, args, sign) {
  const child = launch([`org.apache.spark.deploy.${name}`, '--webui-port', '0', ...args], {
    detached: true,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const daemon = { child, log: '' };
  daemon.started = new Promise((resolve, reject) => {
    const fail = (what) => reject(new Error(`${name} ${what}:\n${daemon.log.slice(-4000)}`));
    setTimeout(fail, START_MS, 'did not start in time').unref();
    child.on('error', reject).on('exit', () => fail('has ended'));
    child.stderr.on('data', (chunk) => {
      daemon.log += chunk;
      if (daemon.log.includes(sign)) resolve();
    });
  });
  return daemon;
}

export function startMaster(launch, master) {
  const { hostname, port } = new URL(master);
  return startDaemon(launch, 'master.Master', ['--host', hostname, '--port', port], 'New state: ALIVE');
}

/** With one core. */
export function startWorker(launch, master, host, folder) {
  return startDaemon(
    launch,
    'worker.Worker',
    ['--host', host, '-c', '1', '-d', folder, master],
    'Successfully registered',
  );
}

export function killGroup({ pid }) {
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    // It has ended already.
  }
}
