import { useContext } from '../support/contexts.js';

/** Shares a context within a suite, and gives the shortest ways to try a function or a value on it. */
export function useTasks(options = { parallelism: 2 }) {
  const context = useContext(options);
  const mapped = (f, input = 0) => context().parallelize([input], 1).map(f);
  return {
    context,
    mapped,
    /** What `f` returns in a task. */
    run: async (f, input) => (await mapped(f, input).collect())[0],
    /** `value` after it has been to a task, through a shuffle, and back. */
    copy: async (value) =>
      (
        await context()
          .parallelize([[0, value]], 1)
          .partitionBy(2)
          .values()
          .collect()
      )[0],
  };
}

/** The error that `action` throws or rejects with. */
export async function errorOf(action) {
  try {
    await action();
  } catch (error) {
    return error;
  }
  throw new Error('It did not fail.');
}
