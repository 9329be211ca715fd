import type { BuiltinEnv } from './env.js';

/** Calls `f` on up to `concurrency` rows at a time, and gives the results in the order of the rows. */
export const mapConcurrently = (env: BuiltinEnv, f: (row: unknown) => unknown, concurrency: number) =>
  async function* (rows: Iterable<unknown> | AsyncIterable<unknown>): AsyncIterable<unknown> {
    const pending: Promise<unknown>[] = [];
    const start = (row: unknown): number => {
      // The next row is made while `f` still holds this one.
      const result = (async () => f(concurrency > 1 ? env.copy(row) : row))();
      // It fails the task when its turn comes, not as an unhandled rejection before that.
      result.catch(() => {});
      return pending.push(result);
    };
    if (Symbol.asyncIterator in rows) {
      for await (const row of rows) if (start(row) >= concurrency) yield await pending.shift();
    } else {
      for (const row of rows) if (start(row) >= concurrency) yield await pending.shift();
    }
    while (pending.length > 0) yield await pending.shift();
  };

/** Calls `f` on a whole partition for its effects. */
export const visitPartition = (_: BuiltinEnv, f: (rows: unknown) => unknown) => async (rows: unknown) => {
  await f(rows);
  return [];
};
