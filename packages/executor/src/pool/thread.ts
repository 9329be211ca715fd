import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { EnvironmentMirror } from '#base/environment.js';
import { loadOutsideSandbox } from '#base/lazy.js';
import { onEmptyLoop } from '#base/process-end.js';
import { sleep } from '#base/timers.js';
import { warnOnce } from '#base/warnings.js';
import type { Notice, ThreadSettings } from '../protocol/messages.js';
import { Children } from './children.js';
import { Halting } from './halting.js';
import { PATIENCE_MS } from './pending-work.js';
import { type Delivery, RegistryMirror } from './slot.js';
import type { Link, WorkerMessage, WorkerReply } from './worker.js';

const REAPING_MS = 30;
/** A thread in a blocking call ends only when that returns, and runs no more of its task. Nobody waits longer. */
export const LONGEST_ENDING_MS = 1000;

/** Takes what a thread prints, and calls `written` once it may print more. */
export type Printer = (stream: 'stdout' | 'stderr', chunk: string | Uint8Array, written: () => void) => void;

export const printHere: Printer = (stream, chunk, written) => process[stream].write(chunk, written);

/** One worker thread, as a Piscina pool of its own: the driver must know which thread has which functions. */
export class Thread {
  readonly mirror = new RegistryMirror();
  /** Whether it has been ended, or has failed outside a task, as when it cannot load. */
  isBroken = false;
  /** Gives the milliseconds that it took to start. */
  readonly started: Promise<number>;
  readonly #pool: Piscina<WorkerMessage, unknown>;
  readonly #children = new Children();
  readonly #environment = new EnvironmentMirror();
  readonly #unwritten = new Int32Array(new SharedArrayBuffer(4));
  readonly #computing = new Int32Array(new SharedArrayBuffer(4));
  readonly #halting: Halting;
  readonly #onSpill: () => void;
  readonly #print: Printer;
  readonly #port: MessagePort;
  /** Set from the end of a task until the thread is asked to finish. */
  #stopWatching: (() => void) | undefined;
  #finishing: Promise<void> | undefined;
  #onBreak: ((cause: unknown) => void) | undefined;

  constructor(settings: ThreadSettings, onSpill: () => void, print: Printer) {
    this.#print = print;
    this.#onSpill = onSpill;
    // Loaded here, since the threads load this module too and have no use for it.
    const piscina = loadOutsideSandbox('piscina') as { Piscina: typeof Piscina };
    const createdAt = process.hrtime.bigint();
    this.#pool = new piscina.Piscina({
      // The build puts the thread's entry beside the bundle.
      filename: new URL('./worker.cjs', import.meta.url).href,
      minThreads: 1,
      maxThreads: 1,
      // So the first task is sent without waiting for the answer to the link.
      concurrentTasksPerWorker: 2,
      // Otherwise an idle thread's timers and sockets freeze.
      atomics: 'disabled',
      recordTiming: false,
      env: this.#environment.initial,
      resourceLimits: settings.youngMb === undefined ? {} : { maxYoungGenerationSizeMb: settings.youngMb },
      // Not the script's path, or a module that tests whether it is the entry script would run its main part again.
      argv: process.argv.slice(2),
    });
    const onBreak = (cause: unknown): void => {
      this.isBroken = true;
      this.#onBreak?.(cause);
    };
    this.#pool.on('error', onBreak);
    const { port1, port2: port } = new MessageChannel();
    this.#port = port1.on('message', (notice: Notice) => this.#receive(notice));
    port1.unref();
    this.#halting = new Halting(this.#pool.threads[0], port1);
    const shared = { unwritten: this.#unwritten, gate: this.#children.gate, computing: this.#computing };
    const link: Link = { settings, port, addOns: this.#halting.state, ...shared };
    const linked = this.#pool.run({ link }, { transferList: [port] as never });
    this.started = linked.then((at) => Number((at as bigint) - createdAt) / 1e6);
    this.started.catch(onBreak);
  }

  get isComputing(): boolean {
    return Atomics.load(this.#computing, 0) === 1;
  }

  async run(delivery: Delivery): Promise<WorkerReply> {
    try {
      return await new Promise<WorkerReply>((resolve, reject) => {
        this.#onBreak = reject;
        const request = { ...this.mirror.requestFor(delivery), environment: this.#environment.takeChanges() };
        (this.#pool.run(request) as Promise<WorkerReply>).then(resolve, reject);
      });
    } finally {
      this.#onBreak = undefined;
      this.#catchUp();
      // An arrow function would keep the first delivery alive, and with it the blocks of that job.
      if (!this.isBroken) this.#stopWatching ??= onEmptyLoop(this.finish.bind(this));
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

  /** Handles the notices that are still under way, so that a task's output comes before its result. */
  #catchUp(): void {
    const port = this.#port;
    for (let next = receiveMessageOnPort(port); next !== undefined; next = receiveMessageOnPort(port))
      this.#receive(next.message);
  }

  #receive(notice: Notice): void {
    if (notice.kind === 'spilling') this.#onSpill();
    else if (notice.kind === 'halted') this.#halting.noteHalted();
    else if (notice.kind === 'process') this.#children.note(notice);
    else {
      this.#print(notice.stream, notice.chunk, () => {
        Atomics.sub(this.#unwritten, 0, 1);
        Atomics.notify(this.#unwritten, 0);
      });
    }
  }

  /** If it has to wait for an add-on's call, it gives that wait to `onHalting`. */
  async end(onHalting: (halted: Promise<void>) => void): Promise<void> {
    this.isBroken = true;
    this.#unwatch();
    await this.#children.closeGate();
    this.#catchUp();
    // Only the thread that started them can reap them.
    if (this.#children.endAll()) await sleep(REAPING_MS);
    const halted = this.#halting.halt();
    if (halted !== undefined) {
      onHalting(halted);
      await halted;
    }
    await this.#pool.destroy();
    this.#catchUp();
    this.#port.close();
  }
}
