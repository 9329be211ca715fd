// Holds `optimize: true` against `false`, over random functions and odd files.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { loadJobs, writeInputs } from './random-jobs.js';
import { outcomeOf, useContextPair } from './support.js';

const isSoak = import.meta.env.MODE === 'soak';
const FIRST_SEED = Number(process.env.KINDLING_SEED ?? 0);
const JOBS = Number(process.env.KINDLING_JOBS ?? (isSoak ? 10_000 : 160));

// Random jobs earn many warnings, which would bury the report.
vi.spyOn(process, 'emitWarning').mockImplementation(() => {});

describe.each([
  { name: 'in memory', options: {}, first: FIRST_SEED, jobs: JOBS },
  { name: 'always spilling', options: { memoryLimit: 0 }, first: FIRST_SEED + JOBS, jobs: JOBS / 8 },
])('$name', ({ options, first, jobs }) => {
  const pair = useContextPair(options);
  const folder = mkdtempSync(join(tmpdir(), 'kindling-test-'));
  let inputs;
  beforeAll(async () => {
    inputs = await writeInputs(pair.plain, folder);
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  test('a random job gives the same rows, errors and updates', { timeout: Math.max(60_000, jobs * 500) }, async () => {
    let failedJobs = 0;
    const loaded = [];
    for (let seed = first; seed < first + jobs; seed++) {
      if (loaded.length === 0) loaded.push(...loadJobs(seed, Math.ceil(Math.min(200, jobs)), inputs, folder));
      const run = loaded.shift();
      const source = String(run);
      const job = (sc, seen) => run(sc, seen, inputs.given);
      const expected = await outcomeOf(pair.plain, job);
      if (!/^\{\s+result/.test(expected)) failedJobs++;
      expect
        .soft(
          await outcomeOf(pair.optimized, job),
          `KINDLING_SEED=${seed}\n${source.slice(source.indexOf('const rdd'))}\n`,
        )
        .toBe(expected);
    }
    // Otherwise there would be little to compare.
    expect(failedJobs).toBeLessThan(jobs * 0.6);
    expect(pair.counts.compiledRows).toBeGreaterThan(jobs * 20);
    expect(pair.counts.slowRows).toBeGreaterThan(jobs);
  });
});
