import { startTimer } from '#base/timers.js';
import type { SerializedClosure } from '#closures/format/serialized-closure.js';
import type { Reply, Request, Task } from '../protocol/messages.js';
import type { Scope } from './cancellation-scope.js';

/** A task, with all the serialized closures that it uses. */
export interface Delivery {
  readonly task: Task;
  readonly closures: ReadonlyMap<string, SerializedClosure>;
  /** Those of broadcasts, which a thread keeps until it is told to forget them. */
  readonly lasting: ReadonlySet<string>;
  /** Keeps the blocks that the task reads until the returned function is called. */
  holdInputs?(): () => void;
}

export type Outcome = Reply | { readonly kind: 'died'; readonly cause: unknown } | { readonly kind: 'cancelled' };

export const runTimeOf = (outcome: Outcome): number =>
  outcome.kind === 'done' ? outcome.measurement.metrics.runTime : 0;

/** A place where one task runs at a time. When `run` settles, the task can touch only memory that the slot holds. */
export interface Slot {
  /** Whether its task has all that it imports, and is at work. */
  readonly isComputing: boolean;
  /** Gives the milliseconds that its thread took to start. Otherwise the first task starts it. */
  start(): Promise<number>;
  run(delivery: Delivery, scope: Scope): Promise<Outcome>;
  forget(closureId: string): void;
  stop(): Promise<void>;
}

/** How long a cancelled task gets to finish by itself, which is cheaper than replacing its thread. */
const GRACE_MS = 100;

/** Settles as `running` does, or as cancelled once the grace period after a cancellation is over. */
export async function unlessCancelled<T>(running: Promise<T>, scope: Scope): Promise<T | { kind: 'cancelled' }> {
  let cancelTimer = (): void => {};
  let stopWatching = (): void => {};
  const cancelled = new Promise<{ kind: 'cancelled' }>((resolve) => {
    stopWatching = scope.onCancel(() => {
      cancelTimer = startTimer(GRACE_MS, () => resolve({ kind: 'cancelled' }));
    });
  });
  try {
    return await Promise.race([running, cancelled]);
  } finally {
    stopWatching();
    cancelTimer();
  }
}

const MAX_IDLE_CLOSURE_BYTES = 32 << 20;
/** What a serialized closure holds beyond its bytes, compiled code above all. */
const CLOSURE_OVERHEAD_BYTES = 2048;

/** The driver's record of what one thread's registry holds, so that each serialized closure is sent once. */
export class RegistryMirror {
  /** Sizes by ID, the least recently used first. */
  readonly #passing = new Map<string, number>();
  readonly #lasting = new Set<string>();
  #bytes = 0;
  #forgotten: string[] = [];

  requestFor(delivery: Delivery): Request {
    return { task: delivery.task, ...this.changesFor(delivery) };
  }

  changesFor({ closures, lasting }: Omit<Delivery, 'task'>): Omit<Request, 'task'> {
    const register: SerializedClosure[] = [];
    for (const [id, serialized] of closures) {
      if (this.#lasting.has(id)) continue;
      if (!this.#drop(id)) register.push(serialized);
      if (lasting.has(id)) this.#lasting.add(id);
      else {
        this.#passing.set(id, serialized.byteLength + CLOSURE_OVERHEAD_BYTES);
        this.#bytes += serialized.byteLength + CLOSURE_OVERHEAD_BYTES;
      }
    }
    for (const id of this.#passing.keys()) {
      if (this.#bytes <= MAX_IDLE_CLOSURE_BYTES || closures.has(id)) break;
      this.forget(id);
    }
    return { register, forget: this.#forgotten.splice(0) };
  }

  forget(id: string): void {
    if (this.#drop(id) || this.#lasting.delete(id)) this.#forgotten.push(id);
  }

  #drop(id: string): boolean {
    this.#bytes -= this.#passing.get(id) ?? 0;
    return this.#passing.delete(id);
  }
}
