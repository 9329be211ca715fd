import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { loadJobs, writeInputs } from './random-jobs.js';
import { outcomeOf } from './support.js';

/** These are given once in a process, whatever the job. */
const ABOUT_THE_MACHINE = ['KINDLING_SPILL_IN_MEMORY'];

const warnings = [];
vi.spyOn(process, 'emitWarning').mockImplementation((message, { code } = {}) => {
  if (!ABOUT_THE_MACHINE.includes(code)) warnings.push(`${code}: ${message}`);
});

/** The outcome of a job, and then its warnings. */
async function reportOf(sc, run, given) {
  warnings.length = 0;
  const outcome = await outcomeOf(sc, (_, seen) => run(sc, seen, given));
  // Those about files come just after the action.
  await nextTurn();
  return [outcome, ...warnings.sort()].join('\n').replace(/\b(one|two)-jobs-/g, 'jobs-');
}

/** Declares a test that runs the jobs of so many seeds in both contexts of a pair. */
export function testRandomJobs(pair, { first, jobs, timeout, writeJob }) {
  const folder = mkdtempSync(join(tmpdir(), 'kindling-test-'));
  let inputs;
  beforeAll(async () => {
    inputs = await writeInputs(pair.plain, folder);
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  test('a random job gives the same rows, errors, warnings and updates', { timeout }, async () => {
    let [failedJobs, warnedJobs] = [0, 0];
    let loaded = [[]];
    for (let seed = first; seed < first + jobs; seed++) {
      // Many warnings are given once for a place in the code, so each context has a copy of its own. Names of one
      // length keep the line breaks of a report the same.
      if (loaded[0].length === 0)
        loaded = loadJobs(seed, Math.ceil(Math.min(200, jobs)), inputs, folder, ['one', 'two'], writeJob);
      const [run, copy] = loaded.map((runs) => runs.shift());
      const source = String(run);
      const expected = await reportOf(pair.plain, run, inputs.given);
      if (warnings.length > 0) warnedJobs++;
      if (!/^\{\s+result/.test(expected)) failedJobs++;
      expect
        .soft(
          await reportOf(pair.optimized, copy, inputs.given),
          `KINDLING_SEED=${seed}\n${source.slice(source.indexOf('const rdd'))}\n`,
        )
        .toBe(expected);
    }
    // Otherwise there would be little to compare.
    expect(failedJobs).toBeLessThan(jobs * 0.6);
    if (writeJob === undefined) expect(warnedJobs).toBeGreaterThanOrEqual(Math.floor(jobs / 40));
    expect(pair.counts.compiledRows).toBeGreaterThan(jobs * 20);
    expect(pair.counts.slowRows).toBeGreaterThan(jobs);
  });
}
