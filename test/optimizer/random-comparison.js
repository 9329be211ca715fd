import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { loadJobs, writeInputs } from './random-jobs.js';
import { outcomeOf } from './support.js';

// Random jobs earn many warnings, which would bury the report.
vi.spyOn(process, 'emitWarning').mockImplementation(() => {});

/** Declares a test that runs the jobs of so many seeds in both contexts of a pair. */
export function testRandomJobs(pair, { first, jobs, timeout }) {
  const folder = mkdtempSync(join(tmpdir(), 'kindling-test-'));
  let inputs;
  beforeAll(async () => {
    inputs = await writeInputs(pair.plain, folder);
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  test('a random job gives the same rows, errors and updates', { timeout }, async () => {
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
}
