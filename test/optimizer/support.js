import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { afterAll, beforeAll, expect } from 'vitest';
import bundle from '../../dist/lib/engine.cjs';
import { scratchFolder } from '../support/scratch.js';

/**
 * Two contexts for the tests of the enclosing suite: `plain` has the optimizer off, and `optimized` compiles even the
 * smallest stage. `counts` adds up the latter's metrics.
 */
export function useContextPair(options = {}, optimizedOnly = {}) {
  const pair = { counts: { compiledRows: 0, slowRows: 0 } };
  const settings = { parallelism: 2, inline: true, progress: false, ...options };
  beforeAll(() => {
    pair.plain = bundle.startEngine({ ...settings, optimize: false }).context;
    pair.optimized = bundle.startEngine(
      { ...settings, ...optimizedOnly },
      { optimizing: { leastCompiledRows: 0 } },
    ).context;
    pair.optimized.on('jobEnd', ({ metrics }) => {
      pair.counts.compiledRows += metrics.compiledRows;
      pair.counts.slowRows += metrics.slowRows;
    });
  });
  afterAll(() => Promise.all([pair.plain.stop(), pair.optimized.stop()]));
  return pair;
}

/** All that can be told of a job, as text: that shows `-0` and the order of keys. */
export async function outcomeOf(sc, job) {
  const seen = sc.accumulator(0);
  const outcome = await job(sc, seen).then(
    (result) => ({ result, seen: seen.value }),
    ({ code, message, cause }) => ({
      code,
      message,
      place: /^ +at (?!.*\.cjs|.*kindling:|.*<anonymous>\)$).*?:(\d+:\d+)\)?$/m.exec(
        cause?.stack?.split('kindling:')[0],
      )?.[1],
    }),
  );
  return inspect(outcome, { depth: 20, maxArrayLength: Infinity, maxStringLength: Infinity, breakLength: 200 });
}

/** Runs a job in both contexts of a pair, and gives the optimized run's outcome and counts. */
export async function agreeOn({ plain, optimized, counts }, job) {
  const before = { ...counts };
  const outcome = await outcomeOf(optimized, job);
  expect(outcome).toBe(await outcomeOf(plain, job));
  return { outcome, compiled: counts.compiledRows - before.compiledRows, slow: counts.slowRows - before.slowRows };
}

export function fileOf(lines, name = 'rows.txt') {
  const path = join(scratchFolder(), name);
  writeFileSync(path, `${lines.join('\n')}\n`);
  return path;
}
