// Making and removing folders in ways that also work on Windows.
import { lstatSync, mkdirSync, readdirSync, rmdirSync, statSync, unlinkSync } from 'node:fs';
import { sep } from 'node:path';
import { systemCode } from './errors.js';

/** A thread may add a file during a removal, and a virus scanner may hold one for a moment. */
const PASSING_FAILURES = ['ENOTEMPTY', 'EBUSY', 'EPERM', 'EMFILE', 'ENFILE'];
const WAITS_MS = [10, 20, 30];

/** Makes a folder and its parents. Windows refuses to make the root of a drive, although that exists. */
export function makeFolder(path: string, mode?: number): void {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) mkdirSync(path, { recursive: true, mode });
}

/**
 * Removes a file or a folder, follows no link, and says whether it is gone. On Windows, the `rmSync` of Node 23 to
 * 24.13.0 misreads a path that is not ASCII, such as one in the home folder of a Zoë.
 */
export function tryRemove(path: string): boolean {
  for (let attempt = 0; ; attempt++) {
    const failures: string[] = [];
    removeTree(Buffer.from(path), failures);
    if (failures.length === 0) return true;
    if (attempt === WAITS_MS.length || !failures.every((code) => PASSING_FAILURES.includes(code))) return false;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, WAITS_MS[attempt]);
  }
}

/** The path is bytes, since a name need not be UTF-8. */
function removeTree(path: Buffer, failures: string[]): void {
  try {
    if (lstatSync(path).isDirectory()) {
      for (const name of readdirSync(path, 'buffer'))
        removeTree(Buffer.concat([path, Buffer.from(sep), name]), failures);
      rmdirSync(path);
    } else unlinkSync(path);
  } catch (error) {
    const code = systemCode(error) ?? '';
    if (code !== 'ENOENT') failures.push(code);
  }
}
