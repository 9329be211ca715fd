import { readdirSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ThreadStarter } from '../../dist/executor/src/pool/thread-starter.js';
import { startEngine, until } from '../support/engine.js';
import { scratchFolder } from '../support/scratch.js';

/** Gives a function that tells how many threads have been started since. */
function countThreads() {
  let count = 0;
  const note = () => count++;
  process.on('worker', note);
  onTestFinished(() => process.off('worker', note));
  return () => count;
}

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

test('a small job starts only the first few threads, however long their setup takes', async () => {
  const threads = countThreads();
  const { sc } = startEngine({ parallelism: 64, setup: () => sleep(300) });
  expect(await sc.range(0, 1000).sum()).toBe(499_500);
  expect(sc.defaultParallelism).toBe(64);
  expect(threads()).toBe(4);
});

test('a few rows and simple functions need one thread, until they keep coming', async () => {
  const threads = countThreads();
  const { sc } = startEngine({ parallelism: 64 });
  const rate = 2;
  const job = () => sc.range(0, 4, 1, 4).map((n) => Math.abs(n) * rate);
  expect(await job().collect()).toEqual([0, 2, 4, 6]);
  expect(threads()).toBe(1);
  for (let i = 0; i < 10; i++) await job().count();
  expect(threads()).toBe(4);
});

test.each([
  [
    'loops',
    (n) => {
      for (;;) if (n++ > 9) return n;
    },
  ],
  [
    'recurs',
    function depth(n) {
      return n && depth(n - 1);
    },
  ],
  ['calls a helper', (n) => typeof sleep + n],
  ['looks at its surroundings', () => process.pid],
])('a function that %s gets the first few threads at once', async (_, f) => {
  const { sc } = startEngine({ parallelism: 64 });
  const used = new Set();
  sc.on('taskEnd', ({ thread }) => used.add(thread));
  await sc.range(0, 4, 1, 4).map(f).collect();
  expect([...used].sort()).toEqual([0, 1, 2, 3]);
});

test('a large input starts all threads before its first task ends, unless only its start is read', async () => {
  const threads = countThreads();
  const { sc } = startEngine({ parallelism: 6 });
  const rows = sc.range(0, 1_000_000);
  expect(await rows.first()).toBe(0);
  expect(threads()).toBe(4);
  let atFirstEnd;
  sc.on('taskEnd', () => {
    atFirstEnd ??= threads();
  });
  expect(await rows.count()).toBe(1_000_000);
  expect(atFirstEnd).toBe(6);
});

test.each([
  ['a small file', 'small', 4],
  ['a large file', 'large/a', 6],
  ['a folder of large files', 'large', 8],
])('%s gets its threads before any function is read', (_, path, expected) => {
  const dir = scratchFolder({ small: 'a', 'large/a': '', 'large/b': '' });
  for (const name of ['a', 'b']) truncateSync(join(dir, 'large', name), 13_000_000);
  const threads = countThreads();
  startEngine({ parallelism: 64 }).sc.textFile(join(dir, path));
  return new Promise(setImmediate).then(() => expect(threads()).toBe(expected));
});

test('tasks that wait for each other get a thread each', async () => {
  const threads = countThreads();
  const { sc } = startEngine({ parallelism: 64 });
  const dir = scratchFolder();
  await sc.range(0, 6, 1, 6).foreach((i) => {
    writeFileSync(join(dir, String(i)), '');
    return until(() => readdirSync(dir).length === 6);
  });
  expect(threads()).toBe(6);
});

test.each([
  ['a loop of jobs with trivial tasks gets no more threads', 500, 1, 4],
  ['one job with short tasks gets no more threads', 1, 10, 4],
  ['a loop of jobs with short tasks gets all threads in the end', 500, 10, 64],
  ['one job with longer tasks gets a share of the threads', 1, 52, 26],
])('%s', (_, jobs, taskMs, threads) => {
  let started = 0;
  const slot = () => ({ start: () => new Promise(() => started++), isComputing: false });
  const starter = new ThreadStarter(Array.from({ length: 64 }, slot), () => {});
  for (let job = 0; job < jobs; job++)
    for (const end of Array.from({ length: 64 }, () => starter.noteTask(10))) end(taskMs);
  expect(started).toBe(threads);
});
