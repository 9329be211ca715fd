// A thread's side of being ended safely. If it is ended during an add-on's call, the add-on's way back into JavaScript
// fails, and most add-ons then abort the process. So a thread that has loaded one first halts between such calls.
import * as asyncHooks from 'node:async_hooks';
import { AddOnState, HALT_FUNCTION } from '../protocol/messages.js';
import { unrefHandles } from './pending-work.js';

/** Node's own kinds of asynchronous work. Any other kind is an add-on's, unless JavaScript has made it. */
const NODE_KINDS = new Set([
  ...Object.keys((asyncHooks as unknown as { asyncWrapProviders: object }).asyncWrapProviders),
  'Timeout',
  'Immediate',
  'TickObject',
]);

const LONGEST_HALT_MS = 500;

const unref = (resource: object): unknown => (resource as { unref?(): void }).unref?.();

export class AddOnWatch {
  readonly #state: Int32Array;
  readonly #stopTask: () => void;
  readonly #onHalted: () => void;
  /** The async IDs of calls that have not come back. */
  readonly #calls = new Set<number>();
  #isLoading = false;
  #isHalting = false;
  readonly #hook = asyncHooks.createHook({
    init: (id, kind, _, resource) => {
      if (!NODE_KINDS.has(kind) && !this.#isLoading && !(resource instanceof asyncHooks.AsyncResource))
        this.#calls.add(id);
      else if (this.#isHalting && 'unref' in resource) process.nextTick(unref, resource);
    },
    after: (id) => {
      // This tick comes before the code that awaits the call, which might make the next.
      if (this.#calls.delete(id) && this.#isHalting) process.nextTick(() => this.haltSoon());
      if (this.#isHalting) unref(asyncHooks.executionAsyncResource());
    },
  });

  /** The watch costs nothing until an add-on is loaded. */
  constructor(state: Int32Array, stopTask: () => void, onHalted: () => void) {
    this.#state = state;
    this.#stopTask = stopTask;
    this.#onHalted = onHalted;
    const { dlopen } = process;
    process.dlopen = (...args) => this.#load(() => dlopen.apply(process, args));
    process.on('exit', () => Atomics.store(state, 0, AddOnState.halted));
  }

  #load(dlopen: () => void): void {
    // The driver may just have found that the thread can be ended at once.
    if (Atomics.compareExchange(this.#state, 0, AddOnState.none, AddOnState.loaded) === AddOnState.halted) this.#halt();
    Object.defineProperty(process, Symbol.for(HALT_FUNCTION), {
      value: () => this.#prepareToHalt(),
      configurable: true,
    });
    this.#hook.enable();
    // What an add-on makes as it loads, it keeps for good.
    this.#isLoading = true;
    try {
      dlopen();
    } finally {
      this.#isLoading = false;
    }
  }

  /** Halts now, or when the calls that are under way have come back. */
  haltSoon(): void {
    if (this.#prepareToHalt()) this.#halt();
  }

  /** Says whether the thread could be ended now. If not, it halts as soon as it can. */
  #prepareToHalt(): boolean {
    if (this.#calls.size === 0 && !this.#isLoading) return true;
    if (this.#isHalting) return false;
    this.#isHalting = true;
    Atomics.store(this.#state, 0, AddOnState.halting);
    this.#stopTask();
    // A callback that an add-on keeps for later looks like a call. It does not keep the event loop alive, as a call does.
    unrefHandles();
    process.prependListener('beforeExit', () => this.#halt());
    return false;
  }

  #halt(): never {
    Atomics.store(this.#state, 0, AddOnState.halted);
    Atomics.notify(this.#state, 0);
    this.#onHalted();
    for (;;) {
      Atomics.wait(this.#state, 0, AddOnState.halted, LONGEST_HALT_MS);
      // Once the driver has begun to interrupt a thread, it leaves that thread to exit by itself.
      (process as unknown as { reallyExit(code: number): void }).reallyExit(1);
    }
  }
}
