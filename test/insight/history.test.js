import { expect, test } from 'vitest';
import { History } from '../../dist/core/src/insight/history.js';
import { NO_METRICS } from '../../dist/core/src/insight/metrics.js';

test('a huge job keeps exact totals and its late failure, in bounded memory', () => {
  const history = new History();
  const ids = { time: 0, jobId: 1, stageId: 1 };
  history.record({ type: 'jobStart', ...ids });
  history.record({ type: 'stageStart', ...ids, steps: Array(10_000).fill({}), inputs: [] });
  const task = { type: 'taskEnd', ...ids, thread: 0, status: 'succeeded', metrics: { ...NO_METRICS, rowsIn: 2 } };
  for (let partitionId = 0; partitionId < 30_000; partitionId++) history.record({ ...task, partitionId });
  history.record({ ...task, status: 'failed', metrics: NO_METRICS });

  const { stages, omittedTasks } = history.jobs.get(1);
  expect(stages).toMatchObject([{ succeeded: 30_000, failed: 1, omittedSteps: 9960, metrics: { rowsIn: 60_000 } }]);
  expect(stages[0].tasks.length).toBeLessThanOrEqual(20_000);
  expect(stages[0].tasks.length + omittedTasks).toBe(30_001);
  expect(stages[0].tasks.at(-1).status).toBe('failed');
});
