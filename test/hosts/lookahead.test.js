import { expect, test } from 'vitest';
import { startEngine, until } from '../support/engine.js';

test('for await keeps all threads at work from its start, and runs no further ahead', async () => {
  const { sc } = startEngine({ parallelism: 2 });
  const [started, ended] = [[], []];
  sc.on('taskStart', ({ partitionId }) => started.push(partitionId));
  sc.on('taskEnd', ({ partitionId }) => ended.push(partitionId));
  const seen = sc.accumulator(0);
  for await (const _ of sc.range(0, 10, 1, 10).map(() => seen.add(1) ?? 0)) {
    await until(() => ended.length === 3);
    break;
  }
  expect({ started, seen: seen.value }).toEqual({ started: [0, 1, 2], seen: 1 });
});
