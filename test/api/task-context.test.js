import { setImmediate as nextTurn } from 'node:timers/promises';
import { taskContext } from 'kindling-rdd';
import { describe, expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { failureOf } from './helpers.js';

describe.each([false, true])('inline: %s', (inline) => {
  const context = useContext({ parallelism: 2, maxAttempts: 3, inline });

  test('a task knows its partition, also after an await', async () => {
    const rdd = context()
      .range(0, 3, 1, 3)
      .mapAsync(async () => {
        await nextTurn();
        return { ...taskContext() };
      });
    expect(await rdd.collect()).toEqual([0, 1, 2].map((partitionId) => ({ partitionId, attempt: 0 })));
  });

  test('attempts count from 0', async () => {
    const rdd = context()
      .range(0, 3, 1, 3)
      .map((x) => (taskContext().attempt < x ? x.missing.field : taskContext().attempt));
    expect(await rdd.collect()).toEqual([0, 1, 2]);
  });

  test('the driver has none, even after a job', async () => {
    await context().range(0, 1).count();
    expect((await failureOf(taskContext)).code).toBe('TASK_ONLY');
  });
});
