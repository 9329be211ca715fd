// Results that no JVM could hold.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { taskContext } from 'kindling-rdd';
import { afterAll, beforeAll, expect, test } from 'vitest';
import bundle from '../../dist/lib/engine.cjs';
import { failureOf, until } from '../support/engine.js';
import { scratchFolder } from '../support/scratch.js';
import { sparkWith } from './cluster.js';

const MB = 2 ** 20;
const HEAP_MB = 128;
const spark = sparkWith({
  'spark.driver.memory': `${HEAP_MB}m`,
  'spark.executor.memory': `${HEAP_MB}m`,
  // Spark refuses so small a heap without these.
  'spark.testing.reservedMemory': 0,
  'spark.network.maxRemoteBlockSizeFetchToMem': '32m',
  'spark.cores.max': 1,
});

let [sc, storage] = [];
beforeAll(() => {
  const { context, executor } = bundle.startEngine({ parallelism: 1, progress: false, memoryLimit: '64MB', spark });
  [sc, storage] = [context, executor.storage];
});
afterAll(() => sc.stop());

const held = () => [storage.arena.usedBytes(), storage.files().length];
const rowAt = (i) => Buffer.alloc(MB / 16, `row ${i}`);
const rowsOf = (megabytes) => sc.range(0, 16 * megabytes, 1, 1).map(rowAt);
const sleep = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

/** How many rows there are, if each is right and in its place. */
async function countOf(rows) {
  let count = 0;
  for await (const row of rows) if (!row.equals(rowAt(count++))) return undefined;
  return count;
}

/** Calls `action` once the first of a result's blocks have arrived. */
const midway = (action) => until(() => held()[0] > MB).then(action);

test('a partition of twice the heap arrives, although the program reads nothing for a while', async () => {
  const [count] = await Promise.all([countOf(rowsOf(2 * HEAP_MB)), midway(() => sleep(5000))]);
  expect([count, held()]).toEqual([32 * HEAP_MB, [0, 0]]);
});

test('so do one row and one update that are larger than the heap', async () => {
  const make = () => Buffer.alloc((HEAP_MB + 8) * MB, 'large');
  const last = sc.accumulator(undefined, (_, update) => update);
  const row = await sc
    .range(0, 1)
    .map(() => last.add(make()) ?? make())
    .first();
  expect([row, last.value].map((bytes) => crc32(bytes))).toEqual(Array(2).fill(crc32(make())));
});

test('the half that a lost attempt has sent is dropped', async () => {
  const file = join(scratchFolder(), 'attempt');
  const rows = rowsOf(HEAP_MB).mapPartitions((all) => {
    writeFileSync(file, JSON.stringify([process.pid, taskContext().attempt]));
    return all;
  });
  const latest = () => JSON.parse(readFileSync(file, 'utf8'));
  const [count] = await Promise.all([countOf(rows), midway(() => process.kill(latest()[0], 'SIGKILL'))]);
  expect([count, latest()[1], held()]).toEqual([16 * HEAP_MB, 1, [0, 0]]);
});

test('so is that of a cancelled job', async () => {
  const controller = new AbortController();
  const collecting = rowsOf(HEAP_MB).collect({ signal: controller.signal });
  const [error] = await Promise.all([failureOf(collecting), midway(() => controller.abort())]);
  expect([error.code, held(), await countOf(rowsOf(1))]).toEqual(['CANCELLED', [0, 0], 16]);
});
