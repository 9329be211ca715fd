import { KindlingError } from 'kindling-rdd';
import { expect } from 'vitest';

export const plus = (a, b) => a + b;
export const upTo = (length) => Array.from({ length }, (_, i) => i);
export const layoutOf = (rdd) => rdd.glom().collect();

/** The rows in an order of their own, for results whose order is unspecified. */
export const sorted = async (rdd) => (await rdd.collect()).sort((a, b) => String(a).localeCompare(String(b)));

/** The KindlingError that `call` throws or rejects with. */
export async function failureOf(call) {
  const error = await (async () => call())().then(
    () => 'no error',
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(KindlingError);
  return error;
}

/** Whole numbers that tasks and the test all see at once. Unlike accumulators, they count every call. */
export const sharedCounters = (sc, length = 1) => sc.broadcast(new Int32Array(new SharedArrayBuffer(4 * length)));

/** Counts one arrival, and blocks its thread until there have been `parties`. False if the others never come. */
export function rendezvous(counters, parties) {
  Atomics.add(counters, 0, 1);
  for (let waits = 0; waits < 2000 && Atomics.load(counters, 0) < parties; waits++) {
    Atomics.wait(counters, 0, Atomics.load(counters, 0), 10);
  }
  return Atomics.load(counters, 0) >= parties;
}
