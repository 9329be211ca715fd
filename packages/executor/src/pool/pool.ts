import { saveCodeCaches } from '#base/code-cache.js';
import { nextTurn } from '#base/timers.js';
import { inputRowsOf } from '../protocol/work-size.js';
import type { Scope } from './cancellation-scope.js';
import { type Delivery, type Outcome, runTimeOf, type Slot } from './slot.js';
import { ThreadStarter } from './thread-starter.js';

/** Told which slot an attempt starts on. What it gives is told the outcome, before the slot's next attempt starts. */
export type Observer = (slot: number) => (outcome: Outcome) => void;

type Waiter = (slot: Slot) => void;

/** Hands tasks to free slots. Jobs take turns, so a small one does not wait for the whole of a large one. */
export class Pool {
  readonly #slots: readonly Slot[];
  /** The last to finish is the first to be used again, as its code is the warmest. */
  readonly #idle: Slot[] = [];
  /** By job, the one whose turn it is first. */
  readonly #queues = new Map<number, Set<Waiter>>();
  readonly #running = new Set<Promise<unknown>>();
  readonly starter: ThreadStarter;

  constructor(slots: readonly Slot[]) {
    this.#slots = slots;
    this.starter = new ThreadStarter(slots, (slot) => this.#release(slot, true));
  }

  run(job: number, delivery: Delivery, scope: Scope, observe: Observer): Promise<Outcome> {
    if (this.starter.hasStartedAll) return this.#run(job, delivery, scope, observe);
    const { work } = delivery.task;
    const isBrief = [...delivery.closures.values()].every((closure) => closure.isBrief);
    const noteEnd = this.starter.noteTask(work.kind === 'compute' ? inputRowsOf(work.nodes) : 0, isBrief);
    const running = this.#run(job, delivery, scope, observe);
    running.then(
      (outcome) => noteEnd(runTimeOf(outcome)),
      () => noteEnd(0),
    );
    return running;
  }

  async #run(job: number, delivery: Delivery, scope: Scope, observe: Observer): Promise<Outcome> {
    const slot = this.#idle.pop() ?? (await this.#waitForSlot(job, scope));
    if (slot === undefined) return { kind: 'cancelled' };
    const ended = scope.isCancelled ? undefined : observe(this.#slots.indexOf(slot));
    const running: Promise<Outcome> = scope.isCancelled
      ? Promise.resolve({ kind: 'cancelled' })
      : slot.run(delivery, scope);
    this.#running.add(running);
    try {
      return await running;
    } finally {
      this.#running.delete(running);
      const outcome = await running.catch((cause: unknown): Outcome => ({ kind: 'died', cause }));
      ended?.(outcome);
      saveCodeCaches(runTimeOf(outcome));
      // After a failure, the job gets a moment to cancel its waiting tasks before one of them starts.
      if (outcome.kind === 'done') this.#release(slot);
      else nextTurn().then(() => this.#release(slot));
    }
  }

  #waitForSlot(job: number, scope: Scope): Promise<Slot | undefined> {
    return new Promise((resolve) => {
      const queue = this.#queues.get(job) ?? new Set();
      const waiter: Waiter = (slot) => {
        stopWatching();
        resolve(slot);
      };
      this.#queues.set(job, queue.add(waiter));
      const stopWatching = scope.onCancel(() => {
        if (queue.delete(waiter) && queue.size === 0) this.#queues.delete(job);
        resolve(undefined);
      });
    });
  }

  #release(slot: Slot, isNew = false): void {
    const [turn] = this.#queues;
    if (turn === undefined) {
      if (isNew) this.#idle.unshift(slot);
      else this.#idle.push(slot);
      return;
    }
    const [job, queue] = turn;
    const [waiter] = queue;
    queue.delete(waiter);
    this.#queues.delete(job);
    if (queue.size > 0) this.#queues.set(job, queue);
    waiter(slot);
  }

  forget(closureId: string): void {
    for (const slot of this.#slots) slot.forget(closureId);
  }

  /** Call it once every task's scope has been cancelled. */
  async stop(): Promise<void> {
    await Promise.allSettled(this.#running);
    await Promise.all(this.#slots.map((slot) => slot.stop()));
  }
}
