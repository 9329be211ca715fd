import { taskContext } from 'kindling-rdd';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { failureOf, NOTHING, startEngine } from '../support/engine.js';

describe.each([
  [
    'an uncaught exception',
    (error) =>
      setImmediate(() => {
        throw error;
      }),
  ],
  ['an unhandled rejection', (error) => void Promise.reject(error)],
])('%s', (_, stray) => {
  const pause = () => new Promise((resolve) => setTimeout(resolve, 20));

  test('from a finished task is reported, and fails no other', async () => {
    const { sc } = startEngine();
    const stderr = vi.spyOn(process.stderr, 'write').mockImplementation((_chunk, done) => done?.() ?? true);
    onTestFinished(() => stderr.mockRestore());
    const one = sc.range(0, 1, 1, 1);
    await one.foreach(() => {
      new Promise((resolve) => Object.assign(globalThis, { spring: resolve })).then(() => stray(new Error('late')));
    });
    const innocent = one.mapAsync(async () => {
      globalThis.spring();
      await pause();
      return taskContext().attempt;
    });
    expect(await innocent.collect()).toEqual([0]);
    expect(stderr.mock.calls.map(([chunk]) => chunk).join('')).toMatch(/did not await.*Error: late/);
  });

  const straying = (sc) =>
    sc.range(0, 50_000, 1, 1).mapPartitions(async function* (rows) {
      yield* rows;
      if (taskContext().attempt > 0) return;
      stray(new Error('mine'));
      await new Promise(() => {});
    });

  test('fails the running task that caused it', async () => {
    const { sc, held } = startEngine({ parallelism: 2 });
    const [error, other] = await Promise.all([failureOf(straying(sc).collect()), sc.range(0, 10).count()]);
    expect(error).toMatchObject({ code: 'TASK_FAILED', cause: { message: 'mine' } });
    expect(other).toBe(10);
    expect(held()).toEqual(NOTHING);
  });

  test('is retried like a thrown error', async () => {
    expect(await straying(startEngine({ maxAttempts: 2 }).sc).collect()).toHaveLength(50_000);
  });
});
