// This thread's side of its transfer thread, which is started by the first call and ends with this one.
import { performance } from 'node:perf_hooks';
import { isMainThread, MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { EnvironmentMirror } from '#base/environment.js';
import { type Answer, type Call, type Link, type Order, type Result, SIGNAL } from '../transfer/protocol.js';
import { isOwnServer, serverOf } from './own-server.js';

/** A thread that cannot load says so by an event, which a blocked thread does not get. */
const STARTING_MS = 60_000;
const POLL_MS = 1000;

const ENDED: Result<never> = {
  failure: { kind: 'refused', reason: 'the thread for its requests has ended, or could not start', attempts: 1 },
};
const CANCELLED: Result<never> = { failure: { kind: 'refused', reason: 'the request was given up', attempts: 1 } };
const OWN_SERVER: Result<never> = {
  failure: { kind: 'ownServer', reason: 'its server is in this process', attempts: 1 },
};

class Channel {
  hasEnded = false;
  readonly #environment = new EnvironmentMirror();
  readonly #port: MessagePort;
  readonly #signals = new Int32Array(new SharedArrayBuffer(4 * SIGNAL.length));
  readonly #receivers = new Map<number, (result: Result) => void>();
  readonly #startedAt = performance.now();
  #nextId = 0;
  #holders = 0;

  constructor() {
    const { port1, port2 } = new MessageChannel();
    const workerData: Link = { port: port2, signals: this.#signals, isQuiet: !isMainThread };
    // The build puts the thread's entry beside the bundle. It needs none of the program's loaders.
    const entry = new URL('./transfer.cjs', import.meta.url);
    const worker = new Worker(entry, {
      workerData,
      transferList: [port2],
      env: this.#environment.initial,
      execArgv: [],
    });
    worker.on('error', () => this.#end()).on('exit', () => this.#end());
    worker.unref();
    this.#port = port1.on('message', (answer: Answer) => this.#receive(answer.id, answer));
    port1.unref();
  }

  send(call: Call, receiver: (result: Result) => void): number {
    const id = this.#nextId++;
    this.#port.postMessage({ id, call, environment: this.#environment.takeChanges() } satisfies Order);
    this.#receivers.set(id, receiver);
    return id;
  }

  cancel(id: number): void {
    if (this.#receivers.has(id)) this.#port.postMessage({ id } satisfies Order);
    this.#receive(id, CANCELLED);
  }

  /** Keeps the thread alive while an answer is awaited. */
  hold(change: 1 | -1): void {
    this.#holders += change;
    if (this.#holders > 0) this.#port.ref();
    else this.#port.unref();
  }

  blockUntil(isDone: () => boolean, deadline: number): void {
    const signals = this.#signals;
    for (;;) {
      const changes = Atomics.load(signals, SIGNAL.changes);
      for (let next = receiveMessageOnPort(this.#port); next; next = receiveMessageOnPort(this.#port))
        this.#receive(next.message.id, next.message);
      const now = performance.now();
      if (isDone() || now > deadline) return;
      const isStuck = !Atomics.load(signals, SIGNAL.hasStarted) && now - this.#startedAt > STARTING_MS;
      if (isStuck || Atomics.load(signals, SIGNAL.hasEnded)) this.#end();
      else Atomics.wait(signals, SIGNAL.changes, changes, POLL_MS);
    }
  }

  #receive(id: number, result: Result): void {
    const receiver = this.#receivers.get(id);
    this.#receivers.delete(id);
    receiver?.(result);
  }

  #end(): void {
    this.hasEnded = true;
    for (const id of this.#receivers.keys()) this.#receive(id, ENDED);
  }
}

let channel: Channel | undefined;

/** A call that is under way. Its bytes are copied at once. */
export class Transfer<T = unknown> {
  readonly #channel: Channel;
  readonly #id: number;
  readonly #server: unknown;
  #result: Result<T> | undefined;
  #promise: Promise<Result<T>> | undefined;
  #resolve: ((result: Result<T>) => void) | undefined;

  constructor(call: Call) {
    if (channel === undefined || channel.hasEnded) channel = new Channel();
    this.#channel = channel;
    this.#server = serverOf(call);
    this.#id = channel.send(call, (result) => {
      this.#result = result as Result<T>;
      this.#resolve?.(this.#result);
    });
  }

  /** Blocks the thread, at most until the time `deadline` of `performance.now()`. */
  wait(deadline = Infinity): Result<T> {
    if (this.#result !== undefined) return this.#result;
    if (isOwnServer(this.#server)) {
      this.cancel();
      return (this.#result = OWN_SERVER);
    }
    this.#channel.blockUntil(() => this.#result !== undefined, deadline);
    return this.#result ?? CANCELLED;
  }

  async settled(): Promise<Result<T>> {
    if (this.#result !== undefined) return this.#result;
    this.#channel.hold(1);
    this.#promise ??= new Promise((resolve) => {
      this.#resolve = resolve;
    });
    return this.#promise.finally(() => this.#channel.hold(-1));
  }

  cancel(): void {
    this.#channel.cancel(this.#id);
  }
}
