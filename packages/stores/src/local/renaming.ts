// Renames that a virus scanner or an indexer may refuse for a moment, and writing through to the disk.

import { renameSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { systemCode } from '#base/errors.js';
import { sleep } from '#base/timers.js';

export type Move = readonly [from: string, to: string];

const REFUSALS = ['EPERM', 'EACCES', 'EBUSY'];
/** About five seconds in all. */
const WAITS_MS = [10, 20, 50, 100, 200, 400, 800, 1500, 2000];
/** How systems say that they cannot sync a folder, or anything on some disk. */
const CANNOT_SYNC = ['EINVAL', 'ENOTSUP', 'ENOSYS', 'EISDIR', 'EBADF', ...REFUSALS];
/** Node's pool has this many threads. */
const SYNCS_AT_ONCE = 4;

/**
 * Makes all of the moves that `plan` gives or, as far as they can be taken back, none. No other code of the process
 * runs between the plan and its last move.
 */
export async function moveAll(plan: () => readonly Move[]): Promise<void> {
  let moves: readonly Move[] = [];
  let done = 0;
  for (let attempt = 0; ; attempt++) {
    if (done === 0) moves = plan();
    try {
      for (; done < moves.length; done++) renameSync(...moves[done]);
      return;
    } catch (error) {
      try {
        for (; done > 0; done--) renameSync(moves[done - 1][1], moves[done - 1][0]);
      } catch {
        // The next attempt goes on from here.
      }
      if (attempt === WAITS_MS.length || !REFUSALS.includes(systemCode(error) ?? '')) throw error;
      await sleep(WAITS_MS[attempt]);
    }
  }
}

/** Resolves once these files and folders would survive a loss of power. */
export async function syncAll(paths: readonly string[]): Promise<void> {
  for (let i = 0; i < paths.length; i += SYNCS_AT_ONCE) await Promise.all(paths.slice(i, i + SYNCS_AT_ONCE).map(sync));
}

async function sync(path: string): Promise<void> {
  try {
    // Windows syncs only what is open for writing.
    const file = await open(path, process.platform === 'win32' ? 'r+' : 'r');
    await file.sync().finally(() => file.close());
  } catch (error) {
    if (!CANNOT_SYNC.includes(systemCode(error) ?? '')) throw error;
  }
}
