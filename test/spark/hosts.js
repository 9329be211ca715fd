// A cluster of three hosts, made of namespaces on this machine. The hub has the master and the driver. Each worker has a
// network of its own, joined to the hub's by a veth pair, and a root of its own with only the system, Spark and Node.
// No namespace has a route to anywhere else, and each ends with its last process.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { orUndefined } from '../../dist/base/src/or-undefined.js';
import { DAEMON_ENV, killGroup, startMaster, startWorker } from '../../scripts/spark-daemons.mjs';
import { findProgram } from '../insight/programs.js';
import { until } from '../support/engine.js';
import { childrenOf } from './cluster.js';

const ADDRESSES = { hub: '10.213.0.1', one: '10.213.0.2', two: '10.213.0.3' };
const WORKERS = ['one', 'two'];
const SERVICE_PORT = 9000;
const NAMESPACES = ['--net', '--mount', '--uts'];
const { SPARK_HOME, JAVA_HOME, PATH } = process.env;

export const canMakeHosts =
  findProgram('ip') !== undefined &&
  (process.env.KINDLING_SKIP_NOTHING || spawnSync('unshare', ['--map-root-user', ...NAMESPACES, 'true']).status === 0);

/** Names come from the cluster's own file, and no name server is asked. */
const ownNames = (etc) => `for file in hosts nsswitch.conf; do mount --bind "$FOLDER/$file" "${etc}/$file"; done`;

const HUB_SCRIPT = `
  hostname hub
  ${ownNames('/etc')}
  ip link set lo up
  ip link add lan type bridge
  ip address add ${ADDRESSES.hub}/24 dev lan
  ip link set lan up
  exec "$@"`;

/** It waits for its end of the veth pair. Its /tmp is the folder of its name, where the test can read its logs. */
const WORKER_SCRIPT = `
  hostname "$NAME"
  until ip link set eth0 up 2>/dev/null; do sleep 0.1; done
  ip link set lo up
  ip address add "$ADDRESS/24" dev eth0
  mount -t tmpfs root "$FOLDER/root"
  cd "$FOLDER/root"
  share() { mkdir -p "$2" && mount --rbind "$1" "$2"; }
  for path in bin sbin lib lib64 usr etc dev sys; do [ ! -e "/$path" ] || share "/$path" "$path"; done
  [ -z "$JAVA_HOME" ] || share "$JAVA_HOME" ".$JAVA_HOME"
  share "$SPARK_HOME" opt/spark
  share "$FOLDER/$NAME" tmp
  ${ownNames('etc')}
  mkdir proc old opt/bin
  mount -t proc proc proc
  touch opt/bin/node
  mount --bind "$NODE" opt/bin/node
  pivot_root . old
  umount -l /old
  cd /
  PATH=/opt/bin:$PATH SPARK_HOME=/opt/spark exec /opt/spark/bin/spark-class "$@"`;

/** Keeps the hub alive, and leads each host's connections out of it, through a Unix socket of that host's name. */
const GATEWAY = `
  const net = require('node:net');
  net.createServer((inner) => {
    const outer = net.connect(process.env.FOLDER + '/' + inner.remoteAddress + '.sock');
    require('node:stream').pipeline(inner, outer, inner, () => {});
  }).listen(${SERVICE_PORT}, '${ADDRESSES.hub}', () => console.log('ready'));
  process.stdin.on('end', () => process.exit()).resume();`;

export class Hosts {
  master = `spark://${ADDRESSES.hub}:7077`;
  /** Where all hosts find the server that was given to `start`. */
  endpoint = `http://${ADDRESSES.hub}:${SERVICE_PORT}`;
  folder = mkdtempSync(join(tmpdir(), 'kindling-hosts-'));
  /** Is told of what a host sends to that server, before it arrives. */
  onTraffic = (_host, _chunk) => {};
  #daemons = {};
  #gateways = [];
  #hub;
  #env;

  /** `env` is for all daemons, and `port` is that of a server on this machine's loopback. */
  async start(env, port) {
    const { folder } = this;
    this.#env = { ...env, ...DAEMON_ENV, PATH, SPARK_HOME, ...(JAVA_HOME && { JAVA_HOME }), FOLDER: folder };
    for (const name of ['root', ...WORKERS]) mkdirSync(join(folder, name));
    const names = Object.entries({ localhost: '127.0.0.1', ...ADDRESSES });
    writeFileSync(join(folder, 'hosts'), names.map(([name, address]) => `${address} ${name}\n`).join(''));
    writeFileSync(join(folder, 'nsswitch.conf'), 'hosts: files\n');
    for (const name of Object.keys(ADDRESSES)) this.#openGateway(name, port);
    const hub = ['--map-root-user', ...NAMESPACES, 'sh', '-ec', HUB_SCRIPT, 'hub', process.execPath, '-e', GATEWAY];
    this.#hub = spawn('unshare', hub, { env: this.#env, detached: true, stdio: ['pipe', 'pipe', 'inherit'] });
    await new Promise((resolve, reject) => {
      this.#hub.on('exit', () => reject(new Error('The hub could not be made.'))).stdout.on('data', resolve);
    });
    const launch = (args, options) => this.#spawn([join(SPARK_HOME, 'bin/spark-class'), ...args], options);
    this.#daemons.hub = startMaster(launch, this.master);
    await this.#daemons.hub.started;
    await Promise.all(WORKERS.map((name) => this.#startWorker(name)));
  }

  /** The program and arguments that run a command in the hub, which sees all of this machine's files. */
  inHub(command, cwd = '/') {
    const namespaces = ['--user', '--preserve-credentials', ...NAMESPACES];
    return ['nsenter', [`--target=${this.#hub.pid}`, ...namespaces, 'env', `--chdir=${cwd}`, ...command]];
  }

  /** Each gets a list of processes of its own, so that they all end when it is killed. */
  #spawn(command, options, env, namespaces = []) {
    const apart = ['unshare', ...namespaces, '--pid', '--kill-child', '--mount-proc', ...command];
    return spawn(...this.inHub(['setpriv', '--pdeathsig=KILL', ...apart]), {
      ...options,
      env: { ...this.#env, ...env },
    });
  }

  async #startWorker(name) {
    const env = { NAME: name, ADDRESS: ADDRESSES[name], NODE: process.execPath, HOME: '/tmp' };
    const launch = (args, options) =>
      this.#spawn(['sh', '-ec', WORKER_SCRIPT, name, ...args], options, env, NAMESPACES);
    const daemon = startWorker(launch, this.master, ADDRESSES[name], '/tmp/work');
    this.#daemons[name] = daemon;
    const { pid } = daemon.child;
    await Promise.race([daemon.started, until(() => childrenOf(pid).length > 0)]);
    const wire = `ip link add ${name} type veth peer name eth0 netns ${pid} && ip link set ${name} master lan up`;
    execFileSync(...this.inHub(['sh', '-c', wire]));
    await daemon.started;
  }

  #openGateway(name, port) {
    const server = createServer((inner) => {
      inner.on('data', (chunk) => this.onTraffic(name, chunk));
      pipeline(inner, connect(port, '127.0.0.1'), inner, () => {});
    });
    this.#gateways.push(server.listen(join(this.folder, `${ADDRESSES[name]}.sock`)));
  }

  /** Ends a worker with all its executors and their Node processes. */
  kill(name) {
    killGroup(this.#daemons[name].child);
  }

  /** Of the daemons, and of all that they have started. */
  commandLines(...others) {
    const pids = [...Object.values(this.#daemons).map(({ child }) => child.pid), ...others];
    for (const pid of pids) pids.push(...childrenOf(pid));
    return pids.map(
      (pid) => orUndefined(() => readFileSync(`/proc/${pid}/cmdline`, 'utf8').replaceAll('\0', ' ')) ?? '',
    );
  }

  /** Those of the daemons and of the executors. */
  logs() {
    const folders = WORKERS.map((name) => join(this.folder, name, 'work'));
    const files = folders.flatMap((folder) =>
      readdirSync(folder, { recursive: true }).map((file) => join(folder, file)),
    );
    return [
      ...Object.values(this.#daemons).map(({ log }) => log),
      ...files.filter((file) => /\/std(out|err)$/.test(file)).map((file) => readFileSync(file, 'utf8')),
    ];
  }

  async stop() {
    const children = [...Object.values(this.#daemons).map(({ child }) => child), this.#hub];
    const running = children.filter((child) => child?.exitCode === null && child.signalCode === null);
    await Promise.all(running.map((child) => killGroup(child) ?? once(child, 'close')));
    for (const server of this.#gateways) server.close();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
