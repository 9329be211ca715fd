// What a task sees in place of the broadcasts and accumulators that it captured.
import { KindlingError } from '#base/errors.js';
import { HANDLE } from '#closures/format/serialized-closure.js';
import { Realm } from '#closures/unpacking/class-registry.js';
import { unpack } from '#closures/unpacking/unpack.js';
import { encodeValue } from '#closures/values/codec.js';
import { snapshot } from '#closures/values/snapshot.js';
import { runningTask } from '#core/execution/task-context.js';
import { typeNameOf } from '#core/keys/key-kind.js';
import { addUp, readHandle } from '#core/variables/handles.js';
import type { Update } from '../protocol/messages.js';
import type { Registry } from './closure-registry.js';

/** Whom an update is counted for. The driver counts each origin once per action. */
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
class Tally {
  open = true;
  /** What the driver is to merge in, in order. Updates that are like the zero have been merged into one already. */
  readonly updates: unknown[] = [];
  readonly #zero: unknown;
  readonly #merge: (total: unknown, update: unknown) => unknown;
  readonly #takesItems: boolean;
  readonly #realm: Realm;
  #endsInTotal = false;

  constructor(zero: unknown, merge: ((total: unknown, update: unknown) => unknown) | undefined, realm: Realm) {
    this.#zero = zero;
    this.#merge = merge ?? addUp(zero);
    this.#takesItems = merge !== undefined;
    this.#realm = realm;
  }

  add(given: unknown): void {
    const { updates } = this;
    const update = snapshot(given, this.#realm);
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
  readonly #tally: Tally | undefined;

  constructor(handle: string, tally: Tally | undefined) {
    this[HANDLE] = handle;
    this.#tally = tally;
    // So that it can be passed on, as in `items.forEach(total.add)`.
    this.add = this.add.bind(this);
  }

  get value(): never {
    throw driverOnly("An accumulator's value", 'Read it after the action, or capture the value instead.');
  }

  add(update: unknown): void {
    if (this.#tally?.open) {
      this.#tally.add(update);
      return;
    }
    // It has outlived its task, in a broadcast or in what perThread() made, and now adds to whichever task calls it.
    const task = runningTask.getStore() as { readonly tallies?: Tallies } | undefined;
    if (task?.tallies?.open) {
      task.tallies.of(this[HANDLE]).add(update);
      return;
    }
    throw new KindlingError(
      'TASK_ONLY',
      'An accumulator was added to outside a running task. Await the work that adds.',
    );
  }
}

/** One attempt's updates to accumulators. */
export class Tallies {
  open = true;
  readonly #registry: Registry;
  readonly #realm: Realm;
  readonly #fallback: Origin;
  readonly #entries = new Map<string, { readonly handle: string; readonly origin: Origin; readonly tally: Tally }>();

  constructor(registry: Registry, realm: Realm, fallback: Origin) {
    this.#registry = registry;
    this.#realm = realm;
    this.#fallback = fallback;
  }

  of(handle: string, origin = this.#fallback): Tally {
    const key = `${origin.planId} ${origin.partition} ${origin.mapSide} ${handle}`;
    let tally = this.#entries.get(key)?.tally;
    if (tally === undefined) {
      const [zero, merge] = readHandle(handle).parcels.map((id) =>
        unpack(this.#registry.get(id), this.#realm, standIns(this.#registry)),
      );
      tally = new Tally(zero, merge as ((total: unknown, update: unknown) => unknown) | undefined, this.#realm);
      this.#entries.set(key, { handle, origin, tally });
    }
    return tally;
  }

  close(): void {
    this.open = false;
    for (const { tally } of this.#entries.values()) tally.open = false;
  }

  updates(): Update[] {
    return [...this.#entries.values()]
      .filter(({ tally }) => tally.updates.length > 0)
      .map(({ handle, origin, tally }) => ({
        handle,
        ...origin,
        bytes: new Uint8Array(encodeValue(tally.updates, this.#realm)),
      }));
  }
}

/** Resolves the handles in a parcel. Accumulators add to `tallyOf`'s answer or, without it, to the calling task. */
export function standIns(registry: Registry, tallyOf?: (handle: string) => Tally): (handle: string) => unknown {
  return (handle) => {
    const { kind, parcels } = readHandle(handle);
    if (kind === 'accumulator') return new TaskAccumulator(handle, tallyOf?.(handle));
    const [id] = parcels;
    if (!registry.broadcasts.has(id)) registry.broadcasts.set(id, unpackForThread(registry, id));
    return new TaskBroadcast(handle, registry.broadcasts.get(id));
  };
}

/** Unpacks something that belongs to no one task. */
export function unpackForThread(registry: Registry, id: string): unknown {
  const realm = new Realm();
  realm.resolveHandle = standIns(registry);
  return unpack(registry.get(id), realm, realm.resolveHandle);
}
