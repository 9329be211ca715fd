// Work that takes several round trips, written once for a caller that can await it and for one that cannot.
import type { Call, Result } from '../transfer/protocol.js';
import { Transfer } from './channel.js';

/** It yields the calls that can be made at the same time, and gets their results. */
export type Steps<T> = Generator<readonly Call[], T, readonly Result[]>;

export function* ask<T>(call: Call): Steps<Result<T>> {
  return (yield [call])[0] as Result<T>;
}

/** Runs all side by side, so that they share their round trips. */
export function* all<T extends readonly unknown[] | []>(works: { [I in keyof T]: Steps<T[I]> }): Steps<T> {
  const states = works.map((work) => work.next([]));
  while (states.some(({ done }) => !done)) {
    const results = yield states.flatMap((state) => (state.done ? [] : state.value));
    let taken = 0;
    states.forEach((state, i) => {
      if (!state.done) states[i] = works[i].next(results.slice(taken, (taken += state.value.length)));
    });
  }
  return states.map(({ value }) => value) as unknown as T;
}

export function runBlocking<T>(steps: Steps<T>, deadline?: number): T {
  for (let step = steps.next([]); ; ) {
    if (step.done) return step.value;
    step = steps.next(step.value.map((call) => new Transfer(call)).map((transfer) => transfer.wait(deadline)));
  }
}

export async function run<T>(steps: Steps<T>): Promise<T> {
  for (let step = steps.next([]); ; ) {
    if (step.done) return step.value;
    step = steps.next(await Promise.all(step.value.map((call) => new Transfer(call).settled())));
  }
}
