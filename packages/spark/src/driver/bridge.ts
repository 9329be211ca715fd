// The driver's JVM, as a child process. It ends when its standard input does, and so with this process at the latest.

import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { basename, join } from 'node:path';
import { debuglog } from 'node:util';
import { KindlingError } from '#base/errors.js';
import { orUndefined } from '#base/or-undefined.js';
import { startTimer } from '#base/timers.js';
import { OWN_ROOT } from '#closures/inspection/packages.js';
import type { SparkSettings } from '#core/execution/executor.js';
import { encode, type HostSettings } from '../protocol/messages.js';
import { encodeMessage, type Field, type Message, MessageReader } from '../protocol/wire.js';
import { wayOutOf } from './failures.js';
import { bridgeJar, findInstallation, type Installation, unavailable } from './installation.js';
import { completed, DEEP_STACK, mayBeSecret } from './properties.js';

/**
 * Messages go both ways on the JVM's standard input, because the JVM itself may print on its output at any time, as
 * with `-verbose:gc`. Node reads from a child's pipe only if that starts as another descriptor.
 */
const WIRE_AS_INPUT = 'exec "$0" "$@" <&3 3<&-';
const CONNECT_MS = 5000;
/** Spark itself would go on asking a silent master for a minute, and then wait some more. */
const REGISTER_MS = 20_000;
const LONGEST_ENDING_MS = 15_000;
const LOG_TAIL = 3000;

const debug = debuglog('kindling');

const silentMaster = (master: string, what: string): KindlingError =>
  unavailable(`got the master ${master}, which ${what}. Check that it runs, and use the URL that its own log gives.`);

/** Tells at once of a standalone master that is not there, which Spark would take a minute to give up on. */
async function knockAt(master: string, signal: AbortSignal): Promise<void> {
  if (!master.startsWith('spark://')) return;
  const knock = async (address: string): Promise<void> => {
    const { hostname, port } = new URL(`spark://${address}`);
    if (port === '') throw new Error('it names no port');
    const socket = connect({ host: hostname.replace(/^\[|\]$/g, ''), port: Number(port), signal });
    socket.setTimeout(CONNECT_MS, () => socket.destroy(new Error('timed out')));
    await once(socket, 'connect').finally(() => socket.destroy());
  };
  try {
    await Promise.any(master.slice('spark://'.length).split(',').map(knock));
  } catch (error) {
    const [first] = (error as AggregateError).errors as NodeJS.ErrnoException[];
    throw silentMaster(master, `does not answer (${first.code ?? first.message})`);
  }
}

export interface BridgeListener {
  onReady(): void;
  onMessage(message: Message): void;
  /** Called once, if the bridge cannot start or ends by itself. */
  onFailure(error: KindlingError): void;
}

export class Bridge {
  readonly #listener: BridgeListener;
  readonly #spark: SparkSettings;
  readonly #host: HostSettings;
  readonly #stopping = new AbortController();
  readonly #started: Promise<void>;
  #jvm: ChildProcess | undefined;
  #wire: Socket | undefined;
  #closed: Promise<unknown> | undefined;
  #cancelDeadline: (() => void) | undefined;
  #isReady = false;
  #isOver = false;
  #isAwaited = false;
  #log = '';

  /** Throws if Spark or Java is missing. What else can go wrong is told to the listener. */
  constructor(spark: SparkSettings, host: HostSettings, listener: BridgeListener) {
    this.#listener = listener;
    this.#spark = spark;
    this.#host = host;
    this.#started = this.#start(findInstallation(spark.home)).catch((error) =>
      this.#fail(error instanceof KindlingError ? error : unavailable(`could not start Spark: ${error.message}`)),
    );
  }

  async #start(installation: Installation): Promise<void> {
    const { master, conf } = this.#spark;
    const { signal } = this.#stopping;
    await knockAt(master, signal);
    const jar = await bridgeJar(installation, signal);
    signal.throwIfAborted();
    const named = { 'spark.app.name': `Kindling: ${basename(process.argv[1] ?? 'node')}`, ...conf };
    const args = [
      ...['--master', master, '--deploy-mode', 'client', '--class', 'org.apache.spark.kindling.Bridge'],
      // Some properties, such as the size of the JVM's heap, come too late in any other way.
      ...Object.entries(named).flatMap(([name, value]) => (mayBeSecret(name) ? [] : ['--conf', `${name}=${value}`])),
      jar,
    ];
    const SPARK_SUBMIT_OPTS = `${DEEP_STACK} ${process.env.SPARK_SUBMIT_OPTS ?? ''}`;
    // In a group of its own, so that Ctrl-C reaches only this program, which may want to handle it.
    const jvm = spawn('/bin/sh', ['-c', WIRE_AS_INPUT, installation.submit, ...args], {
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      env: { ...process.env, SPARK_HOME: installation.home, SPARK_SUBMIT_OPTS },
    });
    const [, stdout, stderr, wire] = jvm.stdio as unknown as Socket[];
    this.#jvm = jvm;
    this.#wire = wire;
    this.#closed = new Promise((resolve) => jvm.once('close', resolve)).then(() => this.#onEnd());
    jvm.on('error', (error) => this.#fail(unavailable(`could not run ${installation.submit}: ${error.message}`)));
    const reader = new MessageReader((message) => this.#receive(message));
    // Its end is reported when it closes.
    wire.on('error', () => {}).on('data', (chunk: Buffer) => reader.push(chunk));
    for (const log of [stdout, stderr]) log.setEncoding('utf8').on('data', (text: string) => this.#note(text));
    this.keepAlive(this.#isAwaited);
  }

  #note(text: string): void {
    debug('%s', text.trimEnd());
    this.#log = (this.#log + text.replace(/^\s+at .*\n/gm, '')).slice(-LOG_TAIL);
  }

  #receive(message: Message): void {
    if (this.#isOver) return;
    if (message.verb === 'properties') this.#configure(message.fields.map(String));
    else if (message.verb === 'ready') {
      this.#isReady = true;
      this.#listener.onReady();
    } else if (message.verb === 'connecting') {
      const { master } = this.#spark;
      const what = 'takes connections but does not answer, as one of another version of Spark would';
      const giveUp = (): void => this.#fail(silentMaster(master, what));
      if (master.startsWith('spark://')) this.#cancelDeadline = startTimer(REGISTER_MS, giveUp, { ref: false });
    } else if (message.verb === 'connected') this.#cancelDeadline?.();
    else if (message.verb === 'fatal') this.#onEnd(String(message.fields[0]));
    else this.#listener.onMessage(message);
  }

  /** `found` has the names and values of the command line and of spark-defaults.conf, in turns. */
  #configure(found: readonly string[]): void {
    const pairs = found.flatMap((name, at) => (at % 2 === 0 ? [[name, found[at + 1]]] : []));
    const secrets = Object.entries(this.#spark.conf).filter(([name]) => mayBeSecret(name));
    try {
      const properties = completed(Object.fromEntries([...pairs, ...secrets]), this.#host.memoryLimit);
      this.send('start', [join(OWN_ROOT, 'spark-host.cjs'), encode(this.#host), ...Object.entries(properties).flat()]);
    } catch (error) {
      this.#fail(error as KindlingError);
    }
  }

  /** Only `fatal` names a cause: the log also holds the failures of earlier tasks. */
  #onEnd(fatal = ''): void {
    const status = this.#jvm?.signalCode ?? `status ${this.#jvm?.exitCode}`;
    const why = fatal || `It ended with ${status}, and its log ends:\n${this.#log.trim()}`;
    const wayOut = wayOutOf(fatal, 'driver') ?? 'NODE_DEBUG=kindling shows its whole log.';
    this.#fail(
      this.#isReady
        ? new KindlingError('SPARK_FAILED', `Spark's driver has ended, so make a new context. ${wayOut} ${why}`)
        : unavailable(`could not start Spark for the master ${this.#spark.master}. ${wayOut} ${why}`),
    );
  }

  #fail(error: KindlingError): void {
    if (this.#isOver) return;
    this.#isOver = true;
    this.#wire?.end();
    this.#listener.onFailure(error);
  }

  send(verb: string, fields: readonly Field[]): void {
    if (this.#isOver) return;
    for (const piece of encodeMessage(verb, fields)) this.#wire?.write(piece);
  }

  /** The JVM keeps this process alive only while something waits for it. */
  keepAlive(isAwaited: boolean): void {
    this.#isAwaited = isAwaited;
    const jvm = this.#jvm;
    if (jvm === undefined) return;
    for (const handle of [jvm, ...(jvm.stdio.slice(1) as Socket[])]) handle[isAwaited ? 'ref' : 'unref']();
  }

  async stop(): Promise<void> {
    this.#isOver = true;
    this.#stopping.abort();
    this.#cancelDeadline?.();
    await this.#started;
    const jvm = this.#jvm;
    if (jvm?.pid === undefined) return;
    const group = -jvm.pid;
    // The whole group, as something that the JVM has started may hold its pipes open.
    const kill = (): unknown => orUndefined(() => process.kill(group, 'SIGKILL'));
    this.keepAlive(true);
    this.#wire?.end();
    const cancelKill = startTimer(LONGEST_ENDING_MS, kill);
    await this.#closed;
    cancelKill();
  }
}
