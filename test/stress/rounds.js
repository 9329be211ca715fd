import seedrandom from 'seedrandom';
import { test } from 'vitest';

const isSoak = import.meta.env.MODE === 'soak';
const { KINDLING_STRESS_SEED, KINDLING_STRESS_SECONDS } = process.env;
const SECONDS = Number(KINDLING_STRESS_SECONDS ?? (isSoak ? 1800 : 80));
const FIRST_SEED = Number(KINDLING_STRESS_SEED ?? (isSoak ? Date.now() % 2 ** 30 : 1));
/** A round that takes this long has hung. */
const ROUND_MS = 120_000;

function diceFor(seed) {
  const random = seedrandom(String(seed));
  const below = (limit) => Math.floor(random() * limit);
  return { seed, below, chance: (share) => random() < share, pick: (items) => items[below(items.length)] };
}

/**
 * A test that plays `round` with one seed after another, for its `share` of the time. The seed fixes the jobs and
 * the faults; how they interleave is up to the machine.
 */
export function stressTest(name, share, round) {
  const ms = SECONDS * 1000 * share;
  test(name, { timeout: ms + 2 * ROUND_MS }, async () => {
    const deadline = Date.now() + ms;
    for (let seed = FIRST_SEED; seed === FIRST_SEED || Date.now() < deadline; seed++) {
      let timer;
      const hung = new Promise((_, reject) => {
        timer = setTimeout(() => reject(new Error('The round has hung.')), ROUND_MS);
      });
      try {
        await Promise.race([round(diceFor(seed)), hung]);
      } catch (cause) {
        const again = `KINDLING_STRESS_SEED=${seed} KINDLING_STRESS_SECONDS=0 npm run test:long -- stress`;
        throw new Error(`Seed ${seed} failed. Play it again with: ${again}`, { cause });
      } finally {
        clearTimeout(timer);
      }
    }
  });
}
