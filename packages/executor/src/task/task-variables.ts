// What a task sees in place of the broadcasts and accumulators that it captured.
import { KindlingError } from '#base/errors.js';
import { HANDLE } from '#closures/format/serialized-closure.js';
import { ClassRegistry } from '#closures/unpacking/class-registry.js';
import { unpack } from '#closures/unpacking/unpack.js';
import { encodeValue } from '#closures/values/codec.js';
import { snapshot } from '#closures/values/snapshot.js';
import { runningTask } from '#core/execution/task-context.js';
import { typeNameOf } from '#core/keys/key-kind.js';
import { addUp, readHandle } from '#core/variables/handles.js';
import type { Update } from '../protocol/messages.js';
import type { ClosureRegistry } from './closure-registry.js';

/** The plan and partition that made an update. The driver counts each origin once per action. */
export type Origin = Pick<Update, 'planId' | 'partition' | 'mapSide'>;

function driverOnly(what: string, wayOut: string): KindlingError {
  return new KindlingError('DRIVER_ONLY', `${what} cannot be used inside a task. ${wayOut}`);
}

class TaskBroadcast {
  readonly [HANDLE]: string;
  readonly value: unknown;

  constructor(handle: string, value: unknown) {
    this[HANDLE] = handle;
    this.value = value;
  }

  destroy(): never {
    throw driverOnly("A broadcast's destroy()", 'Call it after the last action that needs the value.');
  }
}

/** What one origin has added to one accumulator. */
class PartialAccumulator {
  open = true;
  /** What the driver is to merge in, in order. Updates that are like the zero have been merged into one already. */
  readonly updates: unknown[] = [];
  readonly #zero: unknown;
  readonly #merge: (total: unknown, update: unknown) => unknown;
  readonly #takesItems: boolean;
  readonly #classRegistry: ClassRegistry;
  #endsInTotal = false;

  constructor(
    zero: unknown,
    merge: ((total: unknown, update: unknown) => unknown) | undefined,
    classRegistry: ClassRegistry,
  ) {
    this.#zero = zero;
    this.#merge = merge ?? addUp(zero);
    this.#takesItems = merge !== undefined;
    this.#classRegistry = classRegistry;
  }

  add(given: unknown): void {
    const { updates } = this;
    const update = snapshot(given, this.#classRegistry);
    const isTotal = isLike(update, this.#zero);
    // A function that adds one item, such as `(set, x) => set.add(x)`, could not merge two totals.
    if (!isTotal && this.#takesItems) updates.push(update);
    // Without a merge function, this refuses the update.
    else if (!isTotal) this.#merge(this.#zero, update);
    else if (this.#endsInTotal) updates[updates.length - 1] = this.#merge(updates[updates.length - 1], update);
    // The zero stays out of it, so that a start such as 10 counts once.
    else updates.push(update);
    this.#endsInTotal = isTotal;
  }
}

function isLike(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null)
    return typeof a === typeof b && a !== null && b !== null;
  return typeNameOf(a) === typeNameOf(b);
}

class TaskAccumulator {
  readonly [HANDLE]: string;
  readonly #partial: PartialAccumulator | undefined;

  constructor(handle: string, partial: PartialAccumulator | undefined) {
    this[HANDLE] = handle;
    this.#partial = partial;
    // So that it can be passed on, as in `items.forEach(total.add)`.
    this.add = this.add.bind(this);
  }

  get value(): never {
    throw driverOnly("An accumulator's value", 'Read it after the action, or capture the value instead.');
  }

  add(update: unknown): void {
    if (this.#partial?.open) {
      this.#partial.add(update);
      return;
    }
    // It has outlived its task, in a broadcast or in what perThread() made, and now adds to whichever task calls it.
    const task = runningTask.getStore() as { readonly accumulators?: TaskAccumulators } | undefined;
    if (task?.accumulators?.open) {
      task.accumulators.of(this[HANDLE]).add(update);
      return;
    }
    throw new KindlingError(
      'TASK_ONLY',
      'An accumulator was added to outside a running task. Await the work that adds.',
    );
  }
}

/** One attempt's updates to accumulators. */
export class TaskAccumulators {
  open = true;
  readonly #registry: ClosureRegistry;
  readonly #classRegistry: ClassRegistry;
  readonly #fallback: Origin;
  readonly #entries = new Map<
    string,
    { readonly handle: string; readonly origin: Origin; readonly partial: PartialAccumulator }
  >();

  constructor(registry: ClosureRegistry, classRegistry: ClassRegistry, fallback: Origin) {
    this.#registry = registry;
    this.#classRegistry = classRegistry;
    this.#fallback = fallback;
  }

  of(handle: string, origin = this.#fallback): PartialAccumulator {
    const key = `${origin.planId} ${origin.partition} ${origin.mapSide} ${handle}`;
    let partial = this.#entries.get(key)?.partial;
    if (partial === undefined) {
      const [zero, merge] = readHandle(handle).closures.map((id) =>
        unpack(this.#registry.get(id), this.#classRegistry, handleResolver(this.#registry)),
      );
      partial = new PartialAccumulator(
        zero,
        merge as ((total: unknown, update: unknown) => unknown) | undefined,
        this.#classRegistry,
      );
      this.#entries.set(key, { handle, origin, partial });
    }
    return partial;
  }

  close(): void {
    this.open = false;
    for (const { partial } of this.#entries.values()) partial.open = false;
  }

  updates(): Update[] {
    return [...this.#entries.values()]
      .filter(({ partial }) => partial.updates.length > 0)
      .map(({ handle, origin, partial }) => ({
        handle,
        ...origin,
        bytes: new Uint8Array(encodeValue(partial.updates, this.#classRegistry)),
      }));
  }
}

/**
 * Resolves the handles in a serialized closure. Accumulators add to `partialOf`'s answer or, without it, to the calling
 * task.
 */
export function handleResolver(
  registry: ClosureRegistry,
  partialOf?: (handle: string) => PartialAccumulator,
): (handle: string) => unknown {
  return (handle) => {
    const { kind, closures } = readHandle(handle);
    if (kind === 'accumulator') return new TaskAccumulator(handle, partialOf?.(handle));
    const [id] = closures;
    if (!registry.broadcasts.has(id)) registry.broadcasts.set(id, unpackForThread(registry, id));
    return new TaskBroadcast(handle, registry.broadcasts.get(id));
  };
}

/** Unpacks something that belongs to no one task. */
export function unpackForThread(registry: ClosureRegistry, id: string): unknown {
  const classRegistry = new ClassRegistry();
  classRegistry.resolveHandle = handleResolver(registry);
  return unpack(registry.get(id), classRegistry, classRegistry.resolveHandle);
}
