// A context together with a view of what its engine holds, which the public API does not show.
import { closeSync, existsSync, openSync, readSync, rmSync, statSync, truncateSync, writeSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { collectGarbage } from '../../dist/executor/src/memory/heap.js';
import bundle from '../../dist/lib/engine.cjs';
import { scratchFolder } from './scratch.js';

/** Starts a context, of one thread by default, that spills into a folder of its own, and is stopped when the current test ends. */
export function startEngine(options = {}) {
  const spillDir = options.spillDir ?? scratchFolder();
  const { context: sc, executor } = bundle.startEngine({ parallelism: 1, ...options, spillDir });
  onTestFinished(() => sc.stop());
  const { storage } = executor;
  const files = () => storage.files().map((file) => storage.pathOf(file));
  return {
    sc,
    spillDir,
    folder: storage.spillFolder,
    capacity: storage.arena.buffers.bytes.maxByteLength,
    files,
    inMemory: () => storage.arena.usedBytes(),
    onDisk: () => files().reduce((sum, path) => sum + (statSync(path, { throwIfNoEntry: false })?.size ?? 0), 0),
    held: () => ({ bytes: storage.arena.usedBytes(), files: files().length }),
  };
}

export const NOTHING = { bytes: 0, files: 0 };

/** What the engine still holds once all that is unreachable has been found. */
export async function heldAfterCollecting(engine) {
  for (let round = 0; round < 10; round++) {
    collectGarbage();
    await new Promise((resolve) => setTimeout(resolve, 10));
    const { bytes, files } = engine.held();
    if (bytes === 0 && files === 0) break;
  }
  return engine.held();
}

export function flipByte(path, position) {
  const descriptor = openSync(path, 'r+');
  const byte = Buffer.alloc(1);
  readSync(descriptor, byte, 0, 1, position);
  writeSync(descriptor, Buffer.of(byte[0] ^ 1), 0, 1, position);
  closeSync(descriptor);
}

/** The ways in which a file goes bad. For `describe.each(damages)('$name', …)`. */
export const damages = [
  { name: 'missing', damage: (path) => rmSync(path) },
  { name: 'cut short', damage: (path) => truncateSync(path, statSync(path).size >> 1) },
  { name: 'changed in one bit', damage: (path) => flipByte(path, statSync(path).size >> 1) },
];

/** Resolves once `condition` holds. The test's own time limit ends a wait in vain. */
export async function until(condition) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 5));
}

export const untilExists = (path) => until(() => existsSync(path));

export const numbers = (count, f = (i) => i) => Array.from({ length: count }, (_, i) => f(i));

/** What a promise rejects with. */
export function failureOf(promise) {
  return promise.then(
    () => Promise.reject(new Error('It was meant to fail, but succeeded.')),
    (error) => error,
  );
}

/** Compares long lists quickly, and points at the first difference. */
export function firstDifference(actual, expected) {
  for (let index = 0; index < Math.max(actual.length, expected.length); index++) {
    const [got, wanted] = [JSON.stringify(actual[index]), JSON.stringify(expected[index])];
    if (got !== wanted) return { index, got: got?.slice(0, 300), wanted: wanted?.slice(0, 300) };
  }
  return undefined;
}
