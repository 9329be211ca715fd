// What a task sees in place of the broadcasts and accumulators that it captured.
import { KindlingError } from '#core/errors.js';
import { HANDLE } from '#core/functions/parcel.js';
import { Realm } from '#core/functions/realm.js';
import { unpack } from '#core/functions/unpack.js';
import { addUp, readHandle } from '#core/plan/handles.js';
import { snapshot } from '#core/snapshot.js';
import { runningTask } from '#core/task-context.js';
import { encodeValue } from '#core/values/codec.js';
import type { Update } from '../protocol.js';
import type { Registry } from './registry.js';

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
  added = false;
  total: unknown;
  readonly #merge: (total: unknown, update: unknown) => unknown;
  readonly #realm: Realm;

  constructor(zero: unknown, merge: ((total: unknown, update: unknown) => unknown) | undefined, realm: Realm) {
    this.total = zero;
    this.#merge = merge ?? addUp(zero);
    this.#realm = realm;
  }

  add(update: unknown): void {
    // A starting number such as 10 counts once, on the driver. An empty collection is needed here, to add to.
    const startsAfresh = !this.added && typeof this.total !== 'object' && typeof update === typeof this.total;
    this.total = startsAfresh ? update : this.#merge(this.total, snapshot(update, this.#realm));
    this.added = true;
  }
}

class TaskAccumulator {
  readonly [HANDLE]: string;
  readonly #tally: Tally | undefined;

  constructor(handle: string, tally: Tally | undefined) {
    this[HANDLE] = handle;
    this.#tally = tally;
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
      .filter(({ tally }) => tally.added)
      .map(({ handle, origin, tally }) => ({
        handle,
        ...origin,
        bytes: new Uint8Array(encodeValue(tally.total, this.#realm)),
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
