import { sleep } from '#base/timers.js';
import type { Storage } from '../blocks/storage.js';
import type { ThreadSettings } from '../protocol/messages.js';
import type { Scope } from './cancellation-scope.js';
import { PATIENCE_MS } from './pending-work.js';
import { type Delivery, type Outcome, type Slot, unlessCancelled } from './slot.js';
import { LONGEST_ENDING_MS, printHere, Thread } from './thread.js';

/** Runs tasks on a worker thread, and replaces the thread when it dies or has to be ended. */
export class ThreadSlot implements Slot {
  readonly #newThread: () => Thread;
  readonly #storage: Storage;
  readonly #gauge: Float64Array | undefined;
  /** The threads that have been replaced, and still wait for an add-on's call. */
  readonly #halting = new Set<Promise<void>>();
  #thread: Thread | undefined;

  constructor(settings: ThreadSettings, storage: Storage, onSpill: () => void, print = printHere) {
    this.#newThread = () => new Thread(settings, onSpill, print);
    this.#storage = storage;
    this.#gauge = settings.gauge;
  }

  get isComputing(): boolean {
    return this.#thread?.isComputing ?? false;
  }

  async start(): Promise<number> {
    const thread = (this.#thread ??= this.#newThread());
    try {
      return await thread.started;
    } catch (error) {
      if (this.#thread === thread) await this.#endThread();
      throw error;
    }
  }

  async run(delivery: Delivery, scope: Scope): Promise<Outcome> {
    this.#gauge?.fill(0);
    if (this.#thread?.isBroken) await this.#endThread();
    const outcome = await unlessCancelled(this.#send(delivery), scope);
    if (outcome?.kind === 'done' || outcome?.kind === 'lost' || (outcome?.kind === 'threw' && !outcome.stillRunning))
      return outcome;
    // The thread may run on for a while, and must not read other data in the place of its own.
    const releaseInputs = delivery.holdInputs?.();
    await this.#endThread(() => {
      this.#storage.releaseAllOf(delivery.task.owner);
      releaseInputs?.();
    });
    return outcome ?? this.run(delivery, scope);
  }

  async #send(delivery: Delivery): Promise<Outcome | undefined> {
    try {
      return await (this.#thread ??= this.#newThread()).run(delivery);
    } catch (cause) {
      return { kind: 'died', cause };
    }
  }

  forget(closureId: string): void {
    this.#thread?.mirror.forget(closureId);
  }

  async stop(): Promise<void> {
    await this.#thread?.finish();
    await this.#endThread();
    if (this.#halting.size > 0)
      await Promise.race([Promise.all(this.#halting), sleep(PATIENCE_MS.writes, { ref: false })]);
  }

  async #endThread(afterwards?: () => void): Promise<void> {
    const thread = this.#thread;
    this.#thread = undefined;
    if (thread === undefined) return afterwards?.();
    const ending = thread.end((halted) => {
      this.#halting.add(halted);
      halted.then(() => this.#halting.delete(halted));
    });
    await Promise.race([ending.then(afterwards), sleep(LONGEST_ENDING_MS, { ref: false })]);
  }
}
