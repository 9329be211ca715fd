import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TaskError, taskContext } from 'kindling-rdd';
import { describe, expect, test } from 'vitest';
import {
  failureOf,
  firstDifference,
  heldAfterCollecting,
  NOTHING,
  numbers,
  startEngine,
  untilExists,
} from '../support/engine.js';
import { scratchFolder } from '../support/scratch.js';

const die = () => process.exit(3);
const raise = () => {
  throw new RangeError('flaky');
};

describe.each([
  { name: 'whose thread dies', fail: die, options: {} },
  { name: 'whose thread dies while spilling', fail: die, options: { memoryLimit: 0 } },
  { name: 'that throws', fail: raise, options: { maxAttempts: 2 } },
  { name: 'that throws while spilling', fail: raise, options: { maxAttempts: 2, memoryLimit: 0 } },
  { name: 'that throws inline', fail: raise, options: { maxAttempts: 2, inline: true } },
])('a retried task $name', ({ fail, options }) => {
  // Enough for the failed attempt to have written some blocks.
  const ROWS = 2000;
  const padded = (i) => `${i}`.padEnd(5000);

  function flaky(sc) {
    const seen = sc.accumulator(0);
    const rdd = sc.range(0, ROWS, 1, 2).map((i) => {
      seen.add(1);
      if (i === ROWS / 2 - 1 && taskContext().attempt === 0) fail();
      return padded(i);
    });
    return { rdd, seen };
  }

  test.each([
    ['a result', (rdd) => rdd],
    [
      'a shuffle',
      (rdd) =>
        rdd
          .keyBy(() => 0)
          .partitionBy(2)
          .values(),
    ],
    ['a sort and a cache', (rdd) => rdd.cache().sortBy((row) => Number(row))],
  ])('counts its rows and updates once in %s, and leaves nothing behind', async (_, through) => {
    const engine = startEngine(options);
    await (async () => {
      const { rdd, seen } = flaky(engine.sc);
      expect(firstDifference(await through(rdd).collect(), numbers(ROWS, padded))).toBeUndefined();
      expect(seen.value).toBe(ROWS);
    })();
    expect(await heldAfterCollecting(engine)).toEqual(NOTHING);
  });

  test('writes its file once', async () => {
    const parent = scratchFolder();
    const { rdd, seen } = flaky(startEngine(options).sc);
    await rdd.saveAsTextFile(join(parent, 'out'));
    expect(readdirSync(parent)).toEqual(['out']);
    const names = readdirSync(join(parent, 'out')).sort();
    expect(names).toEqual(['_SUCCESS', 'part-00000', 'part-00001']);
    const lines = names
      .map((name) => readFileSync(join(parent, 'out', name), 'utf8'))
      .join('')
      .split('\n');
    expect(firstDifference(lines, [...numbers(ROWS, padded), ''])).toBeUndefined();
    expect(seen.value).toBe(ROWS);
  });
});

test.each([
  { name: 'throws', fail: raise, maxAttempts: undefined, attempts: 1, code: 'TASK_FAILED' },
  { name: 'throws', fail: raise, maxAttempts: 4, attempts: 4, code: 'TASK_FAILED' },
  { name: 'dies', fail: die, maxAttempts: undefined, attempts: 3, code: 'THREAD_DIED' },
  { name: 'dies', fail: die, maxAttempts: 4, attempts: 4, code: 'THREAD_DIED' },
])('a task that always $name is tried $attempts times with maxAttempts $maxAttempts', async (given) => {
  const { fail, maxAttempts, attempts, code } = given;
  const { sc, held } = startEngine({ maxAttempts });
  const log = join(scratchFolder(), 'attempts');
  const failing = sc.range(0, 2, 1, 2).map((i) => {
    if (i === 0) return i;
    appendFileSync(log, `${taskContext().attempt}`);
    return fail();
  });
  const error = await failureOf(failing.collect());
  expect(error).toBeInstanceOf(TaskError);
  expect(error).toMatchObject({ code, attempts, partitionId: 1 });
  expect(readFileSync(log, 'utf8')).toBe(numbers(attempts).join(''));
  expect(held()).toEqual(NOTHING);
  expect(await sc.range(0, 10).sum()).toBe(45);
});

test('a death does not use up the tries for thrown errors', async () => {
  const { sc } = startEngine({ maxAttempts: 2 });
  const rdd = sc.range(0, 1, 1, 1).map(() => [die, raise, () => 'third'][taskContext().attempt]());
  expect(await rdd.collect()).toEqual(['third']);
});

test('a retry starts from fresh copies of its captures and its input', async () => {
  const { sc } = startEngine({ maxAttempts: 2 });
  const captured = [];
  const rdd = sc
    .parallelize([{ visits: 0 }], 1)
    .cache()
    .map((row) => {
      const state = [captured.push(1), ++row.visits];
      return taskContext().attempt === 0 ? raise() : state;
    });
  expect(await rdd.collect()).toEqual([[1, 1]]);
});

test('a shuffle outlives the thread that wrote it, and the new thread gets setup and broadcasts', async () => {
  const { sc } = startEngine({ setup: () => Object.assign(globalThis, { offset: 100 }) });
  const log = join(scratchFolder(), 'maps');
  const factor = sc.broadcast(2);
  const shuffled = sc
    .range(0, 2, 1, 2)
    .keyBy(() => appendFileSync(log, 'x') ?? factor.value)
    .partitionBy(1);
  const rdd = shuffled.map(([, i]) => (taskContext().attempt === 0 ? die() : globalThis.offset + i * factor.value));
  expect(await rdd.collect()).toEqual([100, 102]);
  expect(readFileSync(log, 'utf8')).toBe('xx');
});

test.each([0, 300])('a thread that died while idle, %i ms ago, is replaced', async (ms) => {
  const { sc } = startEngine();
  const dir = scratchFolder();
  const one = sc.range(0, 1, 1, 1);
  const doomed = one.map(() => {
    untilExists(join(dir, 'idle')).then(() => writeFileSync(join(dir, 'dying'), '') ?? die());
    globalThis.isDoomed = true;
    return 0;
  });
  await doomed.count();
  writeFileSync(join(dir, 'idle'), '');
  await untilExists(join(dir, 'dying'));
  await new Promise((resolve) => setTimeout(resolve, ms));
  expect(await one.map(() => 'isDoomed' in globalThis).first()).toBe(false);
});
