import { KindlingError, show } from '#base/errors.js';
import { uniqueId } from '#base/lazy.js';
import { recipes } from './recipes.js';

interface Slot {
  isMade: boolean;
  value: unknown;
}

/** Slots of functions made here live as long as those functions; slots of received ones, as long as the thread. */
const ownSlots = new Map<string, WeakRef<Slot>>();
const receivedSlots = new Map<string, Slot>();
const cleaner = new FinalizationRegistry<string>((id) => ownSlots.delete(id));

/**
 * Gives a function that returns the result of `create()`, made on first use in each thread and then kept across tasks.
 * Use it for what cannot be copied or is costly to make: clients, formatters, models.
 */
export function perThread<T>(create: () => T): () => T {
  if (typeof create !== 'function') {
    throw new KindlingError('BAD_ARGUMENT', `perThread() got ${show(create)}. Pass a function that makes the value.`);
  }
  const id = uniqueId();
  const slot: Slot = { isMade: false, value: undefined };
  ownSlots.set(id, new WeakRef(slot));
  cleaner.register(slot, id);
  return accessor(id, slot, create);
}

/** @internal */
export function revivePerThread(id: string, create: () => unknown): () => unknown {
  let slot = ownSlots.get(id)?.deref() ?? receivedSlots.get(id);
  if (!slot) {
    slot = { isMade: false, value: undefined };
    receivedSlots.set(id, slot);
  }
  return accessor(id, slot, create);
}

function accessor<T>(id: string, slot: Slot, create: () => T): () => T {
  const get = (): T => {
    if (!slot.isMade) {
      slot.value = create();
      slot.isMade = true;
    }
    return slot.value as T;
  };
  recipes.set(get, { kind: 'perThread', id, create });
  return get;
}
