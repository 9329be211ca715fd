// The driver's side of ending a thread that has loaded an add-on. `add-ons.ts` says why it must halt first.
import type { MessagePort, Worker } from 'node:worker_threads';
import { orUndefined } from '#base/or-undefined.js';
import { onExit } from '#base/process-end.js';
import { startTimer } from '#base/timers.js';
import { AddOnState } from '../protocol/messages.js';
import { Interruption } from './interruption.js';
import { PATIENCE_MS } from './pending-work.js';

/** A thread that has not begun to halt by then is too busy to read the request. */
const INTERRUPT_AFTER_MS = 100;
const POLL_MS = 10;

export class Halting {
  /** Shared with the thread. */
  readonly state = new Int32Array(new SharedArrayBuffer(4));
  readonly #worker: Worker;
  readonly #port: MessagePort;
  /** Node ends all threads at exit, whatever they are doing. */
  readonly #stopWatchingExit = onExit(() => this.#haltNow());
  #interruption: Interruption | undefined;
  #onHalted: (() => void) | undefined;

  constructor(worker: Worker, port: MessagePort) {
    this.#worker = worker;
    this.#port = port;
    worker.once('exit', () => this.#noteSafe());
  }

  /** Resolves when the thread can be ended, or gives nothing if it can be at once. It keeps the process alive. */
  halt(): Promise<void> | undefined {
    if (!this.#ask()) return void this.#noteSafe();
    this.#worker.ref();
    const cancelTimer = startTimer(INTERRUPT_AFTER_MS, () => this.#interrupt());
    return new Promise<void>((resolve) => {
      this.#onHalted = resolve;
    }).then(cancelTimer);
  }

  noteHalted(): void {
    // Ending a thread while the inspector is at work in it can hang, so such a thread exits by itself.
    if (this.#interruption === undefined) this.#noteSafe();
  }

  #noteSafe(): void {
    Atomics.store(this.state, 0, AddOnState.halted);
    this.#stopWatchingExit();
    this.#interruption?.close();
    this.#onHalted?.();
  }

  #haltNow(): void {
    this.#ask();
    for (let waited = 0; waited < PATIENCE_MS.writes; waited += POLL_MS) {
      if (this.#interruption?.hasExited ?? Atomics.load(this.state, 0) === AddOnState.halted) break;
      if (waited === INTERRUPT_AFTER_MS) this.#interrupt();
      Atomics.wait(this.state, 0, Atomics.load(this.state, 0), POLL_MS);
    }
    this.#interruption?.close();
  }

  /** Says whether there is anything to wait for. */
  #ask(): boolean {
    if (Atomics.compareExchange(this.state, 0, AddOnState.none, AddOnState.halted) !== AddOnState.loaded) return false;
    this.#port.postMessage('halt');
    return true;
  }

  #interrupt(): void {
    if (Atomics.load(this.state, 0) !== AddOnState.loaded) return;
    // Without an inspector, the thread halts when it next waits for something.
    this.#interruption ??= orUndefined(() => new Interruption(this.#worker.threadId));
  }
}
