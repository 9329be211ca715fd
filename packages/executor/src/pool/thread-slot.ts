import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { loadOutsideSandbox } from '#base/lazy.js';
import { onEmptyLoop } from '#base/process-end.js';
import { sleep } from '#base/timers.js';
import { warnOnce } from '#base/warnings.js';
import type { Storage } from '../blocks/storage.js';
import type { Notice, ThreadSettings } from '../protocol/messages.js';
import type { Scope } from './cancellation-scope.js';
import { Children } from './children.js';
import { EnvironmentMirror } from './environment.js';
import { PATIENCE_MS } from './pending-work.js';
import { type Delivery, type Outcome, RegistryMirror, type Slot, unlessCancelled } from './slot.js';
import type { WorkerReply, WorkerRequest } from './worker.js';

const REAPING_MS = 30;
/** A thread in a blocking call ends only when that returns, and runs no more of its task. Nobody waits longer. */
const LONGEST_ENDING_MS = 1000;

/** Takes what a thread prints, and calls `written` once it may print more. */
export type Printer = (stream: 'stdout' | 'stderr', chunk: string | Uint8Array, written: () => void) => void;

const printHere: Printer = (stream, chunk, written) => process[stream].write(chunk, written);

/** One worker thread, as a Piscina pool of its own: the driver must know which thread has which functions. */
class Thread {
  readonly mirror = new RegistryMirror();
  /** Whether it has been ended, or has failed outside a task, as when it cannot load. */
  isBroken = false;
  readonly #pool: Piscina<WorkerRequest | 'finish', unknown>;
  readonly #children = new Children();
  readonly #environment = new EnvironmentMirror();
  readonly #unwritten = new Int32Array(new SharedArrayBuffer(4));
  readonly #settings: ThreadSettings;
  readonly #onSpill: () => void;
  readonly #print: Printer;
  #port: MessagePort | undefined;
  /** Set from the end of a task until the thread is asked to finish. */
  #stopWatching: (() => void) | undefined;
  #finishing: Promise<void> | undefined;
  #onBreak: ((cause: unknown) => void) | undefined;

  constructor(settings: ThreadSettings, onSpill: () => void, print: Printer) {
    this.#print = print;
    this.#settings = settings;
    this.#onSpill = onSpill;
    // Loaded here, since the threads load this module too and have no use for it.
    const piscina = loadOutsideSandbox('piscina') as { Piscina: typeof Piscina };
    this.#pool = new piscina.Piscina({
      // The build puts the thread's entry beside the bundle.
      filename: new URL('./worker.cjs', import.meta.url).href,
      minThreads: 1,
      maxThreads: 1,
      // Otherwise an idle thread's timers and sockets freeze.
      atomics: 'disabled',
      recordTiming: false,
      env: this.#environment.initial,
      // Not the script's path, or a module that tests whether it is the entry script would run its main part again.
      argv: process.argv.slice(2),
    });
    this.#pool.on('error', (cause: unknown) => {
      this.isBroken = true;
      this.#onBreak?.(cause);
    });
  }

  async run(delivery: Delivery): Promise<WorkerReply> {
    const link =
      this.#port === undefined
        ? { settings: this.#settings, port: this.#connect(), unwritten: this.#unwritten, gate: this.#children.gate }
        : undefined;
    try {
      return await new Promise<WorkerReply>((resolve, reject) => {
        this.#onBreak = reject;
        const request = { ...this.mirror.requestFor(delivery), link, environment: this.#environment.takeChanges() };
        const reply = this.#pool.run(request, { transferList: (link ? [link.port] : []) as never });
        (reply as Promise<WorkerReply>).then(resolve, reject);
      });
    } finally {
      this.#onBreak = undefined;
      this.#catchUp();
      if (!this.isBroken) this.#stopWatching ??= onEmptyLoop(() => this.finish());
    }
  }

  /** Waits for what tasks began and did not await. A script that never stops its context gets this at its end. */
  async finish(): Promise<void> {
    if (this.#stopWatching !== undefined && !this.isBroken) this.#finishing = this.#askToFinish();
    this.#unwatch();
    await this.#finishing;
  }

  async #askToFinish(): Promise<void> {
    const answer = this.#pool.run('finish').catch(() => undefined);
    // A thread that never yields cannot answer.
    const silence = sleep(PATIENCE_MS.writes + LONGEST_ENDING_MS, { ref: false }).then(() => 'writes');
    const left = await Promise.race([answer, silence]);
    this.#catchUp();
    if (left !== 'timers' && left !== 'writes') return;
    const what = left === 'timers' ? 'a timer or a child process' : 'writes or other work';
    warnOnce(
      left,
      'KINDLING_UNFINISHED_WORK',
      `A thread still had ${what} under way after ${PATIENCE_MS[left] / 1000} s, and is ended. Await that work ` +
        'in the function that starts it, or call unref() on what need not finish.',
    );
  }

  #unwatch(): void {
    this.#stopWatching?.();
    this.#stopWatching = undefined;
  }

  #connect(): MessagePort {
    const { port1, port2 } = new MessageChannel();
    this.#port = port1.on('message', (notice: Notice) => this.#receive(notice));
    port1.unref();
    return port2;
  }

  /** Handles the notices that are still under way, so that a task's output comes before its result. */
  #catchUp(): void {
    const port = this.#port;
    if (port === undefined) return;
    for (let next = receiveMessageOnPort(port); next !== undefined; next = receiveMessageOnPort(port))
      this.#receive(next.message);
  }

  #receive(notice: Notice): void {
    if (notice.kind === 'spilling') this.#onSpill();
    else if (notice.kind === 'process') this.#children.note(notice);
    else {
      this.#print(notice.stream, notice.chunk, () => {
        Atomics.sub(this.#unwritten, 0, 1);
        Atomics.notify(this.#unwritten, 0);
      });
    }
  }

  async end(): Promise<void> {
    this.isBroken = true;
    await this.#children.closeGate();
    this.#catchUp();
    // Only the thread that started them can reap them.
    if (this.#children.endAll()) await sleep(REAPING_MS);
    await this.#pool.destroy();
    this.#unwatch();
    this.#catchUp();
    this.#port?.close();
  }
}

/** Runs tasks on a worker thread, and replaces the thread when it dies or has to be ended. */
export class ThreadSlot implements Slot {
  readonly #start: () => Thread;
  readonly #storage: Storage;
  readonly #gauge: Float64Array | undefined;
  #thread: Thread | undefined;

  constructor(settings: ThreadSettings, storage: Storage, onSpill: () => void, print = printHere) {
    this.#start = () => new Thread(settings, onSpill, print);
    this.#storage = storage;
    this.#gauge = settings.gauge;
    this.#thread = this.#start();
  }

  async run(delivery: Delivery, scope: Scope): Promise<Outcome> {
    this.#gauge?.fill(0);
    if (this.#thread?.isBroken) await this.stop();
    this.#thread ??= this.#start();
    const running = this.#thread.run(delivery).catch((cause: unknown): Outcome => ({ kind: 'died', cause }));
    const outcome = await unlessCancelled(running, scope);
    if (outcome?.kind === 'done' || outcome?.kind === 'lost' || (outcome?.kind === 'threw' && !outcome.stillRunning))
      return outcome;
    await this.#endThread(() => this.#storage.releaseAllOf(delivery.task.owner));
    return outcome ?? this.run(delivery, scope);
  }

  forget(closureId: string): void {
    this.#thread?.mirror.forget(closureId);
  }

  async stop(): Promise<void> {
    await this.#thread?.finish();
    await this.#endThread(() => {});
  }

  async #endThread(afterwards: () => void): Promise<void> {
    const thread = this.#thread;
    this.#thread = undefined;
    const ended = Promise.resolve(thread?.end()).then(afterwards);
    await Promise.race([ended, sleep(LONGEST_ENDING_MS, { ref: false })]);
  }
}
