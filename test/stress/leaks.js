import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import { expect } from 'vitest';
import { heldAfterCollecting, NOTHING, startEngine } from '../support/engine.js';

const DESCRIPTORS = '/proc/self/fd';

/** What this process has open under `dir`, where the system tells. */
function openUnder(dir) {
  if (!existsSync(DESCRIPTORS)) return [];
  return readdirSync(DESCRIPTORS).flatMap((descriptor) => {
    try {
      const path = readlinkSync(`${DESCRIPTORS}/${descriptor}`);
      return path.startsWith(dir) ? [path] : [];
    } catch {
      // It was that of the listing itself.
      return [];
    }
  });
}

/** Runs `body` with an engine and its live `threads`, then checks that no block, file, descriptor or thread is left. */
export async function leavingNothing(options, body) {
  const threads = new Set();
  const onWorker = (worker) => threads.add(worker.once('exit', () => threads.delete(worker)));
  process.on('worker', onWorker);
  const engine = startEngine(options);
  try {
    await body({ ...engine, threads });
    expect(await heldAfterCollecting(engine), 'blocks and files').toEqual(NOTHING);
    expect(openUnder(engine.spillDir), 'descriptors').toEqual([]);
  } finally {
    await engine.sc.stop();
    process.off('worker', onWorker);
  }
  expect(threads.size, 'threads').toBe(0);
  expect(readdirSync(engine.spillDir), 'folders').toEqual([]);
}
