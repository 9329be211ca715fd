// Each case runs in a process of its own, whose peak memory it checks.
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { runNode } from '../support/processes.js';
import { script } from '../support/scripts.js';

/** As docs/memory.md states it, in MB. */
const promisedPeak = (limit, threads) => 100 + 1.5 * limit + 60 * threads;

async function outputOf(args) {
  const { status, stdout, stderr } = await runNode(args);
  expect(status, stderr.slice(0, 1000)).toBe(0);
  return JSON.parse(stdout);
}

const ROWS = 1_500_000;

test.each([
  ['groupByKey', 'pairs.groupByKey().flatMap(([, texts]) => texts)'],
  ['sortByKey', 'pairs.sortByKey().values()'],
  ['join', 'pairs.join(sc.range(0, 2 ** 17).map((key) => [key, key])).map(([, [text]]) => text)'],
  ['distinct', 'pairs.values().distinct()'],
  ['cache', 'pairs.cache().values()'],
])('%s of 150 MB at a limit of 16MB stays under the promised peak', async (_, texts) => {
  const { path } = script(`
    const sc = createContext({ parallelism: 1, memoryLimit: '16MB', spillDir });
    const pairs = sc.range(0, ${ROWS}, 1, 4).map((i) => [Math.imul(i, 0x9e3779b1) >>> 15, String(i).padStart(92, '.')]);
    const characters = await ${texts}.map((text) => text.length).sum();
    console.log(JSON.stringify({ characters, peakMB: process.resourceUsage().maxRSS / 1024 }));`);
  const { characters, peakMB } = await outputOf([path]);
  expect(characters).toBe(92 * ROWS);
  expect(peakMB).toBeLessThan(promisedPeak(16, 1));
});

test('the driver gets a few handles for each task of a shuffle of 128 GB, and stays small', async () => {
  const simulation = fileURLToPath(new URL('../../scripts/simulate-shuffle.mjs', import.meta.url));
  const { partitions, blocks, handlesReceived, peakMB } = await outputOf([simulation, '128']);
  expect(partitions).toBe(4096);
  expect(blocks).toBeGreaterThan(1000 * partitions);
  expect(handlesReceived).toBeLessThan(2 * partitions);
  expect(peakMB).toBeLessThan(200);
});
