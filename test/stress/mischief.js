// The faults that a round brings about.
import { setTimeout as sleep } from 'node:timers/promises';
import { taskContext } from 'kindling-rdd';
import { damages } from '../support/engine.js';

/** More than the faults below can use up, so every job has to succeed. */
export const MAX_ATTEMPTS = 12;
const FAULTY_ATTEMPTS = 2;
const STRIKES = 3;

/** A function to map over rows. It counts them in `seen`, and fails some tasks part-way. */
export function faultyHook(dice, seen, { canDie }) {
  const kinds = Array.from({ length: 31 }, () => {
    if (dice.chance(0.15)) return 'throw';
    return canDie && dice.chance(0.04) ? 'die' : undefined;
  });
  const positions = kinds.map(() => 1 + dice.below(dice.pick([3, 300, 10_000])));
  // Each task has its own copy.
  const progress = { rows: 0 };
  return (row) => {
    seen.add(1);
    const { partitionId, attempt } = taskContext();
    const at = (partitionId * FAULTY_ATTEMPTS + attempt) % kinds.length;
    if (++progress.rows !== positions[at] || attempt >= FAULTY_ATTEMPTS) return row;
    if (kinds[at] === 'die') process.exit(1);
    if (kinds[at] === 'throw') throw new Error('Thrown on purpose.');
    return row;
  };
}

/** Damages one spill file, or all. */
export function damageFiles(dice, { files }) {
  const [{ damage }, all, which] = [dice.pick(damages), dice.chance(0.3), dice.below(1000)];
  return () => {
    const paths = files();
    for (const path of all ? paths : paths.splice(which % paths.length, 1)) {
      try {
        damage(path);
      } catch (error) {
        if (error.code !== 'ENOENT') throw error;
      }
    }
  };
}

/** Ends a thread wherever it happens to be, as in the middle of claiming pages or writing a block. */
export function killThread(dice, { threads }) {
  const which = dice.below(1000);
  return () => [...threads][which % threads.size]?.terminate();
}

/** Runs `work`, and meanwhile a few of each of `kinds` at random moments. */
export async function amid(kinds, dice, engine, work) {
  const over = new AbortController();
  const strikes = kinds.flatMap((kind) =>
    Array.from({ length: STRIKES }, () => {
      const ms = dice.below(dice.pick([100, 500, 1500]));
      return sleep(ms, undefined, { signal: over.signal }).then(kind(dice, engine), () => {});
    }),
  );
  try {
    return await work();
  } finally {
    over.abort();
    await Promise.all(strikes);
  }
}
