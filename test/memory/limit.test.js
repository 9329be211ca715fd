import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { totalmem } from 'node:os';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { firstDifference, NOTHING, numbers, startEngine } from '../support/engine.js';
import { useWarnings } from '../support/warnings.js';

const MB = 2 ** 20;
const text = (i) => `${i}`.padEnd(100, '.');

afterEach(() => vi.restoreAllMocks());

describe('memoryLimit', () => {
  test('is shared by shuffles, sorts, caches and the rows of parallelize', async () => {
    const { sc, inMemory, onDisk } = startEngine({ memoryLimit: '4MB' });
    const rows = numbers(15_000, text);
    const source = sc.range(0, rows.length).map(text);
    const rdds = [
      sc.parallelize(rows),
      source.map((row) => row).cache(),
      source.repartition(3),
      source.sortBy((row) => row),
    ];
    for (const rdd of rdds) expect(firstDifference((await rdd.collect()).sort(), rows.toSorted())).toBeUndefined();
    expect(inMemory()).toBeGreaterThan(MB);
    expect(inMemory()).toBeLessThanOrEqual(4 * MB);
    expect(onDisk()).toBeGreaterThan(2 * MB);
    expect(await sc.union(rdds).count()).toBe(60_000);
  });

  test('makes no folder while everything fits', async () => {
    const { sc, spillDir } = startEngine({ memoryLimit: '64MB' });
    expect(await sc.range(0, 20_000).map(text).distinct().cache().count()).toBe(20_000);
    expect(readdirSync(spillDir)).toEqual([]);
  });

  test("defaults to a share of a container's memory", async () => {
    vi.spyOn(process, 'constrainedMemory').mockReturnValue(16 * MB);
    const { sc, capacity, onDisk } = startEngine();
    const cached = sc.range(0, 100_000).map(text).cache();
    expect(await cached.count()).toBe(100_000);
    expect(capacity).toBeGreaterThan(0);
    expect(capacity).toBeLessThanOrEqual(4 * MB);
    expect(onDisk()).toBeGreaterThan(5 * MB);
    cached.unpersist();
  });

  test.each([0, undefined, 2 ** 64])("defaults to a share of the machine's when the constraint is %s", (value) => {
    vi.spyOn(process, 'constrainedMemory').mockReturnValue(value);
    const { capacity } = startEngine();
    expect(capacity).toBeGreaterThan(totalmem() / 100);
    expect(capacity).toBeLessThanOrEqual(totalmem() / 4);
  });
});

describe('a small memoryLimit', () => {
  const warnings = useWarnings();

  test('allows a thread for each 8 MB, and says what all of them would need', () => {
    expect(startEngine({ parallelism: 32, memoryLimit: '96MB' }).sc.defaultParallelism).toBe(32);
    expect(warnings('KINDLING_FEWER_THREADS')).toEqual([expect.stringMatching(/at most 12 of its 32 .*'256MB'/)]);
  });

  test('gives the threads a small young generation', async () => {
    const { sc } = startEngine({ memoryLimit: '64MB' });
    const youngMb = sc
      .range(0, 1)
      .map(() => process.getBuiltinModule('worker_threads').resourceLimits.maxYoungGenerationSizeMb);
    expect(await youngMb.first()).toBe(12);
  });
});

describe('a cache', () => {
  test.each([
    ['MEMORY_ONLY', 0, false, true],
    ['MEMORY_AND_DISK', '2MB', true, true],
    ['MEMORY_AND_DISK', '64MB', true, false],
    ['DISK_ONLY', '64MB', false, true],
  ])('at %s with a limit of %s is computed once, and freed by unpersist', async (level, memoryLimit, memory, disk) => {
    const { sc, inMemory, onDisk, held } = startEngine({ memoryLimit });
    const computed = sc.accumulator(0);
    const cached = sc.range(0, 40_000, 1, 8).map((i) => {
      computed.add(1);
      return text(i);
    });
    cached.persist(level);
    for (let job = 0; job < 2; job++)
      expect(firstDifference(await cached.collect(), numbers(40_000, text))).toBeUndefined();
    expect(computed.value).toBe(40_000);
    expect({ memory: inMemory() > 0, disk: onDisk() > 0 }).toEqual({ memory, disk });
    cached.unpersist();
    expect(held()).toEqual(NOTHING);
    expect(await cached.count()).toBe(40_000);
    expect(computed.value).toBe(80_000);
  });
});

test('however many contexts are open, the process can still start a child', async () => {
  for (let i = 0; i < 32; i++) await startEngine({ inline: true, memoryLimit: '4GB' }).sc.parallelize([i]).count();
  expect(spawnSync(process.execPath, ['--version'])).toMatchObject({ status: 0 });
});
