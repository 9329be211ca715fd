import { describe, expect, test } from 'vitest';
import { heldAfterCollecting, NOTHING, startEngine } from '../support/engine.js';
import { outputOf, runNode } from '../support/processes.js';
import { scratchFolder } from '../support/scratch.js';
import { script } from '../support/scripts.js';

const MB = 2 ** 20;
const ROUNDS = 30;
/** Each round stores 4 MB or more, so a loop that frees nothing ends at 120 MB. */
const LEVEL = 80 * MB;
const ROWS = 400;
const fourMegabytes = (sc) => sc.range(0, ROWS, 1, 2).map((i) => [i, `${i}`.padEnd(10_500)]);

/** The most that the engine holds after any round. Nothing here asks for a garbage collection. */
async function peakOf(engine, round) {
  let peak = 0;
  for (let i = 0; i < ROUNDS; i++) {
    expect(await round(i).count()).toBe(ROWS);
    peak = Math.max(peak, engine.inMemory() + engine.onDisk());
  }
  return peak;
}

describe.each(['256MB', 0])('a long loop with a limit of %s stays level', (memoryLimit) => {
  test.each([
    ['shuffles', (sc) => fourMegabytes(sc).groupByKey()],
    ['sorts', (sc) => fourMegabytes(sc).sortByKey()],
    ['caches', (sc) => fourMegabytes(sc).cache()],
    ['parallelized rows', (sc) => sc.parallelize(Array.from({ length: ROWS }, (_, i) => `${i}`.padEnd(10_500)))],
  ])('making %s', async (_, make) => {
    const engine = startEngine({ memoryLimit });
    expect(await peakOf(engine, () => make(engine.sc))).toBeLessThan(LEVEL);
    expect(await heldAfterCollecting(engine)).toEqual(NOTHING);
  });

  test('below a cached ancestor, which is kept', async () => {
    const engine = startEngine({ memoryLimit });
    const computed = engine.sc.accumulator(0);
    const ancestor = fourMegabytes(engine.sc).filter(() => computed.add(1) ?? true);
    ancestor.cache();
    expect(await peakOf(engine, () => ancestor.repartition(2))).toBeLessThan(LEVEL);
    expect(computed.value).toBe(ROWS);
  });

  test.each(['localCheckpoint', 'checkpoint'])('building each RDD on the last, with %s', async (method) => {
    const engine = startEngine({ memoryLimit });
    engine.sc.setCheckpointDir(scratchFolder());
    let latest = fourMegabytes(engine.sc);
    const next = (round) => {
      latest = latest.map(([key, value]) => [key + 1, value]).partitionBy(2);
      return round % 4 === 0 ? latest[method]() : latest;
    };
    expect(await peakOf(engine, next)).toBeLessThan(LEVEL);
    expect(await latest.keys().min()).toBe(ROUNDS);
  });
});

test('a shuffle is kept for as long as a descendant can reach it', async () => {
  const engine = startEngine();
  const computed = engine.sc.accumulator(0);
  const descendant = fourMegabytes(engine.sc)
    .filter(() => computed.add(1) ?? true)
    .groupByKey()
    .keys();
  await descendant.count();
  expect((await heldAfterCollecting(engine)).bytes).toBeGreaterThan(4 * MB);
  expect(await descendant.count()).toBe(ROWS);
  expect(computed.value).toBe(ROWS);
});

test.each([
  ['collect', (rdd) => rdd.collect()],
  ['take', (rdd) => rdd.take(ROWS / 2 + 1)],
  [
    'an iteration that is left early',
    async (rdd) => {
      for await (const [key] of rdd) if (key === ROWS / 2) break;
    },
  ],
])('the results of %s are freed when it ends', async (_, action) => {
  const engine = startEngine({ memoryLimit: '2MB' });
  await action(fourMegabytes(engine.sc));
  expect(engine.held()).toEqual(NOTHING);
});

test.each([
  ['unreachable', '', 15],
  ['destroyed', 'shared.destroy(); kept.push(shared);', 0],
])('threads let go of broadcasts that are %s', async (_, ending, most) => {
  const { path } = script(`
    const sc = createContext({ parallelism: 1, memoryLimit: '64MB' });
    const kept = [];
    for (let round = 0; round < ${ROUNDS}; round++) {
      const shared = sc.broadcast({ text: String(round).padEnd(4 << 20) });
      await sc.range(0, 1).foreach(() => (globalThis.seen ??= []).push(new WeakRef(shared.value)));
      ${ending}
    }
    const alive = await sc.range(0, 1).map(() => {
      globalThis.gc();
      return globalThis.seen.filter((ref) => ref.deref()).length;
    }).first();
    console.log(alive);`);
  expect(JSON.parse(await outputOf(runNode(['--expose-gc', path])))).toBeLessThanOrEqual(most);
});
