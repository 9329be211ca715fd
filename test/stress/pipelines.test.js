import { deepStrictEqual } from 'node:assert';
import { mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect } from 'vitest';
import { withContext } from '../support/contexts.js';
import { firstDifference, numbers } from '../support/engine.js';
import { build, describePipeline, expectToMatchModel, pipelines, STEP_NAMES, textOf } from '../support/model.js';
import { scratchFolder } from '../support/scratch.js';
import { leavingNothing } from './leaks.js';
import { amid, damageFiles, faultyHook, killThread, MAX_ATTEMPTS } from './mischief.js';
import { stressTest } from './rounds.js';

const PIPELINES_PER_ROUND = 3;

function optionsFor(dice, limits) {
  return { parallelism: 1 + (dice.seed % 8), memoryLimit: dice.pick(limits), maxAttempts: MAX_ATTEMPTS };
}

/** Pipelines, each with the rows and the count of hooked rows that a run without faults or limits gives. */
async function casesFor(dice, { parallelism }, { recomputable = false } = {}) {
  const steps = STEP_NAMES.filter((name) => !recomputable || name !== 'localCheckpoint');
  const arbitrary = pipelines({ scale: dice.pick([0.3, 3, 10]), minRows: 20, steps });
  const sampled = fc.sample(arbitrary, { seed: dice.seed, numRuns: PIPELINES_PER_ROUND });
  return withContext({ parallelism, inline: true }, async (sc) => {
    const cases = [];
    for (const pipeline of sampled) {
      const sources = [pipeline.source, ...pipeline.steps.flatMap(({ other }) => other ?? [])];
      for (const source of sources) {
        source.skewed ||= dice.chance(0.3);
        source.fromDriver &&= !recomputable;
      }
      const seen = sc.accumulator(0);
      const rows = await build(sc, pipeline, { hook: (row) => seen.add(1) ?? row }).collect();
      cases.push({ pipeline, name: describePipeline(pipeline), lines: rows.map(textOf), hooked: seen.value });
    }
    return cases;
  });
}

function faultyRdd(dice, sc, { pipeline }, canDie = true) {
  const seen = sc.accumulator(0);
  return { rdd: build(sc, pipeline, { hook: faultyHook(dice, seen, { canDie }) }), seen };
}

function expectLines(actual, { name, lines }) {
  expect(firstDifference(actual, lines), name).toBeUndefined();
}

function expectRows(rows, given) {
  expectToMatchModel(rows, given.pipeline);
  expectLines(rows.map(textOf), given);
}

/** Waits for all, so that none is still running when the first failure is reported. */
async function all(promises) {
  for (const outcome of await Promise.allSettled(promises)) if (outcome.status === 'rejected') throw outcome.reason;
}

stressTest('rows and updates count once while tasks throw and threads are killed', 0.35, async (dice) => {
  const options = optionsFor(dice, [0, '200KB', '2MB', '64MB']);
  const cases = await casesFor(dice, options);
  await leavingNothing(options, (engine) => {
    const check = async (given) => {
      const { rdd, seen } = faultyRdd(dice, engine.sc, given);
      expectRows(await rdd.collect(), given);
      expect(seen.value, given.name).toBe(given.hooked);
    };
    return amid([killThread], dice, engine, () => all(cases.map(check)));
  });
});

stressTest('spill files that go bad are computed again', 0.3, async (dice) => {
  const options = optionsFor(dice, [0, 0, '200KB']);
  const cases = await casesFor(dice, options, { recomputable: true });
  await leavingNothing(options, async (engine) => {
    const built = cases.map((given) => ({ given, ...faultyRdd(dice, engine.sc, given, false) }));
    const check = async ({ given, rdd }) => {
      const rows = await rdd.collect().catch((error) => {
        // The one loss that is the caller's to make up for.
        if (error.code !== 'DATA_LOST' || !error.message.includes('It held a result')) throw error;
      });
      return rows === undefined ? check({ given, rdd }) : expectRows(rows, given);
    };
    await amid([damageFiles], dice, engine, () => all(built.map(check)));
    for (let job = 0; job < 2; job++) {
      damageFiles(dice, engine)();
      await all(built.map(check));
    }
    built.length = 0;
  });
});

/** Each checks one action's result. */
const ACTIONS = [
  async (rdd, given, options) => expectRows(await rdd.collect(options), given),
  async (rdd, given, options) => expect(await rdd.count(options), given.name).toBe(given.lines.length),
  async (rdd, given, options) =>
    expectLines((await rdd.take(50, options)).map(textOf), { ...given, lines: given.lines.slice(0, 50) }),
  async (rdd, given, options) => {
    const rows = [];
    for await (const row of rdd.toLocalIterator(options)) rows.push(row);
    expectRows(rows, given);
  },
  async (rdd, given, options, scratch) => {
    const parent = mkdtempSync(join(scratch, 'save-'));
    const out = join(parent, 'out');
    try {
      await rdd.map(textOf).saveAsTextFile(out, options);
    } catch (error) {
      deepStrictEqual(readdirSync(parent), []);
      throw error;
    }
    const parts = readdirSync(out)
      .sort()
      .map((name) => readFileSync(join(out, name), 'utf8'));
    expectLines(parts.join('').split('\n').slice(0, -1), given);
  },
];

stressTest('jobs that share RDDs are right while others are cancelled and caches come and go', 0.35, async (dice) => {
  const options = { ...optionsFor(dice, [0, '200KB', '2MB', '64MB']), inline: dice.chance(0.2) };
  const cases = await casesFor(dice, options);
  // Made out here, as Vitest keeps the stack of this call, and with it any RDD that those functions can see.
  const scratch = scratchFolder();
  await leavingNothing(options, (engine) => {
    engine.sc.setCheckpointDir(scratch);
    const share = async (given) => {
      const { rdd } = faultyRdd(dice, engine.sc, given, !options.inline);
      const changes = [
        () => rdd.unpersist(),
        () => rdd.unpersist().cache(),
        () => rdd.checkpoint(),
        () => rdd.localCheckpoint(),
      ];
      const plays = numbers(6, () => ({
        action: dice.pick(ACTIONS),
        change: dice.chance(0.3) ? dice.pick(changes) : undefined,
        after: dice.below(dice.pick([1, 400])),
        patience: dice.chance(0.5) ? dice.below(dice.pick([20, 500])) : undefined,
      }));
      await all(
        plays.map(async ({ action, change, after, patience }) => {
          await new Promise((resolve) => setTimeout(resolve, after));
          change?.();
          const signal = patience === undefined ? undefined : AbortSignal.timeout(patience);
          await action(rdd, given, { signal }, scratch).catch((error) => {
            if (!signal?.aborted || error.code !== 'CANCELLED') throw error;
          });
        }),
      );
      expectRows(await rdd.collect(), given);
    };
    return amid([killThread], dice, engine, () => all(cases.map(share)));
  });
});
