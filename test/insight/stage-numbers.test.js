import { afterAll, expect, test, vi } from 'vitest';
import bundle from '../../dist/lib/engine.cjs';
import { plus } from '../api/helpers.js';

const { context: sc, executor } = bundle.startEngine({ parallelism: 2, inline: true, progress: true });
afterAll(() => sc.stop());
// On a busy machine, the jobs last long enough to draw their bars.
vi.spyOn(process.stderr, 'write').mockReturnValue(true);

/** What the bar of each stage would say when it starts. */
async function positionsDuring(action) {
  const positions = [];
  const off = sc.on('stageStart', ({ jobId, stageId }) => {
    const { number, total } = executor.monitor.stageCounters.get(jobId).positionOf(stageId);
    positions.push(`${number}/${total}`);
  });
  await action();
  off();
  return positions.join(' ');
}

const pairs = () => sc.range(20).map((n) => [n % 3, n]);

test.each([
  [() => pairs().count(), '1/1'],
  [() => pairs().values().sum(), '1/2 2/2'],
  [() => pairs().join(pairs()).collect(), '1/3 2/3 3/3'],
  [() => pairs().reduceByKey(plus).sortBy(String).collect(), '1/3 2/3 2/3 3/3'],
  [() => pairs().cache().collect(), '1/2 2/2'],
  [() => pairs().repartition(3).count(), '1/1'],
  [() => pairs().zipWithIndex().collect(), '1/1 1/1'],
  [() => pairs().values().histogram(2), '1/2 2/2 3/4 4/4'],
])('%s', async (action, expected) => {
  expect(await positionsDuring(action)).toBe(expected);
});

test('a stage that an earlier job ran is not counted, and nothing is kept of a job', async () => {
  const groups = pairs().groupByKey();
  expect([await positionsDuring(() => groups.count()), await positionsDuring(() => groups.count())]).toEqual([
    '1/2 2/2',
    '1/1',
  ]);
  expect(executor.monitor.stageCounters.size).toBe(0);
});
