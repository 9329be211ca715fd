import { badArgument } from '#base/arguments.js';
import { KindlingError } from '#base/errors.js';
import { uniqueId } from '#base/lazy.js';
import { HANDLE } from '#closures/format/serialized-closure.js';
import { describeBroadcast } from '#closures/packing/describe.js';
import { packValue } from '#closures/packing/pack.js';
import { ClassRegistry } from '#closures/unpacking/class-registry.js';
import { snapshot } from '#closures/values/snapshot.js';
import type { Executor } from '../execution/executor.js';
import { type SharedVariable, Shipped, ship, shipValue } from '../plan/refs.js';
import { addUp, describeHandle } from './handles.js';

/** A read-only value that each thread decodes once and all its tasks share. */
export interface Broadcast<T> {
  readonly value: T;
  /** Frees the copies. A job that still needs the value fails. */
  destroy(): void;
}

/** A value that tasks add to and the driver reads. */
export interface Accumulator<T> {
  add(update: T): void;
  /** Complete once the action has resolved. Tasks cannot read it. */
  readonly value: T;
}

export class DriverBroadcast<T> implements Broadcast<T>, SharedVariable {
  readonly [HANDLE]: string;
  readonly #unshare: () => void;
  #content: { readonly value: T; readonly shipped: Shipped } | undefined;

  constructor(executor: Executor, value: T) {
    const shipped = new Shipped(packValue(value, 'broadcast', { shareTypedArrays: true, what: 'the value' }));
    this[HANDLE] = describeHandle({ kind: 'broadcast', id: uniqueId(), closures: [shipped.id] });
    describeBroadcast(this, shipped.packed.description);
    this.#unshare = executor.share(shipped);
    this.#content = { value, shipped };
  }

  get value(): T {
    return this.#live().value;
  }

  contents(): readonly Shipped[] {
    return [this.#live().shipped];
  }

  destroy(): void {
    if (this.#content !== undefined) this.#unshare();
    this.#content = undefined;
  }

  #live(): { readonly value: T; readonly shipped: Shipped } {
    if (this.#content !== undefined) return this.#content;
    throw new KindlingError(
      'BROADCAST_DESTROYED',
      'A broadcast was used after its destroy(). Destroy it only after the last action that needs it.',
    );
  }
}

export class DriverAccumulator<T> implements Accumulator<T>, SharedVariable {
  readonly [HANDLE]: string;
  readonly #contents: readonly Shipped[];
  readonly #merge: (total: T, update: T) => T;
  #value: T;

  constructor(zero: T, merge: ((total: T, update: T) => T) | undefined) {
    const operation = 'accumulator';
    if (merge === undefined && !['number', 'bigint', 'string'].includes(typeof zero)) {
      throw badArgument(operation, 'its zero', zero, 'a number, or a merge function too: (a, b) => a.concat(b)');
    }
    const start = shipValue(operation, 'the zero value', zero);
    this.#contents = merge === undefined ? [start] : [start, ship(operation, merge, 'merge')];
    this[HANDLE] = describeHandle({
      kind: 'accumulator',
      id: uniqueId(),
      closures: this.#contents.map(({ id }) => id),
    });
    this.#merge = merge ?? (addUp(zero) as (total: T, update: T) => T);
    // A merge function may change its first argument, which must not be the caller's object.
    this.#value = snapshot(zero, ClassRegistry.forDriver());
  }

  get value(): T {
    return this.#value;
  }

  add(update: T): void {
    this.#value = this.#merge(this.#value, update);
  }

  absorb(update: unknown): void {
    this.add(update as T);
  }

  contents(): readonly Shipped[] {
    return this.#contents;
  }
}
