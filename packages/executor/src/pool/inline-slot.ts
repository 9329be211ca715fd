import { nextTurn } from '#base/timers.js';
import type { ThreadSettings } from '../protocol/messages.js';
import type { Runtime } from '../task/runtime.js';
import type { TaskAttempt } from '../task/task-attempt.js';
import type { Scope } from './cancellation-scope.js';
import { Children } from './children.js';
import { type Delivery, type Outcome, RegistryMirror, type Slot, unlessCancelled } from './slot.js';

/** Runs tasks on the driver's own thread. They still get copies, as on a worker. */
export class InlineSlot implements Slot {
  readonly isComputing = false;
  readonly #mirror = new RegistryMirror();
  readonly #children = new Children();
  readonly #runtime: Promise<Runtime>;

  constructor(settings: ThreadSettings, onSpill: () => void) {
    // Loaded here, so that a driver with threads starts without it.
    this.#runtime = import('../task/runtime.js').then(
      ({ Runtime }) =>
        new Runtime(settings, true, this.#children.gate, (notice) =>
          notice.kind === 'process' ? this.#children.note(notice) : onSpill(),
        ),
    );
  }

  async start(): Promise<number> {
    return 0;
  }

  async run(delivery: Delivery, scope: Scope): Promise<Outcome> {
    const runtime = await this.#runtime;
    runtime.gauge?.fill(0);
    await nextTurn();
    if (scope.isCancelled) return { kind: 'cancelled' };
    let attempt: TaskAttempt | undefined;
    const running = runtime.run(structuredClone(this.#mirror.requestFor(delivery)), (started) => {
      attempt = started;
    });
    const outcome = await unlessCancelled(running, scope);
    if (outcome.kind !== 'cancelled') return outcome;
    // It cannot be killed. It stops at its next batch.
    attempt?.abandon(scope.reason);
    this.#children.endAll();
    return outcome;
  }

  forget(closureId: string): void {
    this.#mirror.forget(closureId);
  }

  async stop(): Promise<void> {}
}
