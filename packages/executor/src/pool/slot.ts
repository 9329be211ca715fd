import type { Parcel } from '#closures/format/serialized-closure.js';
import type { Reply, Request, Task } from '../protocol/messages.js';
import type { Scope } from './cancellation-scope.js';

/** A task, with all the parcels that it uses. */
export interface Delivery {
  readonly task: Task;
  readonly parcels: ReadonlyMap<string, Parcel>;
  /** Those of broadcasts, which a thread keeps until it is told to forget them. */
  readonly lasting: ReadonlySet<string>;
}

export type Outcome = Reply | { readonly kind: 'died'; readonly cause: unknown } | { readonly kind: 'cancelled' };

/** A place where one task runs at a time. When `run` settles, the task can no longer touch shared memory. */
export interface Slot {
  run(delivery: Delivery, scope: Scope): Promise<Outcome>;
  forget(parcelId: string): void;
  stop(): Promise<void>;
}

/** How long a cancelled task gets to finish by itself, which is cheaper than replacing its thread. */
const GRACE_MS = 100;

/** Settles as `running` does, or as cancelled once the grace period after a cancellation is over. */
export async function unlessCancelled<T>(running: Promise<T>, scope: Scope): Promise<T | { kind: 'cancelled' }> {
  let timer: NodeJS.Timeout | undefined;
  let stopWatching = (): void => {};
  const cancelled = new Promise<{ kind: 'cancelled' }>((resolve) => {
    stopWatching = scope.onCancel(() => {
      timer = setTimeout(resolve, GRACE_MS, { kind: 'cancelled' });
    });
  });
  try {
    return await Promise.race([running, cancelled]);
  } finally {
    stopWatching();
    clearTimeout(timer);
  }
}

const MAX_IDLE_PARCEL_BYTES = 32 << 20;
/** What a parcel holds beyond its bytes, compiled code above all. */
const PARCEL_OVERHEAD_BYTES = 2048;

/** The driver's record of what one thread's registry holds, so that each parcel is sent once. */
export class RegistryMirror {
  /** Sizes by ID, the least recently used first. */
  readonly #passing = new Map<string, number>();
  readonly #lasting = new Set<string>();
  #bytes = 0;
  #forgotten: string[] = [];

  requestFor(delivery: Delivery): Request {
    return { task: delivery.task, ...this.changesFor(delivery) };
  }

  changesFor({ parcels, lasting }: Omit<Delivery, 'task'>): Omit<Request, 'task'> {
    const register: Parcel[] = [];
    for (const [id, parcel] of parcels) {
      if (this.#lasting.has(id)) continue;
      if (!this.#drop(id)) register.push(parcel);
      if (lasting.has(id)) this.#lasting.add(id);
      else {
        this.#passing.set(id, parcel.byteLength + PARCEL_OVERHEAD_BYTES);
        this.#bytes += parcel.byteLength + PARCEL_OVERHEAD_BYTES;
      }
    }
    for (const id of this.#passing.keys()) {
      if (this.#bytes <= MAX_IDLE_PARCEL_BYTES || parcels.has(id)) break;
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
