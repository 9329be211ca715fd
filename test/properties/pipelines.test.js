import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { regimes, useContext } from '../support/contexts.js';
import { build, expectToMatchModel, modelRows, pipelines, STEP_NAMES, textOf } from '../support/model.js';

describe.each(regimes.map((regime, seed) => ({ ...regime, seed })))('$name', ({ options, seed }) => {
  const context = useContext(options);

  test('random pipelines give what the model gives', async () => {
    const agrees = async (pipeline) => expectToMatchModel(await build(context(), pipeline).collect(), pipeline);
    await fc.assert(fc.asyncProperty(pipelines({ scale: 0.5 }), agrees), { seed, numRuns: 50, endOnFailure: true });
  });
});

describe('2 threads', () => {
  const context = useContext();

  test.each(STEP_NAMES)('%s alone agrees with the model', async (name) => {
    const agrees = async (pipeline) => expectToMatchModel(await build(context(), pipeline).collect(), pipeline);
    const alone = pipelines({ scale: 0.05, maxSteps: 2, steps: [name] });
    await fc.assert(fc.asyncProperty(alone, agrees), { seed: 7, numRuns: 6, endOnFailure: true });
  });

  test('every way of reading a pipeline sees the same rows', async () => {
    const agrees = async (pipeline) => {
      const rdd = build(context(), pipeline, { hook: (row) => row });
      const [rows, count, taken, sum, counts] = await Promise.all([
        rdd.collect(),
        rdd.count(),
        rdd.take(7),
        rdd.values().sum(),
        rdd.countByKey(),
      ]);
      expectToMatchModel(rows, pipeline);
      const iterated = [];
      for await (const row of rdd) iterated.push(row);
      expect([count, taken, iterated]).toStrictEqual([rows.length, rows.slice(0, 7), rows]);
      expect(sum).toBe(rows.reduce((total, [, value]) => total + value, 0));
      expect(counts.size).toBe(new Set(modelRows(pipeline).map(([key]) => textOf(key))).size);
      for (const [key] of rows.slice(-1)) {
        const values = rows.filter(([other]) => textOf(other) === textOf(key)).map(([, value]) => value);
        expect([await rdd.lookup(key), counts.get(key)]).toEqual([values, values.length]);
      }
    };
    await fc.assert(fc.asyncProperty(pipelines({ scale: 0.05 }), agrees), { seed: 8, numRuns: 40, endOnFailure: true });
  });
});
